//! The sections that every scenario has.

use nalgebra::{Matrix3, Vector3};
use serde::{Deserialize, Serialize};

/// `[solar_orbit]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SolarOrbitSettings {
    /// The orbit's radius. The Sun starts along inertial +x.
    pub distance_au: f64,
}

/// `[duration]`: exactly one of its keys.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DurationSettings {
    /// Revolutions of the three-body orbit.
    pub revolutions: Option<f64>,
    /// Days of 86,400 s.
    pub days: Option<f64>,
    /// Seconds.
    pub seconds: Option<f64>,
}

/// An inertia, as principal moments or a full tensor.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(
    untagged,
    expecting = "an inertia is three principal moments, or three rows of three numbers"
)]
pub enum Inertia {
    /// The diagonal.
    Principal([f64; 3]),
    /// The rows.
    Tensor([[f64; 3]; 3]),
}

impl Inertia {
    /// The tensor.
    pub fn matrix(&self) -> Matrix3<f64> {
        match *self {
            Self::Principal(moments) => Matrix3::from_diagonal(&Vector3::from(moments)),
            Self::Tensor(rows) => Matrix3::from(rows).transpose(),
        }
    }
}

/// `[vehicle]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct VehicleSettings {
    /// The mass at the start.
    pub mass_kg: f64,
    /// The inertia in body axes. Without it, attitude is not modelled.
    pub inertia_kg_m2: Option<Inertia>,
    /// The greatest force.
    pub max_thrust_n: Option<f64>,
    /// The greatest torque of the ideal thrusters.
    pub max_torque_nm: Option<f64>,
    /// Whether thrusters are fixed along three axes: limits then hold per axis, and fuel is the 1-norm.
    pub per_axis: bool,
    /// Whether the gravity gradient turns the body.
    pub gravity_gradient: bool,
}

impl Default for VehicleSettings {
    fn default() -> Self {
        Self {
            mass_kg: 1000.0,
            inertia_kg_m2: None,
            max_thrust_n: None,
            max_torque_nm: None,
            per_axis: false,
            gravity_gradient: true,
        }
    }
}

/// What the reference attitude is fixed to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReferenceAttitude {
    /// The synodic axes; the inertial ones around a single body.
    #[default]
    Synodic,
    /// The inertial axes.
    Inertial,
    /// Axis x points at the Earth.
    Earth,
    /// Axis x points at the Moon.
    Moon,
    /// Axis x points at the Sun.
    Sun,
    /// The axes of a drag-free constellation's laser links.
    Constellation,
}

/// `[reference]`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReferenceSettings {
    /// The frame to hold.
    pub attitude: ReferenceAttitude,
    /// The body's rotation vector from that frame.
    pub offset_deg: [f64; 3],
}

/// `[initial]`: errors against the reference.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct InitialSettings {
    /// In synodic axes.
    pub position_error_km: [f64; 3],
    /// In synodic axes.
    pub velocity_error_m_s: [f64; 3],
    /// A rotation vector in the reference attitude's axes.
    pub attitude_error_deg: [f64; 3],
    /// In body axes.
    pub rate_error_deg_s: [f64; 3],
}

/// `[disturbances]`: one standard deviation per axis, held over each interval.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DisturbanceSettings {
    /// Acceleration.
    pub acceleration_m_s2: f64,
    /// Torque.
    pub torque_nm: f64,
    /// The time between draws.
    pub interval_s: f64,
}

impl Default for DisturbanceSettings {
    fn default() -> Self {
        Self {
            acceleration_m_s2: 0.0,
            torque_nm: 0.0,
            interval_s: 3600.0,
        }
    }
}

/// `[errors]`: Gaussian, each as three standard deviations.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ErrorSettings {
    /// Insertion position, per axis.
    pub insertion_3sigma_km: f64,
    /// Insertion velocity, per axis.
    pub insertion_3sigma_m_s: f64,
    /// A burn's length, in proportion.
    pub execution_3sigma_percent: f64,
    /// A burn's length, besides.
    pub execution_3sigma_m_s: f64,
    /// A burn's direction, about each axis across it.
    pub execution_3sigma_deg: f64,
    /// The length of a kick at each perilune, whose direction is uniform.
    pub desaturation_3sigma_m_s: f64,
    /// The chance that a burn does not fire.
    pub missed_burn_probability: f64,
}

/// Where the computer's estimate comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NavigationKind {
    /// A perfect sensor of the whole state.
    #[default]
    Truth,
    /// The same with Gaussian errors, and an orbit fix only before each decision.
    Gaussian,
    /// Physical sensors and the fault-tolerant estimators.
    Aods,
}

/// `[navigation]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NavigationSettings {
    /// Where the estimate comes from. The other keys apply to `gaussian`.
    pub kind: NavigationKind,
    /// A fix's position error per axis.
    pub position_3sigma_km: f64,
    /// A fix's velocity error per axis.
    pub velocity_3sigma_m_s: f64,
    /// The attitude error per axis.
    pub attitude_3sigma_deg: f64,
    /// The rate error per axis.
    pub rate_3sigma_deg_s: f64,
    /// Whether a Kalman filter carries fixes forward.
    pub filter: bool,
    /// White acceleration noise that the filter allows for, beyond the scenario's stated errors.
    pub process_noise_m2_s3: f64,
}

impl Default for NavigationSettings {
    fn default() -> Self {
        Self {
            kind: NavigationKind::Truth,
            position_3sigma_km: 1.5,
            velocity_3sigma_m_s: 0.008,
            attitude_3sigma_deg: 0.0,
            rate_3sigma_deg_s: 0.0,
            filter: true,
            process_noise_m2_s3: 0.0,
        }
    }
}

/// `[simulation]`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulationSettings {
    /// The computer's fixed rate. Without it, the loop jumps from one decision to the next.
    pub rate_hz: Option<f64>,
    /// The time between rows of `trajectory.csv`.
    pub record_interval_s: Option<f64>,
    /// The position error at which the vehicle counts as lost.
    pub lost_km: Option<f64>,
}
