//! `[engine]`: body-fixed thrusters, and the turns that the vehicle makes to use them.

mod fit;
mod probe;

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

use crate::Scenario;
use crate::control::ModeKind;
use crate::scenario::check::{Checked, each, range, that};

/// `[[engine.thrusters]]`. Each gives `vehicle.max_thrust_n`, and one fires at a time.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EngineThruster {
    /// The way that it pushes, in the body.
    pub direction: [f64; 3],
    /// Its place against the centre of mass, as the computer knows it.
    pub position_m: [f64; 3],
}

impl Default for EngineThruster {
    fn default() -> Self {
        Self {
            direction: [0.0, 0.0, 1.0],
            position_m: [0.0; 3],
        }
    }
}

/// `[engine]`. With it the vehicle must turn to burn. Errors are one standard deviation.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EngineSettings {
    /// Specific impulse.
    pub specific_impulse_s: f64,
    /// What the tank holds; by default half of the vehicle's mass.
    pub propellant_kg: Option<f64>,
    /// Each thruster's fixed tilt, about each axis across it.
    pub mounting_error_deg: f64,
    /// The fixed error of each thruster's place against the centre of mass, per axis.
    pub offset_error_m: f64,
    /// The error of each firing's thrust, as a share.
    pub thrust_error: f64,
    /// A thruster that gives less than this share of its thrust is isolated.
    pub weak_share: f64,
    /// How long before its opportunity a burn is chosen. It should cover the longest turn.
    pub lead_s: f64,
    /// A burn whose turn cannot begin by this long after its opportunity is left to the next.
    pub max_delay_s: f64,
    /// A burn is cut to what this time at full thrust gives.
    pub max_burn_s: f64,
    /// The fastest planned turn.
    pub max_rate_deg_s: f64,
    /// The share of the working wheels' torque and free momentum that a plan may use.
    pub wheel_share: f64,
    /// A plan keeps the Sun this far outside each star tracker's exclusion angle.
    pub sun_margin_deg: f64,
    /// No burn is chosen while the position's standard deviation, summed in squares over the axes, is larger.
    pub max_position_sigma_km: f64,
    /// No burn is chosen or flown while the attitude's standard deviation is larger.
    pub max_attitude_sigma_deg: f64,
    /// From 1 to 16 thrusters. The first is used until it is found weak.
    pub thrusters: Vec<EngineThruster>,
}

impl Default for EngineSettings {
    fn default() -> Self {
        Self {
            specific_impulse_s: 220.0,
            propellant_kg: None,
            mounting_error_deg: 0.0,
            offset_error_m: 0.0,
            thrust_error: 0.0,
            weak_share: 0.85,
            lead_s: 3600.0,
            max_delay_s: 7200.0,
            max_burn_s: 21_600.0,
            max_rate_deg_s: 0.5,
            wheel_share: 0.7,
            sun_margin_deg: 5.0,
            max_position_sigma_km: 5.0,
            max_attitude_sigma_deg: 1.0,
            thrusters: vec![EngineThruster::default()],
        }
    }
}

impl EngineSettings {
    pub(crate) fn validate(&self, scenario: &Scenario) -> Checked {
        self.validate_company(scenario)?;
        let mass_kg = scenario.vehicle.mass_kg;
        range(
            "engine.propellant_kg",
            self.propellant_kg,
            0.0..=0.9 * mass_kg,
        )?;
        for (key, value, allowed) in [
            ("specific_impulse_s", self.specific_impulse_s, 1.0..=1e5),
            ("mounting_error_deg", self.mounting_error_deg, 0.0..=10.0),
            ("offset_error_m", self.offset_error_m, 0.0..=10.0),
            ("thrust_error", self.thrust_error, 0.0..=0.3),
            ("weak_share", self.weak_share, 0.2..=0.99),
            ("lead_s", self.lead_s, 0.0..=1e6),
            ("max_delay_s", self.max_delay_s, 0.0..=1e6),
            ("max_burn_s", self.max_burn_s, 0.01..=1e6),
            ("max_rate_deg_s", self.max_rate_deg_s, 1e-3..=30.0),
            ("wheel_share", self.wheel_share, 0.05..=1.0),
            ("sun_margin_deg", self.sun_margin_deg, 0.0..=45.0),
            (
                "max_position_sigma_km",
                self.max_position_sigma_km,
                0.0..=1e9,
            ),
            (
                "max_attitude_sigma_deg",
                self.max_attitude_sigma_deg,
                0.0..=180.0,
            ),
        ] {
            range(&format!("engine.{key}"), value, allowed)?;
        }
        range(
            "engine.thrusters (their number)",
            self.thrusters.len(),
            1..=16,
        )?;
        for (index, thruster) in self.thrusters.iter().enumerate() {
            let key = format!("engine.thrusters.{index}.direction");
            each(&key, &thruster.direction, -1e6..=1e6)?;
            that(
                Vector3::from(thruster.direction).norm() > 1e-9,
                &key,
                "must not be zero",
            )?;
            each(
                &format!("engine.thrusters.{index}.position_m"),
                &thruster.position_m,
                -100.0..=100.0,
            )?;
        }
        Ok(())
    }

    fn validate_company(&self, scenario: &Scenario) -> Checked {
        that(
            scenario.orbit.is_some(),
            "engine",
            "needs the section [orbit]",
        )?;
        that(
            scenario.vehicle.max_thrust_n.is_some(),
            "engine",
            "needs vehicle.max_thrust_n",
        )?;
        let control = scenario.control.attitude_control.as_ref();
        that(
            control.is_some_and(|control| control.mode == ModeKind::Reference),
            "engine",
            "needs the section [attitude_control], in the mode \"reference\"",
        )?;
        that(
            !scenario.is_tracking(),
            "controller.objective",
            "must be \"fuel\" beside [engine]",
        )?;
        that(
            !scenario.vehicle.per_axis,
            "vehicle.per_axis",
            "must be false beside [engine]",
        )?;
        let errors = &scenario.errors;
        for (key, value) in [
            (
                "errors.execution_3sigma_percent",
                errors.execution_3sigma_percent,
            ),
            ("errors.execution_3sigma_m_s", errors.execution_3sigma_m_s),
            ("errors.execution_3sigma_deg", errors.execution_3sigma_deg),
            (
                "errors.missed_burn_probability",
                errors.missed_burn_probability,
            ),
            (
                "controller.burns.duration_s",
                scenario.controller.burns.duration_s,
            ),
        ] {
            that(
                value == 0.0,
                key,
                "is for ideal thrusters; beside [engine] it must be 0, since the engine's own keys decide",
            )?;
        }
        let accelerometers = scenario
            .sensing
            .sensors
            .iter()
            .flat_map(|sensors| &sensors.accelerometers);
        for (index, accelerometer) in accelerometers.enumerate() {
            that(
                accelerometer.cutoff_hz.is_none(),
                &format!("sensors.accelerometers.{index}.cutoff_hz"),
                "cannot be used beside [engine]: the filter's lag would look like a weak thruster",
            )?;
        }
        Ok(())
    }
}
