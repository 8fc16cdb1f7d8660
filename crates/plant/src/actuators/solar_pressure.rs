//! Solar pressure on a sphere whose centre is not the centre of mass.

use halokeep_astro::ASTRONOMICAL_UNIT_KM;
use halokeep_astro::earth::sunlight;
use halokeep_bus::{Commands, Events};
use nalgebra::Vector3;

use crate::{Device, Loads, Truth};

/// 1361 W/m² over the speed of light.
const PRESSURE_AT_1_AU_PA: f64 = 1361.0 / 299_792_458.0;
/// The Sun's place and the shadows are worked out afresh this often.
const HOLD_S: f64 = 5.0;

/// The cannonball model.
#[derive(Debug)]
pub struct SolarPressure {
    effective_area_m2: f64,
    centre_body_m: Vector3<f64>,
    pushes: bool,
    force_model_n: Vector3<f64>,
    due_s: f64,
}

impl SolarPressure {
    /// `effective_area_m2` is area times reflectivity. Unless it `pushes`, only the torque acts:
    /// that is for gravity models which hold the force themselves.
    pub fn new(effective_area_m2: f64, centre_body_m: Vector3<f64>, pushes: bool) -> Self {
        Self {
            effective_area_m2,
            centre_body_m,
            pushes,
            force_model_n: Vector3::zeros(),
            due_s: 0.0,
        }
    }

    /// The force in full light, at this distance from the Sun.
    pub fn force_n(&self, distance_km: f64) -> f64 {
        PRESSURE_AT_1_AU_PA * self.effective_area_m2 * (ASTRONOMICAL_UNIT_KM / distance_km).powi(2)
    }
}

impl Device for SolarPressure {
    fn act(&mut self, truth: &Truth, _: &Commands, _: f64, loads: &mut Loads, _: &mut Events) {
        if truth.t_s >= self.due_s {
            let (gravity, position_km) = (truth.gravity.as_ref(), &truth.orbit.position_km);
            let from_sun_km = position_km - gravity.sun_position_km(truth.t_s);
            let force_n =
                self.force_n(from_sun_km.norm()) * sunlight(gravity, truth.t_s, position_km);
            (self.force_model_n, self.due_s) =
                (from_sun_km.normalize() * force_n, truth.t_s + HOLD_S);
        }
        let force_n = truth
            .model_from_body
            .inverse_transform_vector(&self.force_model_n);
        loads.torque_body_nm += self.centre_body_m.cross(&force_n);
        if self.pushes {
            loads.force_body_n += force_n;
        }
    }
}
