//! Deciding which symmetry and which crossing a guess means.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, SynodicState};
use nalgebra::Vector3;

use super::candidates::candidates;
use super::guess::{Correction, Guess, Hold, Method};
use super::multiple::{self, Solution};
use crate::closure::scale_at;
use crate::shooting::{LONGEST_HALF_PERIOD, Mirror, Pick, Shooter};
use crate::symmetry::{PLANAR, crossings};
use crate::{OrbitError, PeriodicOrbit};

/// The largest correction that counts as nearby, as a fraction of the orbit's scale.
pub(super) const NEARBY: f64 = 0.15;

pub(super) fn nearest_orbit(system: &Cr3bp, guess: &Guess) -> Result<Correction, OrbitError> {
    let points = system.point_masses();
    let scale = scale_at(system, &guess.state);
    let (shift, given) = onto_mirror(&points, guess, scale)?;
    let mirror = Mirror::closest(&given);
    let free = mirror.project(&given);

    let wanted = guess.period.map(|period| 0.5 * period.0);
    let span = wanted.map_or(4.0 * std::f64::consts::PI, |half| {
        (2.5 * half).clamp(4.0, LONGEST_HALF_PERIOD)
    });
    let candidates = candidates(&crossings(&points, &mirror.state(&free), span), wanted);
    let pick = match (guess.hold, wanted) {
        (Hold::X, _) => Pick::Across(Vector3::x()),
        (Hold::Z, _) if mirror != Mirror::Planar => Pick::Across(Vector3::y()),
        (Hold::Period, Some(half)) => Pick::HalfPeriod(half),
        _ => Pick::Nearest,
    };

    let mut error = OrbitError::NoCrossing { searched: span };
    let mut best: Option<(f64, Solution, Method)> = None;
    let mut nearest = f64::INFINITY;
    for (rank, candidate) in candidates.iter().enumerate() {
        let shooter = Shooter {
            system: points,
            mirror,
            crossing: candidate.crossing.unwrap_or(0),
            scale,
        };
        let start = free + Vector3::z() * (candidate.nudge * scale);
        let single = candidate.crossing.map(|_| Method::SingleShooting);
        let multiple = (candidate.nudge == 0.0).then_some(Method::MultipleShooting);
        for method in single.into_iter().chain(multiple) {
            let attempt = match method {
                Method::SingleShooting => shooter
                    .solve(&start, &free, pick, 30)
                    .map(|shot| (shot.free, shot.half_period)),
                Method::MultipleShooting => {
                    multiple::solve(&shooter, &free, candidate.half_period, pick)
                }
            };
            let solution = match attempt {
                Ok(solution) => solution,
                Err(cause) => {
                    if rank == 0 {
                        error = cause;
                    }
                    continue;
                }
            };
            // A libration point is back where it was after any time, but is no orbit.
            if points.derivative(&mirror.state(&solution.0)).norm() < 1e-8 * scale {
                continue;
            }
            let distance = (solution.0 - free).norm();
            nearest = nearest.min(distance);
            let score = distance * candidate.handicap(solution.1);
            if distance <= NEARBY * scale && best.is_none_or(|(least, ..)| score < 0.5 * least) {
                best = Some((score, solution, method));
            }
            if score < 1e-3 * scale {
                break;
            }
        }
        if best.is_some_and(|(score, ..)| score < 1e-4 * scale) {
            break;
        }
    }
    let Some((_, (mut free, half), method)) = best else {
        return Err(if nearest.is_finite() {
            OrbitError::NothingNearby { distance: nearest }
        } else {
            error
        });
    };
    if free[1].abs() < PLANAR {
        free[1] = 0.0;
    }
    let state = mirror.state(&free);
    Ok(Correction {
        orbit: PeriodicOrbit {
            system: *system,
            state,
            period: shortest_period(&points, mirror, &state, half),
        },
        change: SynodicState(state.0 - given.0),
        shift: CanonicalTime(shift),
        method,
    })
}

/// The state itself if it is nearly on a mirror, or else its first nearly perpendicular crossing.
fn onto_mirror(
    system: &Cr3bp,
    guess: &Guess,
    scale: f64,
) -> Result<(f64, SynodicState), OrbitError> {
    let offset = |state: &SynodicState| Mirror::closest(state).offset(state);
    let skew = |state: &SynodicState| offset(state) / state.velocity().norm().max(scale);
    if skew(&guess.state) < 0.02 {
        return Ok((0.0, guess.state));
    }
    let span = guess
        .period
        .map_or(std::f64::consts::PI, |period| 0.6 * period.0);
    [span, -span]
        .into_iter()
        .flat_map(|span| crossings(system, &guess.state, span))
        .filter(|(_, state)| skew(state) < 0.1)
        .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
        .ok_or(OrbitError::NothingNearby {
            distance: offset(&guess.state),
        })
}

/// Twice the time to the first perpendicular crossing: a solution may go round its orbit many times.
fn shortest_period(
    system: &Cr3bp,
    mirror: Mirror,
    state: &SynodicState,
    half: f64,
) -> CanonicalTime {
    let first = crossings(system, state, 0.51 * half)
        .into_iter()
        .find(|(_, state)| mirror.holds(state));
    CanonicalTime(2.0 * first.map_or(half, |(time, _)| time))
}
