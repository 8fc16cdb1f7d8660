//! Apolunes and perilunes of a trajectory that does not repeat exactly.

use halokeep_astro::OrbitState;

use super::path::Path;
use crate::OrbitError;

/// The sine of the flight-path angle: positive while the radius grows.
fn climb(state: &OrbitState) -> f64 {
    state.position_km.dot(&state.velocity_km_s)
        / (state.position_km.norm() * state.velocity_km_s.norm())
}

/// The radii a third and two thirds of the way from the least to the greatest.
fn bands_km(path: &Path) -> [f64; 2] {
    let radii = path.samples().map(|sample| sample.1.position_km.norm());
    let [least, most] = radii.fold([f64::INFINITY, 0.0_f64], |[least, most], r| {
        [least.min(r), most.max(r)]
    });
    [1.0, 2.0].map(|thirds| least + (most - least) * thirds / 3.0)
}

/// The least and the greatest radius within a span.
pub(super) fn extremes_km(path: &Path, [from_s, to_s]: [f64; 2]) -> [f64; 2] {
    const PROBES: usize = 100;
    let probe_s = |index: usize| from_s + (to_s - from_s) * index as f64 / PROBES as f64;
    let turns_s = (0..PROBES).filter_map(|index| {
        let sign = climb(&path.state_at(probe_s(index))).signum();
        let turning = |t_s| sign * climb(&path.state_at(t_s));
        (turning(probe_s(index + 1)) <= 0.0)
            .then(|| bisect(turning, probe_s(index), probe_s(index + 1)))
    });
    let radii_km = turns_s
        .chain([from_s, to_s])
        .map(|t_s| path.state_at(t_s).position_km.norm());
    radii_km.fold([f64::INFINITY, 0.0], |[least, most], r| {
        [least.min(r), most.max(r)]
    })
}

/// Where a function falls through zero between two times.
fn bisect(function: impl Fn(f64) -> f64, mut before_s: f64, mut after_s: f64) -> f64 {
    while after_s - before_s > 1e-3 {
        let middle_s = 0.5 * (before_s + after_s);
        *(if function(middle_s) > 0.0 {
            &mut before_s
        } else {
            &mut after_s
        }) = middle_s;
    }
    after_s
}

/// The first apolune at or after `from_s`.
pub(super) fn first_apolune_s(path: &Path, from_s: f64) -> Option<f64> {
    let near_km = bands_km(path)[0];
    let rising = |t_s| climb(&path.state_at(t_s));
    let pairs = path.samples().zip(path.samples().skip(1));
    pairs
        .filter(|(first, next)| {
            next.0 > from_s.max(first.0) && first.1.position_km.norm() > near_km
        })
        .find_map(|(first, next)| {
            let start_s = first.0.max(from_s);
            // A file that begins at apolune does so only to its own precision.
            if start_s <= from_s && rising(start_s).abs() < 1e-3 && rising(next.0) < rising(start_s)
            {
                Some(start_s)
            } else {
                (rising(start_s) > 0.0 && rising(next.0) <= 0.0)
                    .then(|| bisect(rising, start_s, next.0))
            }
        })
}

/// Roughly the period, from the passages between the near and the far band of radii.
pub(super) fn period_s(path: &Path) -> Result<f64, OrbitError> {
    let [near_km, far_km] = bands_km(path);
    let (mut inward_s, mut outward_s, mut is_far) = (Vec::new(), None, true);
    for (t_s, state) in path.samples().filter(|sample| sample.0 >= 0.0) {
        let radius_km = state.position_km.norm();
        if is_far && radius_km < near_km {
            is_far = false;
            inward_s.push(t_s);
        } else if !is_far && radius_km > far_km {
            is_far = true;
            outward_s = outward_s.or(Some(t_s));
        }
    }
    match (&inward_s[..], outward_s) {
        ([first_s, .., last_s], _) => Ok((last_s - first_s) / (inward_s.len() - 1) as f64),
        ([first_s], Some(back_s)) => Ok(first_s + back_s),
        _ => Err(too_short(path)),
    }
}

pub(super) fn too_short(path: &Path) -> OrbitError {
    let days = (path.end_s() / 864.0).round() / 100.0;
    OrbitError::invalid(
        "the trajectory's length in days",
        days,
        "enough for an apolune and a revolution after it",
    )
}

/// How far either side of its expected time an apsis is looked for, in periods.
const WINDOW: f64 = 0.25;

/// The apolune (`sign` 1) or perilune (−1) nearest to its expected time, if there is one in the window.
pub(super) fn apsis_near_s(path: &Path, sign: f64, expected_s: f64, period_s: f64) -> Option<f64> {
    const PROBES: usize = 16;
    let rising = |t_s| sign * climb(&path.state_at(t_s));
    let probe_s = |index: usize| {
        (expected_s + period_s * (2.0 * WINDOW * index as f64 / PROBES as f64 - WINDOW))
            .max(path.start_s())
    };
    (0..PROBES)
        .filter(|&index| rising(probe_s(index)) > 0.0 && rising(probe_s(index + 1)) <= 0.0)
        .map(|index| bisect(rising, probe_s(index), probe_s(index + 1)))
        .min_by(|a, b| (a - expected_s).abs().total_cmp(&(b - expected_s).abs()))
}

/// What is known beforehand of a trajectory's revolutions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rhythm {
    pub period_s: f64,
    /// Its phase at t = 0.
    pub start_phase: f64,
    /// Whether each has one apolune and one perilune.
    pub has_apsides: bool,
    /// Whether phase runs evenly, and not from one apsis to the next.
    pub by_clock: bool,
}

impl Rhythm {
    pub fn from_apolune(period_s: f64) -> Self {
        Self {
            period_s,
            start_phase: 0.0,
            has_apsides: true,
            by_clock: false,
        }
    }
}

/// Whether the apsides stay near the half periods. Where a revolution has many, those taken can wander from one to another.
pub(super) fn apsides_keep_time(path: &Path, period_s: f64) -> bool {
    let mut times_s = apsides_s(path, Rhythm::from_apolune(period_s))
        .into_iter()
        .enumerate();
    times_s.all(|(half, t_s)| (t_s / period_s - 0.5 * half as f64).abs() < 0.05)
}

/// The apolune at or before t = 0, then each perilune and apolune in turn. Before the start, or where the
/// radius has no turn near the expected time, as on a very small orbit, the expected time stands in.
pub(super) fn apsides_s(path: &Path, rhythm: Rhythm) -> Vec<f64> {
    let period_s = rhythm.period_s;
    let mut times_s = vec![0.0 - rhythm.start_phase * period_s];
    loop {
        let expected_s = times_s[times_s.len() - 1] + 0.5 * period_s;
        let sign = if times_s.len() % 2 == 0 { 1.0 } else { -1.0 };
        if expected_s <= 0.0 || (rhythm.by_clock && expected_s <= path.end_s()) {
            times_s.push(expected_s);
            continue;
        } else if rhythm.by_clock {
            return times_s;
        }
        // A file that ends at an apsis may stop just short of it.
        let ends_here = (path.end_s() - expected_s).abs() < WINDOW * period_s
            && climb(&path.state_at(path.end_s())).abs() < 1e-3;
        match apsis_near_s(path, sign, expected_s, period_s).or(ends_here.then(|| path.end_s())) {
            Some(t_s) => times_s.push(t_s),
            None if expected_s + WINDOW * period_s < path.end_s() => times_s.push(expected_s),
            None => return times_s,
        }
    }
}
