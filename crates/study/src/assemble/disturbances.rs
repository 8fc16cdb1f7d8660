//! The sizes of the disturbances, as both the filters and a law's designer are told them.

use halokeep_bus::PressureErrors;

use crate::{Scenario, Site};

/// The density of the random acceleration.
pub(super) fn noise_m2_s3(scenario: &Scenario) -> f64 {
    let held = &scenario.disturbances;
    held.acceleration_m_s2.powi(2) * held.interval_s
}

pub(super) fn kick_times_s(scenario: &Scenario, site: &Site, until_s: f64) -> Vec<f64> {
    match scenario.errors.has_kicks() {
        true => site.kick_times_s(&scenario.errors, until_s),
        false => Vec::new(),
    }
}

/// How far a sphere's pressure is from that on the plates, in size and in direction.
pub(super) fn misfit(scenario: &Scenario) -> [f64; 2] {
    let sunlight = scenario.sunlight();
    (sunlight.misfit).map(|misfit| misfit * f64::from(sunlight.pushes))
}

pub(super) fn pressure_errors(scenario: &Scenario) -> PressureErrors {
    let (mut errors, [size, direction_rad]) = (scenario.disturbances.wander(), misfit(scenario));
    errors.steady = scenario.pushing_area_m2_kg()[1];
    errors.size = errors.size.hypot(size);
    errors.direction_rad = errors.direction_rad.hypot(direction_rad);
    errors
}
