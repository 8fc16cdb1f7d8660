use nalgebra::{Matrix3x6, Vector3};

use crate::{Body, Gravity, OrbitState};

/// The astronomical unit (IAU 2012).
pub const ASTRONOMICAL_UNIT_KM: f64 = 149_597_870.7;

const SUN: Body = Body {
    name: "Sun",
    position_km: Vector3::new(0.0, 0.0, 0.0),
    gm_km3_s2: 1.327_124_400_412_794e11,
    radius_km: 695_700.0,
};

/// The Sun alone, at the origin of an inertial frame: for attitude studies in deep space.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolarOrbit;

impl SolarOrbit {
    /// A circular orbit in the x-y plane, starting where the Sun lies along +x.
    pub fn circular(radius_km: f64) -> OrbitState {
        OrbitState {
            position_km: Vector3::new(-radius_km, 0.0, 0.0),
            velocity_km_s: Vector3::new(0.0, -(SUN.gm_km3_s2 / radius_km).sqrt(), 0.0),
        }
    }
}

impl Gravity for SolarOrbit {
    fn acceleration_km_s2(&self, _t_s: f64, state: &OrbitState) -> Vector3<f64> {
        SUN.acceleration_km_s2(&state.position_km)
    }

    fn acceleration_jacobian(&self, _t_s: f64, state: &OrbitState) -> Matrix3x6<f64> {
        let mut jacobian = Matrix3x6::zeros();
        jacobian
            .fixed_columns_mut::<3>(0)
            .copy_from(&SUN.gradient_per_s2(&state.position_km));
        jacobian
    }

    fn primary(&self, _t_s: f64) -> Body {
        SUN
    }

    fn secondary(&self, _t_s: f64) -> Option<Body> {
        None
    }

    fn sun_position_km(&self, _t_s: f64) -> Vector3<f64> {
        SUN.position_km
    }
}
