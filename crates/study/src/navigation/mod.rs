//! Navigation.

use serde::{Deserialize, Serialize};

use crate::Scenario;
use crate::scenario::check::Checked;

/// The top-level sections that this module reads.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sections {}

impl Sections {
    pub(crate) const KEYS: &[&str] = &[];

    pub(crate) fn validate(&self, _scenario: &Scenario) -> Checked {
        Ok(())
    }

    pub(crate) fn fit(
        &self,
        _study: &crate::Study,
        _rig: &mut crate::Rig,
    ) -> Result<(), crate::StudyError> {
        Ok(())
    }

    pub(crate) fn gives_orbit(&self) -> bool {
        false
    }

    pub(crate) fn earth_orbit(
        &self,
        _scenario: &Scenario,
    ) -> Result<
        (
            std::sync::Arc<dyn halokeep_astro::Gravity>,
            halokeep_astro::OrbitState,
        ),
        crate::StudyError,
    > {
        Err(crate::scenario::ScenarioError::key("earth_orbit", "is missing").into())
    }
}
