//! The three-body orbit that an `[orbit]` section chooses.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp};
use halokeep_formats::orbit_table::OrbitTable;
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

    /// Computes the orbit. `table` is the contents of `file`, if that is given.
    pub(crate) fn periodic_orbit(
        &self,
        table: Option<&OrbitTable>,
    ) -> Result<PeriodicOrbit, ReferenceError> {
        if let Some(target) = self.target() {
            return Ok(self.family()?.find(target)?.orbit);
        }
        let (key, system, guess) = match table {
            Some(table) => ("row", self.table_system(table)?, self.table_row(table)?),
            None => {
                let mut guess = Guess::new(self.state.unwrap_or_default().into());
                guess.period = self.period_guess.map(CanonicalTime);
                ("state", self.cr3bp()?, guess)
            }
        };
        let orbit = guess.correct(&system)?.orbit;
        if !orbit.properties()?.clears_surface {
            return Err(ReferenceError::setting(
                key,
                "gives an orbit that passes below a body's surface",
            ));
        }
        Ok(
            if self.start == Some(Start::Given) || !orbit.is_symmetric() {
                orbit
            } else {
                orbit.at_far_crossing()?
            },
        )
    }

    fn table_system(&self, table: &OrbitTable) -> Result<Cr3bp, ReferenceError> {
        if table.system.is_some()
            && !table.has_units
            && (self.length_km.is_none() || self.time_s.is_none())
        {
            let problem =
                "is of a system whose units it does not give; set orbit.length_km and orbit.time_s";
            return Err(ReferenceError::setting("file", problem));
        }
        self.customise(table.system)
    }

    /// The row of a table that `row` names.
    #[doc(hidden)]
    pub fn table_row(&self, table: &OrbitTable) -> Result<Guess, ReferenceError> {
        let count = table.rows.len();
        let index = self
            .row
            .or((count == 1).then_some(1))
            .and_then(|row| row.checked_sub(1));
        let Some(row) = index.and_then(|index| table.rows.get(index)) else {
            let given = self.row.map_or("missing".into(), |row| row.to_string());
            return Err(ReferenceError::setting(
                "row",
                format!("is {given}; the file has rows 1 to {count}"),
            ));
        };
        let mut guess = Guess::new(row.state);
        guess.period = Some(row.period);
        Ok(guess)
    }
}
