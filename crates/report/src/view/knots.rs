//! Sampling a path closely enough that straight lines between the samples look smooth.

use nalgebra::Vector3;
use serde_json::{Value, json};

use super::{Stage, vectors};
use crate::embed::linear;

/// The step, as an arc of a circular orbit. The chord then misses that orbit by 0.02 % of its radius.
pub(crate) const FINE_RAD: f64 = 0.04;

/// A point of a path, in the gravity model's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knot {
    pub t_s: f64,
    pub position_km: Vector3<f64>,
}

/// The knots after `from` on the way to `to_s`, which may be earlier and is that of the last.
///
/// Steps are even in Sundman's time, so they shorten at perilune, and suit rotating and inertial axes alike.
/// The knots stop short at the `most`th, or where `position_km` gives none.
pub(crate) fn march(
    stage: &Stage,
    from: Knot,
    to_s: f64,
    step_rad: f64,
    most: usize,
    mut position_km: impl FnMut(f64) -> Option<Vector3<f64>>,
) -> Vec<Knot> {
    let next = |last: &Knot| {
        let left_s = Some(to_s - last.t_s).filter(|&left_s| left_s != 0.0)?;
        let steps =
            (left_s.abs() * stage.rate_rad_s(last.t_s, &last.position_km) / step_rad).ceil();
        let t_s = if steps > 1.0 {
            last.t_s + left_s / steps
        } else {
            to_s
        };
        position_km(t_s).map(|position_km| Knot { t_s, position_km })
    };
    std::iter::successors(Some(from), next)
        .skip(1)
        .take(most)
        .collect()
}

/// The times and positions of `PathData` in `script/types.d.ts`.
pub(crate) fn path(stage: &Stage, knots: &[Knot]) -> Value {
    let place = |knot: &Knot| stage.place_km(knot.t_s, &knot.position_km);
    let places_km: Vec<_> = knots.iter().map(place).collect();
    let distances_km = || places_km.iter().map(Vector3::norm);
    // Fine enough for the closest approach.
    let step_km = f64::max(
        1e-5 * distances_km().fold(f64::MAX, f64::min),
        1e-9 * distances_km().fold(0.0, f64::max),
    );
    let end_s = knots.last().map_or(0.0, |knot| knot.t_s);
    json!({
        "t": linear(knots.iter().map(|knot| knot.t_s), 1e-11 * end_s),
        "at": vectors(&places_km, step_km),
    })
}
