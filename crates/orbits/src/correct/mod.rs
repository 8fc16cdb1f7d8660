//! From rounded numbers to the symmetric periodic orbit that they stand for.

mod candidates;
mod multiple;
mod search;

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Primary, SynodicState};

use crate::family::names::named;
use crate::shooting::LONGEST_HALF_PERIOD;
use crate::{OrbitError, PeriodicOrbit};

named! {
    /// What the correction must leave as given.
    #[non_exhaustive]
    Hold, "hold" {
        /// Nothing: take the orbit nearest the state.
        #[default]
        Nothing = "nothing",
        /// The x coordinate.
        X = "x",
        /// The z coordinate; for an orbit that starts on the x axis, vz.
        Z = "z",
        /// The period.
        Period = "period",
    }
}

/// How an orbit was corrected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One arc over half the period.
    SingleShooting,
    /// Many short arcs, because one did not converge.
    MultipleShooting,
}

/// A state near a periodic orbit that is symmetric about the x-z plane or the x axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The state. If it is off the mirror, it is first propagated to a perpendicular crossing.
    pub state: SynodicState,
    /// Roughly the period. Without it, the first few crossings are tried.
    pub period: Option<CanonicalTime>,
    /// What must not change.
    pub hold: Hold,
}

/// A corrected orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// The orbit, at the crossing given, with its shortest period.
    pub orbit: PeriodicOrbit,
    /// The corrected state minus the given one, both at that crossing.
    pub change: SynodicState,
    /// How far the given state was propagated to reach the crossing; usually zero.
    pub shift: CanonicalTime,
    /// How it was found.
    pub method: Method,
}

impl Guess {
    /// A state, with no period and nothing held.
    pub fn new(state: SynodicState) -> Self {
        Self {
            state,
            period: None,
            hold: Hold::Nothing,
        }
    }

    /// Finds the nearby orbit, of whatever family. It may pass below a surface.
    pub fn correct(&self, system: &Cr3bp) -> Result<Correction, OrbitError> {
        let components = <[f64; 6]>::from(self.state);
        if !components.iter().all(|value| value.abs() <= 100.0) {
            let allowed = "six nondimensional numbers, none beyond ±100 (not km and km/s)";
            return Err(OrbitError::invalid("state", components, allowed));
        }
        if Primary::BOTH
            .iter()
            .any(|&body| system.distance(&self.state, body) < 1e-8)
        {
            return Err(OrbitError::invalid(
                "state",
                components,
                "away from the centres of the primaries",
            ));
        }
        match self.period {
            Some(CanonicalTime(period))
                if !(period > 0.0 && period <= 2.0 * LONGEST_HALF_PERIOD) =>
            {
                let allowed = format!(
                    "nondimensional, above 0 and at most {}",
                    2.0 * LONGEST_HALF_PERIOD
                );
                Err(OrbitError::invalid("period", period, allowed))
            }
            None if self.hold == Hold::Period => Err(OrbitError::invalid(
                "hold",
                "period",
                "x or z unless a period is given",
            )),
            _ => search::nearest_orbit(system, self),
        }
    }
}
