//! Scenario → what the computer is given.

use std::sync::Arc;

use halokeep_astro::rigid_body::RigidBody;
use halokeep_astro::{AttitudeReference, Cannonball};
use halokeep_bus::PressureErrors;
use halokeep_flight::navigation::Kicks;
use halokeep_flight::pointing::ActuatorSettings;
use halokeep_plant::sensors::TrackingSchedule;
use nalgebra::Vector3;

use super::disturbances;
use super::flight::{NearEarth, Onboard, Statistics};
use crate::scenario::check::that;
use crate::scenario::sections::control;
use crate::scenario::{
    AodsSettings, EarthOrbitSettings, NavigationKind, ScenarioError, WheelDrive,
};
use crate::units::RAD_S_PER_RPM;
use crate::{Scenario, Site};

/// Orbit determination allows for this much error in solar pressure, however little the scenario states.
const LEAST_PRESSURE_ERROR: f64 = 0.1;

pub(super) fn onboard(
    scenario: &Scenario,
    site: &Site,
    duration_s: f64,
    attitude: AttitudeReference,
    schedule: Option<&TrackingSchedule>,
    lost_km: f64,
) -> Result<Onboard, ScenarioError> {
    let (vehicle, believed, control) = (&scenario.vehicle, &scenario.onboard, &scenario.control);
    let inertia = believed.inertia_kg_m2.or(vehicle.inertia_kg_m2);
    let body = inertia
        .map(|inertia| RigidBody::new(inertia.matrix(), vehicle.gravity_gradient))
        .transpose()
        .map_err(|error| ScenarioError::key("onboard.inertia_kg_m2", error))?;
    let noise_scale = believed.noise_scale.unwrap_or(1.0);
    let aods = scenario.sensing.aods.clone().unwrap_or_default();
    let near_earth = scenario
        .sensing
        .earth_orbit
        .as_ref()
        .map(|orbit| near_earth(orbit, &aods));
    Ok(Onboard {
        mass_kg: believed.mass_kg.unwrap_or(vehicle.mass_kg),
        body,
        gravity_gradient: vehicle.gravity_gradient,
        max_thrust_n: believed.max_thrust_n.or(vehicle.max_thrust_n),
        max_torque_nm: vehicle.max_torque_nm,
        per_axis: vehicle.per_axis,
        gravity: Arc::clone(&site.gravity),
        reference: site.reference().cloned(),
        start: site.start,
        attitude,
        attitude_rule: scenario.reference.clone(),
        near_earth: near_earth.transpose()?,
        navigator_area_m2_kg: navigator_area_m2_kg(scenario, site)?,
        sunlit: scenario.sunlight().sphere.unwrap_or_default(),
        solar_torque_nm: solar_torque_nm(scenario, site),
        sensors: scenario.scaled_suite(noise_scale),
        stations: schedule
            .map(|schedule| schedule.network.clone())
            .zip(scenario.tracking(noise_scale).map(|(_, sheet)| sheet)),
        actuators: actuators(control, noise_scale),
        statistics: statistics(scenario, site, duration_s, noise_scale),
        outlook: super::outlook::outlook(scenario, site, duration_s, schedule, lost_km),
        rate_hz: scenario.simulation.rate_hz,
        duration_s,
        tracking: scenario.is_tracking(),
        controller: super::limits::controller(scenario, site)?,
        navigation: scenario.navigator(),
        cutoff_s: scenario.navigation.cutoff_s,
        filter_fixes: scenario.navigation.filter,
        aods,
        attitude_control: control.attitude_control.clone(),
        fdi: control.fdi.clone(),
        manoeuvre: control.manoeuvre.clone(),
        engine: scenario.engine.clone(),
        drag_free: control.drag_free.clone(),
    })
}

fn near_earth(orbit: &EarthOrbitSettings, aods: &AodsSettings) -> Result<NearEarth, ScenarioError> {
    let gravity = orbit
        .gravity()?
        .with_zonal_degree(2)
        .with_drag(orbit.drag_m2_kg * aods.drag_share);
    Ok(NearEarth {
        gravity: Arc::new(gravity),
        epoch: orbit.start_epoch()?,
        eop: orbit.eop(),
        field: orbit.geomagnetism()?.truncated(aods.field_degree),
    })
}

/// The reflectivity × area / mass that the navigator must add to its gravity model.
fn navigator_area_m2_kg(scenario: &Scenario, site: &Site) -> Result<f64, ScenarioError> {
    let sunlight = scenario.sunlight();
    if site.is_ephemeris() && sunlight.modelled_m2_kg.is_some() {
        return Ok(0.0);
    }
    let is_read = sunlight.sphere.is_some()
        && scenario.navigator() == NavigationKind::Aods
        && !scenario.sensing.gives_orbit();
    let problem = "needs an onboard model of solar pressure: orbit.model = \"ephemeris\", or else [solar_pressure] with navigation.kind = \"aods\" outside Earth orbit";
    that(
        is_read || scenario.onboard.area_to_mass_m2_kg.is_none(),
        "onboard.area_to_mass_m2_kg",
        problem,
    )?;
    Ok(sunlight.navigator_m2_kg)
}

fn solar_torque_nm(scenario: &Scenario, site: &Site) -> f64 {
    let sun_km = (site.gravity.sun_position_km(0.0) - site.start.position_km).norm();
    let sunlight = scenario.sunlight();
    // The Sun's distance varies over a year, and its pressure by 7 %.
    sunlight.sphere.map_or(0.0, |sphere| {
        let wander = scenario.disturbances.wander().wander().norm();
        let plates = scenario
            .control
            .solar_pressure
            .iter()
            .flat_map(|section| section.plates());
        // A plate may feel up to twice the pressure, and any of them may be the only one lit.
        let moments_m3 = plates
            .map(|plate| 2.0 * plate.area_m2 * plate.centre_body_m.norm())
            .reduce(|a, b| a + b);
        let margin = 1.1 + 3.0 * (sunlight.error + wander);
        match moments_m3 {
            Some(moment_m3) => {
                margin * Cannonball::new(moment_m3, Vector3::zeros()).force_n(sun_km)
            }
            None => margin * sphere.force_n(sun_km) * sphere.centre_body_m.norm(),
        }
    })
}

fn actuators(control: &control::Sections, noise_scale: f64) -> ActuatorSettings {
    let mut settings = ActuatorSettings::default();
    if let Some(section) = &control.wheels {
        settings.wheels = section.sheets();
        settings
            .wheels
            .iter_mut()
            .for_each(|wheel| wheel.speed_noise_rad_s *= noise_scale);
        settings.bias_speed_rad_s = section.bias_speed_rpm * RAD_S_PER_RPM;
        settings.speed_commands = section.command == WheelDrive::Speed;
    }
    if let Some(section) = &control.magnetorquers {
        (settings.magnetorquers, settings.magnetic_gain_per_s) =
            (section.sheets(), section.gain_per_s);
    }
    if let Some(section) = &control.attitude_thrusters {
        settings.thrusters = Some(section.sheet());
        (settings.dump_start_fill, settings.dump_stop_fill) =
            (section.start_fill, section.stop_fill);
    }
    settings
}

fn statistics(scenario: &Scenario, site: &Site, duration_s: f64, noise_scale: f64) -> Statistics {
    let (navigation, errors, held) = (
        &scenario.navigation,
        &scenario.errors,
        &scenario.disturbances,
    );
    let thrust = scenario.thrust_errors();
    Statistics {
        position_km: navigation.position_3sigma_km / 3.0 * noise_scale,
        velocity_m_s: navigation.velocity_3sigma_m_s / 3.0 * noise_scale,
        rate_rad_s: navigation.rate_3sigma_deg_s.to_radians() / 3.0 * noise_scale,
        execution: thrust.errors,
        weighs_thrust: thrust.weighed,
        process_noise_m2_s3: navigation.process_noise_m2_s3 + disturbances::noise_m2_s3(scenario),
        torque_nm: held.torque_nm,
        kicks: Kicks {
            times_s: disturbances::kick_times_s(scenario, site, duration_s),
            mean_sun_axes_m_s: errors.desaturation_mean_m_s.into(),
            variance_m2_s2: (errors.desaturation_3sigma_m_s / 3.0).powi(2) / 3.0,
        },
        pressure: pressure(scenario),
        impact_pulse_s: scenario
            .control
            .impacts
            .as_ref()
            .map_or(0.0, |impacts| impacts.pulse_s),
    }
}

/// The errors of solar pressure are estimated only beside keys that no released scenario has, so those keep their results.
fn pressure(scenario: &Scenario) -> Option<(Cannonball, PressureErrors)> {
    let is_wanted = scenario.is_radiometric()
        || scenario.disturbances.wanders()
        || disturbances::misfit(scenario) != [0.0; 2];
    let mut errors = disturbances::pressure_errors(scenario);
    errors.steady = errors.steady.max(LEAST_PRESSURE_ERROR);
    let area_m2_kg =
        (scenario.sunlight().modelled_m2_kg).unwrap_or(scenario.pushing_area_m2_kg()[0]);
    (is_wanted && area_m2_kg > 0.0).then(|| (Cannonball::new(area_m2_kg, Vector3::zeros()), errors))
}
