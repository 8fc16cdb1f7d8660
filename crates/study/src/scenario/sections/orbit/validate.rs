//! The checks of the `[orbit]` section.

use halokeep_bus::keys::{Keys, Rule};

use crate::scenario::{Model, OrbitSettings, ReferenceError};

impl OrbitSettings {
    /// Checks all that can be checked without computing the orbit.
    pub fn validate(&self) -> Result<(), ReferenceError> {
        self.cr3bp()?;
        if self.state.is_some() && self.period.is_some() {
            let problem =
                "cannot stand beside orbit.state; give a state's period as orbit.period_guess";
            return Err(ReferenceError::setting("period", problem));
        }
        let given = [
            self.period.is_some(),
            self.period_days.is_some(),
            self.resonance.is_some(),
            self.perilune_km.is_some(),
            self.az_km.is_some(),
            self.jacobi.is_some(),
            self.state.is_some(),
            self.file.is_some(),
        ];
        let mut chosen = Self::SELECTORS
            .into_iter()
            .zip(given)
            .filter(|(_, given)| *given);
        match (chosen.next(), chosen.next()) {
            (None, _) => {
                let problem = format!(
                    "is missing; give it, or one of {}",
                    Self::SELECTORS[1..].join(", ")
                );
                return Err(ReferenceError::setting("period", problem));
            }
            (Some((first, _)), Some((second, _))) => {
                return Err(ReferenceError::setting(
                    first,
                    format!("and orbit.{second} each choose the orbit; keep one"),
                ));
            }
            _ => {}
        }
        if self.period_guess.is_some() && self.state.is_none() {
            return Err(ReferenceError::setting(
                "period_guess",
                "applies only beside orbit.state",
            ));
        }
        if self.row.is_some() && self.file.is_none() {
            return Err(ReferenceError::setting(
                "row",
                "applies only beside orbit.file",
            ));
        }
        self.validate_forces()?;
        // Only its contents tell whether a file implies the ephemeris model.
        if self.file.is_none() {
            self.refuse_idle_keys()
        } else {
            Ok(())
        }
    }

    pub(crate) fn validate_forces(&self) -> Result<(), ReferenceError> {
        self.date()?;
        self.last_date()?;
        if self.lunar_field.is_some() && self.lunar_degree.is_none() {
            let problem = "needs orbit.lunar_degree, which says how much of it to use";
            return Err(ReferenceError::setting("lunar_field", problem));
        }
        let given = [
            ("area_to_mass_m2_kg", self.area_to_mass_m2_kg),
            ("reflectivity", self.reflectivity),
            ("solar_pressure_error", self.solar_pressure_error),
        ];
        let shape = Self::shape();
        for (key, value) in given {
            let Some(value) = value else { continue };
            let rules = shape
                .keys()
                .into_iter()
                .filter(|known| known.name == key)
                .flat_map(|known| &known.rules);
            for rule in rules {
                if let Rule::Range(allowed) = rule
                    && !allowed.contains(&value)
                {
                    let problem = format!(
                        "is {value:?}; it must be from {} to {}",
                        allowed.start(),
                        allowed.end()
                    );
                    return Err(ReferenceError::setting(key, problem));
                }
            }
            if self.area_to_mass_m2_kg.is_none() {
                return Err(ReferenceError::setting(
                    key,
                    "applies only beside orbit.area_to_mass_m2_kg",
                ));
            }
        }
        Ok(())
    }

    /// For an orbit that is no trajectory: refuses the keys of one, and sunlight in the circular model.
    pub(crate) fn refuse_idle_keys(&self) -> Result<(), ReferenceError> {
        if let Some(key) = self.trajectory_key() {
            return Err(ReferenceError::setting(
                key,
                "applies only where orbit.file is a trajectory",
            ));
        }
        if self.model != Some(Model::Ephemeris) && self.avoid_eclipses == Some(true) {
            let problem =
                "needs orbit.model = \"ephemeris\", since the circular model has no dates";
            return Err(ReferenceError::setting("avoid_eclipses", problem));
        }
        if self.model != Some(Model::Ephemeris) && self.effective_area_m2_kg() > 0.0 {
            return Err(ReferenceError::setting(
                "area_to_mass_m2_kg",
                "must be 0 unless orbit.model is \"ephemeris\"",
            ));
        }
        Ok(())
    }
}
