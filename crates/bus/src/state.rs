use nalgebra::{Vector3, Vector6};

/// Position and velocity in a gravity model's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OrbitState {
    /// Position.
    pub position_km: Vector3<f64>,
    /// Velocity, as seen from that frame.
    pub velocity_km_s: Vector3<f64>,
}

impl OrbitState {
    /// From (km, km/s).
    #[inline]
    pub fn from_vector(vector: &Vector6<f64>) -> Self {
        Self {
            position_km: vector.fixed_rows::<3>(0).into(),
            velocity_km_s: vector.fixed_rows::<3>(3).into(),
        }
    }

    /// As (km, km/s).
    #[inline]
    pub fn to_vector(&self) -> Vector6<f64> {
        let (r, v) = (self.position_km, self.velocity_km_s);
        Vector6::new(r.x, r.y, r.z, v.x, v.y, v.z)
    }

    /// The state just after a velocity jump.
    #[inline]
    #[must_use]
    pub fn kicked(&self, delta_v_m_s: &Vector3<f64>) -> Self {
        Self {
            velocity_km_s: self.velocity_km_s + delta_v_m_s * 1e-3,
            ..*self
        }
    }
}
