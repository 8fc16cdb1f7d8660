use nalgebra::{Matrix6, UnitQuaternion, Vector3};

use crate::OrbitState;

/// What navigation believes. A part is `None` while it is unknown.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Estimate {
    /// The time of this step.
    pub t_s: f64,
    /// Position and velocity at `orbit_t_s`.
    pub orbit: Option<OrbitState>,
    /// When `orbit` holds. A navigator may let it lag `t_s` during a coast.
    pub orbit_t_s: f64,
    /// The covariance of `orbit`, in km and km/s; zero when it is taken as exact.
    pub orbit_covariance: Matrix6<f64>,
    /// Attitude.
    pub inertial_from_body: Option<UnitQuaternion<f64>>,
    /// The largest standard deviation of the attitude about any axis.
    pub attitude_sigma_rad: f64,
    /// Body rate, without the gyro's bias.
    pub rate_body_rad_s: Option<Vector3<f64>>,
    /// The unit vector to the Sun.
    pub sun_body: Option<Vector3<f64>>,
    /// The magnetic field.
    pub field_body_t: Option<Vector3<f64>>,
    /// The non-gravitational acceleration over the last step, without the accelerometer's bias.
    pub specific_force_body_m_s2: Option<Vector3<f64>>,
    /// The largest standard deviation, on any axis, of the bias that is left in that acceleration.
    pub accelerometer_bias_sigma_m_s2: f64,
    /// Which gyro the rate comes from, counted from 0.
    pub gyro_in_use: Option<usize>,
    /// Which star tracker the attitude last came from.
    pub star_tracker_in_use: Option<usize>,
}
