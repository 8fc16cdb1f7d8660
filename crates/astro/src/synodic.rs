use nalgebra::{UnitQuaternion, Vector3};

use crate::OrbitState;

/// The barycentric synodic frame at one instant, seen from a gravity model's frame.
/// The default is the model's frame itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SynodicFrame {
    /// Its axes.
    pub model_from_synodic: UnitQuaternion<f64>,
    /// The barycentre.
    pub origin: OrbitState,
    /// Its rate against the model's frame, in the model's axes.
    pub rate_model_rad_s: Vector3<f64>,
}

impl SynodicFrame {
    /// A model state, seen from this frame.
    pub fn to_synodic(&self, state: &OrbitState) -> OrbitState {
        let position_km = state.position_km - self.origin.position_km;
        let velocity_km_s = state.velocity_km_s
            - self.origin.velocity_km_s
            - self.rate_model_rad_s.cross(&position_km);
        let synodic_from_model = self.model_from_synodic.inverse();
        OrbitState {
            position_km: synodic_from_model * position_km,
            velocity_km_s: synodic_from_model * velocity_km_s,
        }
    }

    /// The inverse of [`to_synodic`](Self::to_synodic).
    pub fn to_model(&self, state: &OrbitState) -> OrbitState {
        let position_km = self.model_from_synodic * state.position_km;
        let velocity_km_s = self.model_from_synodic * state.velocity_km_s
            + self.rate_model_rad_s.cross(&position_km);
        OrbitState {
            position_km: position_km + self.origin.position_km,
            velocity_km_s: velocity_km_s + self.origin.velocity_km_s,
        }
    }
}
