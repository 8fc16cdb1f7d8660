//! What attitude control needs to know of the sensor sections.

use halokeep_astro::earth::Geomagnetism;
use halokeep_bus::sensors::Suite;
use nalgebra::Vector3;

use crate::record::View;
use crate::{Scenario, StudyError};

pub(super) fn suite(_: &Scenario) -> Suite {
    Suite::default()
}

pub(super) fn geomagnetism(_: &Scenario) -> Result<Option<Geomagnetism>, StudyError> {
    Ok(None)
}

pub(super) fn true_magnetometer_bias_t(_: &View<'_>) -> Option<Vector3<f64>> {
    None
}
