//! From rounded numbers to the periodic orbit that they stand for.

mod asymmetric;
mod candidates;
mod guess;
mod multiple;
mod search;

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Primary, SynodicState};

pub use guess::{Correction, Guess, Hold, Method};

use crate::OrbitError;
use crate::shooting::{LONGEST_HALF_PERIOD, Mirror};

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
            _ => self.nearest_orbit(system),
        }
    }

    /// A symmetric orbit is preferred, unless one without symmetry is ten times nearer.
    fn nearest_orbit(&self, system: &Cr3bp) -> Result<Correction, OrbitError> {
        let symmetric = search::nearest_orbit(system, self);
        let distance = (symmetric.as_ref()).map_or(f64::INFINITY, |it| it.change.0.norm());
        let is_on_mirror = Mirror::closest(&self.state).holds(&self.state);
        if is_on_mirror || distance < 1e-7 {
            return symmetric;
        }
        let is_better = |other: &Correction| {
            symmetric.is_err()
                || (other.change.0.norm() < 0.1 * distance && !other.orbit.is_symmetric())
        };
        let other = asymmetric::nearest_orbit(system, self).filter(is_better);
        other.map_or(symmetric, Ok)
    }
}
