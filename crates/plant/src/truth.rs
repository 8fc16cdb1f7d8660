use std::sync::Arc;

use halokeep_astro::rigid_body::{BodyState, RigidBody};
use halokeep_astro::{Gravity, OrbitState};
use nalgebra::{UnitQuaternion, Vector3};

/// The vehicle as it really is. Only devices and the recorder see it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Truth {
    /// Time from the start of the run.
    pub t_s: f64,
    /// The gravity model that it flies in.
    pub gravity: Arc<dyn Gravity>,
    /// Its inertia; `None` when attitude is not modelled, and so stays as it began.
    pub body: Option<RigidBody>,
    /// Its mass now.
    pub mass_kg: f64,
    /// Position and velocity in the gravity model's frame.
    pub orbit: OrbitState,
    /// Attitude in that frame.
    pub model_from_body: UnitQuaternion<f64>,
    /// Attitude in the inertial frame.
    pub inertial_from_body: UnitQuaternion<f64>,
    /// Rate against inertial space.
    pub rate_body_rad_s: Vector3<f64>,
    /// The length of the last step; zero at the start.
    pub last_step_s: f64,
    /// The mean non-gravitational acceleration of the centre of mass over the last step, jumps included.
    pub specific_force_body_m_s2: Vector3<f64>,
    /// The mean angular acceleration over the last step, jumps included.
    pub angular_acceleration_body_rad_s2: Vector3<f64>,
}

impl Truth {
    /// A vehicle at t = 0.
    pub fn new(
        gravity: Arc<dyn Gravity>,
        body: Option<RigidBody>,
        mass_kg: f64,
        state: &BodyState,
    ) -> Self {
        Self {
            t_s: 0.0,
            gravity,
            body,
            mass_kg,
            orbit: state.orbit,
            model_from_body: state.model_from_body,
            inertial_from_body: state.model_from_body,
            rate_body_rad_s: state.rate_body_rad_s,
            last_step_s: 0.0,
            specific_force_body_m_s2: Vector3::zeros(),
            angular_acceleration_body_rad_s2: Vector3::zeros(),
        }
    }

    /// Its position, attitude and their rates.
    pub fn state(&self) -> BodyState {
        BodyState {
            orbit: self.orbit,
            model_from_body: self.model_from_body,
            rate_body_rad_s: self.rate_body_rad_s,
        }
    }

    /// The vector from the vehicle to a point of the model's frame, in body axes.
    pub fn offset_body_km(&self, point_km: &Vector3<f64>) -> Vector3<f64> {
        self.model_from_body
            .inverse_transform_vector(&(point_km - self.orbit.position_km))
    }
}
