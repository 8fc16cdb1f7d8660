//! Trajectories given as states: how close those must be, and what lies between them.

use halokeep_astro::{Gravity, OrbitState};
use nalgebra::Vector3;

use crate::OrbitError;

/// A time in seconds from the model's epoch, and the state then.
pub type Sample = (f64, OrbitState);

/// Hermite interpolation over this many states has degree 7.
pub(crate) const STENCIL: usize = 4;

/// The spacing of states near this one at which interpolation of degree 7 is good to centimetres.
pub fn spacing_s(gravity: &dyn Gravity, (t_s, state): &Sample) -> f64 {
    // A point mass has a gradient of norm √6 GM/r³, and turns a circular orbit at √(GM/r³).
    let gradient = gravity
        .acceleration_jacobian(*t_s, state)
        .fixed_columns::<3>(0)
        .norm();
    0.06 / (gradient / 6_f64.sqrt()).sqrt()
}

/// An arc with no manoeuvre in it, with states added where its own are too far apart to interpolate.
pub fn densify(gravity: &dyn Gravity, arc: &[Sample]) -> Result<Vec<Sample>, OrbitError> {
    let mut filled: Vec<Sample> = arc.iter().take(1).copied().collect();
    for pair in arc.windows(2) {
        let (from, to) = (&pair[0], &pair[1]);
        if to.0 - from.0 > 1.5 * spacing_s(gravity, from) {
            filled.extend(bridge(gravity, from, to)?);
        } else if to.0 > from.0 {
            filled.push(*to);
        } else {
            return Err(OrbitError::invalid(
                "a state's time",
                to.0,
                "later than the one before it in its arc",
            ));
        }
    }
    Ok(filled)
}

/// States from `start` to `end_s` inclusive, in at least `fewest` steps.
pub(crate) fn coast(
    gravity: &dyn Gravity,
    start: &Sample,
    end_s: f64,
    fewest: usize,
) -> Result<Vec<Sample>, OrbitError> {
    coast_sparsely(gravity, start, end_s, fewest, 1.0)
}

/// The same with states `spacings` times as far apart.
pub(crate) fn coast_sparsely(
    gravity: &dyn Gravity,
    start: &Sample,
    end_s: f64,
    fewest: usize,
    spacings: f64,
) -> Result<Vec<Sample>, OrbitError> {
    let (mut t_s, mut state) = *start;
    let mut samples = vec![*start];
    while t_s < end_s {
        let longest_s =
            (spacings * spacing_s(gravity, &(t_s, state))).min((end_s - start.0) / fewest as f64);
        // Sharing out what is left avoids a last step of almost nothing.
        let steps = ((end_s - t_s) / longest_s).ceil();
        let next_s = if steps > 1.0 {
            t_s + (end_s - t_s) / steps
        } else {
            end_s
        };
        (t_s, state) = (next_s, gravity.coast(t_s, &state, next_s)?);
        samples.push((t_s, state));
    }
    Ok(samples)
}

/// The states after `from` up to `to`: a coast, eased by a cubic onto the state that ends it.
fn bridge(gravity: &dyn Gravity, from: &Sample, to: &Sample) -> Result<Vec<Sample>, OrbitError> {
    let mut samples = coast(gravity, from, to.0, 1)?.split_off(1);
    let reached = samples.last().map_or(from.1, |sample| sample.1);
    let miss = OrbitState::from_vector(&(to.1.to_vector() - reached.to_vector()));
    if miss.position_km.norm() > 0.01 * to.1.position_km.norm() {
        return Err(OrbitError::NotCoasting {
            days: [from.0, to.0].map(|t_s| t_s / 86_400.0),
            miss_km: miss.position_km.norm(),
        });
    }
    for (t_s, state) in &mut samples {
        let easing = interpolate(&[(from.0, OrbitState::default()), (to.0, miss)], *t_s);
        *state = OrbitState::from_vector(&(state.to_vector() + easing.to_vector()));
    }
    Ok(samples)
}

/// Hermite's polynomial through the states nearest `t_s`, in Newton's form.
pub(crate) fn interpolate(arc: &[Sample], t_s: f64) -> OrbitState {
    let count = arc.len().min(STENCIL);
    let first = arc
        .partition_point(|sample| sample.0 <= t_s)
        .saturating_sub(STENCIL / 2)
        .min(arc.len() - count);
    // Each state counts twice: once for its position and once for its velocity.
    let sample = |index: usize| &arc[first + index / 2];
    let mut terms = [Vector3::zeros(); 2 * STENCIL];
    for (index, term) in terms.iter_mut().enumerate().take(2 * count) {
        *term = sample(index).1.position_km;
    }
    for order in 1..2 * count {
        for index in (order..2 * count).rev() {
            terms[index] = if order == 1 && index % 2 == 1 {
                sample(index).1.velocity_km_s
            } else {
                (terms[index] - terms[index - 1])
                    * (1.0 / (sample(index).0 - sample(index - order).0))
            };
        }
    }
    let mut state = OrbitState::default();
    for index in (0..2 * count).rev() {
        let elapsed_s = t_s - sample(index).0;
        state.velocity_km_s = state.velocity_km_s * elapsed_s + state.position_km;
        state.position_km = state.position_km * elapsed_s + terms[index];
    }
    state
}
