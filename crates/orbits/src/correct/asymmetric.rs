//! Correction of an orbit that has no symmetry, such as one around L4.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Flow, SynodicState};

use super::guess::{Correction, Guess, Hold, Method};
use super::search::NEARBY;
use crate::PeriodicOrbit;
use crate::closure::{Closure, Coordinates, PERIOD, scale_at};
use crate::symmetry::is_planar;

/// How long a guess without a period is watched for a return. The long-period orbits of the Earth-Moon L4 take up to 27.
const LONGEST_RETURN: f64 = 30.0;
/// The most laps of a shorter orbit that a solution is checked for.
const MOST_LAPS: u32 = 12;

/// The orbit nearest the guess, if there is one near it.
pub(super) fn nearest_orbit(system: &Cr3bp, guess: &Guess) -> Option<Correction> {
    let closure = Closure {
        system: system.point_masses(),
        mirror: None,
        planar: is_planar(&guess.state),
        scale: scale_at(system, &guess.state),
    };
    let held = match guess.hold {
        Hold::X => Some(0),
        Hold::Z if !closure.planar => Some(2),
        Hold::Period => Some(PERIOD),
        _ => None,
    };
    let normals = Vec::from_iter(held.map(|index| Coordinates::ith(index, 1.0)));
    let periods = match guess.period {
        Some(period) => vec![period.0],
        None => returns(&closure, &guess.state),
    };
    periods.into_iter().find_map(|period| {
        let start = closure.coordinates(&guess.state, period);
        let mut solution = closure.solve(&start, &normals, 40).ok()?;
        held.into_iter()
            .for_each(|index| solution[index] = start[index]);
        let orbit = closure.orbit(&solution);
        let change = SynodicState(orbit.state.0 - guess.state.0);
        // A libration point is back where it was after any time, but is no orbit.
        let moves = system.derivative(&orbit.state).norm() > 1e-8 * closure.scale;
        (moves && change.0.norm() <= NEARBY * closure.scale).then(|| Correction {
            orbit: PeriodicOrbit {
                system: *system,
                state: orbit.state,
                period: shortest_period(&orbit),
            },
            change,
            shift: CanonicalTime(0.0),
            method: Method::SingleShooting,
        })
    })
}

/// The times at which a trajectory comes back near its start, against how far it has been from it.
fn returns(closure: &Closure, start: &SynodicState) -> Vec<f64> {
    let system = &closure.system;
    let receding = |state: &SynodicState| (state.0 - start.0).dot(&system.derivative(state));
    let (mut times, mut farthest) = (Vec::new(), 0.0_f64);
    let mut flow = Flow::new(system, start, CanonicalTime(LONGEST_RETURN));
    while let Ok(Some(step)) = flow.advance() {
        let distance = |time| (step.state_at(time).0 - start.0).norm();
        let near = (0.1 * farthest).min(0.05 * closure.scale);
        times.extend(step.event(receding).filter(|&time| distance(time) < near));
        farthest = farthest.max(distance(step.end()));
    }
    times.into_iter().map(|time| time.0).collect()
}

fn shortest_period(orbit: &PeriodicOrbit) -> CanonicalTime {
    let speed = orbit.system.derivative(&orbit.state).norm();
    let closes = |time: &CanonicalTime| {
        let end = orbit.system.propagate(&orbit.state, *time);
        end.is_ok_and(|end| (end.0 - orbit.state.0).norm() < 1e-7 * speed)
    };
    let lap = |laps: u32| CanonicalTime(orbit.period.0 / f64::from(laps));
    let mut laps = (2..=MOST_LAPS).rev().map(lap);
    laps.find(closes).unwrap_or(orbit.period)
}
