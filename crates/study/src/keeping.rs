//! Station-keeping.

use crate::{Rig, Scenario, Site, Study, StudyError};

#[derive(Clone, Debug)]
pub(crate) struct Design;

impl Design {
    pub(crate) fn new(_: &Scenario, _: &Site, _: f64) -> Result<Self, StudyError> {
        Ok(Self)
    }

    pub(crate) fn lookahead_s(_: &Scenario, _period_s: f64) -> f64 {
        0.0
    }

    pub(crate) fn fix_times_s(&self, _duration_s: f64) -> Option<Vec<f64>> {
        None
    }

    pub(crate) fn step_s(&self) -> Option<f64> {
        None
    }

    pub(crate) fn fit(&self, _: &Study, _: &mut Rig) -> Result<(), StudyError> {
        Ok(())
    }
}
