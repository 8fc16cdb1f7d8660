//! `[attitude_control]` and `[fdi]`.

use halokeep_attitude::TrackingGains;
use halokeep_bus::ControlMode;
use serde::{Deserialize, Serialize};

use super::actuators::check_direction;
use crate::Scenario;
use crate::scenario::check::{Checked, range, that};

/// The control mode while the navigation manager commands none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ModeKind {
    /// Follow guidance, or else hold `[reference]`.
    #[default]
    Reference,
    /// Follow the local orbital frame.
    EarthPointing,
    /// Turn the arrays to the Sun.
    SunPointing,
    /// Damp the rates with the magnetorquers.
    DetumbleMagnetic,
    /// Damp the rates with the wheels.
    DetumbleWheels,
    /// Spin about the arrays' normal.
    Spin,
    /// No actuation.
    StandBy,
}

impl From<ModeKind> for ControlMode {
    fn from(kind: ModeKind) -> Self {
        match kind {
            ModeKind::Reference => Self::Inertial,
            ModeKind::EarthPointing => Self::EarthPointing,
            ModeKind::SunPointing => Self::SunPointing,
            ModeKind::DetumbleMagnetic => Self::DetumbleMagnetic,
            ModeKind::DetumbleWheels => Self::DetumbleWheels,
            ModeKind::Spin => Self::Spin,
            ModeKind::StandBy => Self::StandBy,
        }
    }
}

/// `[attitude_control]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AttitudeControlSettings {
    /// The nominal mode.
    pub mode: ModeKind,
    /// The closed loop's natural frequency, from 1e-5. Twice it, and twice it times the damping, may not
    /// exceed `simulation.rate_hz`.
    pub bandwidth_rad_s: f64,
    /// The closed loop's damping ratio, 0.3 to 5.
    pub damping: f64,
    /// The integral time, at least 2 over the bandwidth. Without one the law is a PD.
    pub integral_time_s: Option<f64>,
    /// The fastest slew against the target, 1e-5 to 360. Without it only the actuators limit a slew.
    pub max_rate_deg_s: Option<f64>,
    /// The body axis that Sun pointing turns to the Sun; any length but zero.
    pub array_normal: [f64; 3],
    /// The rate of the safe spin about `array_normal`, -90 to 90.
    pub spin_rate_deg_s: f64,
}

impl Default for AttitudeControlSettings {
    fn default() -> Self {
        Self {
            mode: ModeKind::default(),
            bandwidth_rad_s: 0.1,
            damping: 0.9,
            integral_time_s: None,
            max_rate_deg_s: None,
            array_normal: [1.0, 0.0, 0.0],
            spin_rate_deg_s: 2.0,
        }
    }
}

impl AttitudeControlSettings {
    pub(super) fn gains(&self) -> TrackingGains {
        let mut gains = TrackingGains::new(self.bandwidth_rad_s, self.damping);
        gains.integral_time_s = self.integral_time_s;
        gains.max_rate_rad_s = self.max_rate_deg_s.map_or(f64::INFINITY, f64::to_radians);
        gains
    }

    pub(super) fn validate(&self, scenario: &Scenario) -> Checked {
        range(
            "attitude_control.bandwidth_rad_s",
            self.bandwidth_rad_s,
            1e-5..=1e3,
        )?;
        range("attitude_control.damping", self.damping, 0.3..=5.0)?;
        let rate_hz = scenario.simulation.rate_hz.unwrap_or(0.0);
        let least_hz = self
            .gains()
            .rate_gain_per_s()
            .max(2.0 * self.bandwidth_rad_s);
        let problem = format!(
            "{} is too fast for a loop at {rate_hz} Hz; lower it, or raise simulation.rate_hz to {least_hz:.3}",
            self.bandwidth_rad_s
        );
        that(
            rate_hz >= least_hz,
            "attitude_control.bandwidth_rad_s",
            &problem,
        )?;
        range(
            "attitude_control.integral_time_s",
            self.integral_time_s,
            2.0 / self.bandwidth_rad_s..=1e9,
        )?;
        range(
            "attitude_control.max_rate_deg_s",
            self.max_rate_deg_s,
            1e-5..=360.0,
        )?;
        check_direction("attitude_control.array_normal", &self.array_normal)?;
        range(
            "attitude_control.spin_rate_deg_s",
            self.spin_rate_deg_s,
            -90.0..=90.0,
        )?;
        let equipped =
            self.mode != ModeKind::DetumbleMagnetic || scenario.control.magnetorquers.is_some();
        that(
            equipped,
            "attitude_control.mode",
            "detumble-magnetic needs [magnetorquers]",
        )
    }
}

/// `[fdi]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FdiSettings {
    /// Whether faults and impacts are looked for at all.
    pub enabled: bool,
    /// Wheels are judged by their tachometers, rather than by the body's motion as in the paper.
    pub tachometers: bool,
    /// The observers may blame an axis of a vehicle's only gyro.
    pub gyro_axes: bool,
    /// The observers' largest injection, ρ; 1e-12 to 1e3. Times the inertia it must exceed the threshold.
    pub gain_rad_s2: f64,
    /// The width of the observers' smoothed switch, ε; 1e-12 to 1e3.
    pub boundary_rad_s: f64,
    /// The span of the moving mean, 1e-3 to 1e3.
    pub window_s: f64,
    /// How long one suspect must lead before it is named, 0 to 1e4.
    pub confirmation_s: f64,
    /// Thresholds stand this many standard deviations above the sensors' noise, 1 to 100.
    pub sigmas: f64,
    /// A bound on unmodelled torque, beyond those that the scenario's own sections imply; 0 to 1e6.
    pub disturbance_nm: f64,
    /// The share by which a healthy wheel's torque may miss its order, 0 to 0.9. Keep it several times
    /// `wheels.scale_error`.
    pub torque_tolerance: f64,
    /// A bound on the distance from the engine's line of thrust to the centre of mass, 0 to 100.
    pub thrust_offset_m: f64,
    /// Recovery from an impact ends within this pointing error, 1e-4 to 90.
    pub recovered_deg: f64,
}

impl Default for FdiSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            tachometers: true,
            gyro_axes: false,
            gain_rad_s2: 0.01,
            boundary_rad_s: 0.01,
            window_s: 2.0,
            confirmation_s: 5.0,
            sigmas: 7.0,
            disturbance_nm: 0.0,
            torque_tolerance: 0.05,
            thrust_offset_m: 0.05,
            recovered_deg: 0.5,
        }
    }
}

impl FdiSettings {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn validate(&self) -> Checked {
        range("fdi.gain_rad_s2", self.gain_rad_s2, 1e-12..=1e3)?;
        range("fdi.boundary_rad_s", self.boundary_rad_s, 1e-12..=1e3)?;
        range("fdi.window_s", self.window_s, 1e-3..=1e3)?;
        range("fdi.confirmation_s", self.confirmation_s, 0.0..=1e4)?;
        range("fdi.sigmas", self.sigmas, 1.0..=100.0)?;
        range("fdi.disturbance_nm", self.disturbance_nm, 0.0..=1e6)?;
        range("fdi.torque_tolerance", self.torque_tolerance, 0.0..=0.9)?;
        range("fdi.thrust_offset_m", self.thrust_offset_m, 0.0..=100.0)?;
        range("fdi.recovered_deg", self.recovered_deg, 1e-4..=90.0)
    }
}
