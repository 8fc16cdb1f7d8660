//! The three-body orbit that an `[orbit]` section chooses.

use halokeep_astro::cr3bp::CanonicalTime;
use halokeep_orbits::{Family, Guess, PeriodicOrbit, Target};

use super::{OrbitSettings, ReferenceError, Start};

impl OrbitSettings {
    /// The family that the section names.
    pub fn family(&self) -> Result<Family, ReferenceError> {
        let mut family = Family::new(self.cr3bp()?);
        family.point = self.point.unwrap_or_default();
        family.kind = self.kind.unwrap_or_default();
        family.branch = self.branch.unwrap_or_default();
        Ok(family)
    }

    /// What is asked of the family's member, unless the orbit comes from a state or a file.
    pub fn target(&self) -> Option<Target> {
        (self.period.map(Target::Period))
            .or(self.period_days.map(Target::PeriodDays))
            .or(self.resonance.map(Target::Resonance))
            .or(self.perilune_km.map(Target::PeriluneKm))
            .or(self.az_km.map(Target::AzKm))
            .or(self.jacobi.map(Target::Jacobi))
    }

    /// Computes the orbit.
    pub fn periodic_orbit(&self) -> Result<PeriodicOrbit, ReferenceError> {
        self.validate()?;
        if let Some(target) = self.target() {
            return Ok(self.family()?.find(target)?.orbit);
        }
        let Some(state) = self.state else {
            return Err(ReferenceError::setting("file", "cannot be read yet"));
        };
        let mut guess = Guess::new(state.into());
        guess.period = self.period_guess.map(CanonicalTime);
        let orbit = guess.correct(&self.cr3bp()?)?.orbit;
        if !orbit.properties()?.clears_surface {
            return Err(ReferenceError::setting(
                "state",
                "gives an orbit that passes below a body's surface",
            ));
        }
        Ok(if self.start == Some(Start::Given) {
            orbit
        } else {
            orbit.from_far_crossing()?
        })
    }
}
