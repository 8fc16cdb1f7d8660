//! Scenario → what a law's designer is told of the flight to come.

use halokeep_astro::{Cannonball, OrbitState};
use halokeep_bus::PressureErrors;
use halokeep_plant::sensors::TrackingSchedule;
use nalgebra::Vector3;

use super::disturbances;
use super::flight::Outlook;
use crate::{Scenario, Site};

/// No design looks further past the end.
const BEYOND_REVOLUTIONS: f64 = 3.0;

pub(super) fn outlook(
    scenario: &Scenario,
    site: &Site,
    duration_s: f64,
    schedule: Option<&TrackingSchedule>,
    lost_km: f64,
) -> Outlook {
    let (initial, errors) = (&scenario.initial, &scenario.errors);
    let state = |position_km: Vector3<f64>, velocity_m_s: Vector3<f64>| OrbitState {
        position_km,
        velocity_km_s: velocity_m_s * 1e-3,
    };
    let span_s = site.reference().map_or(0.0, |path| {
        (duration_s + BEYOND_REVOLUTIONS * path.period_s()).min(path.end_s())
    });
    // A filter's own allowance is the only statement of how far a coarser onboard model is off.
    let believed = &scenario.onboard;
    let is_coarse = believed.model.is_some()
        || believed.lunar_degree.is_some()
        || believed.area_to_mass_m2_kg.is_some();
    Outlook {
        initial: [
            state(
                initial.position_error_km.into(),
                initial.velocity_error_m_s.into(),
            ),
            state(
                Vector3::repeat(errors.insertion_3sigma_km / 3.0),
                Vector3::repeat(errors.insertion_3sigma_m_s / 3.0),
            ),
        ],
        missed_burn_probability: errors.missed_burn_probability,
        kicks_s: disturbances::kick_times_s(scenario, site, span_s),
        process_noise_m2_s3: disturbances::noise_m2_s3(scenario)
            + scenario.navigation.process_noise_m2_s3 * f64::from(is_coarse),
        pressure: pressure(scenario),
        passes: schedule.map_or_else(Default::default, |it| (it.passes.clone(), it.sample_s)),
        lost_km,
    }
}

fn pressure(scenario: &Scenario) -> Option<(Cannonball, PressureErrors)> {
    let ([area_m2_kg, _], errors) = (
        scenario.pushing_area_m2_kg(),
        disturbances::pressure_errors(scenario),
    );
    let is_wrong = area_m2_kg > 0.0 && errors.steady + errors.wander().norm() > 0.0;
    is_wrong.then(|| (Cannonball::new(area_m2_kg, Vector3::zeros()), errors))
}
