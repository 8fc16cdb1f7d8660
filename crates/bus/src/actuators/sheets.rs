//! Data sheets: what both the vehicle and its computer know about an actuator.

use nalgebra::{Unit, Vector3};

/// A reaction wheel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wheel {
    /// Spin axis in the body.
    pub axis: Unit<Vector3<f64>>,
    /// Rotor inertia about that axis.
    pub rotor_inertia_kg_m2: f64,
    /// Largest motor torque.
    pub max_torque_nm: f64,
    /// Largest rotor speed.
    pub max_speed_rad_s: f64,
    /// The tachometer reads zero at or below this speed (Carrara, eq. 10).
    pub dead_band_rad_s: f64,
    /// Standard deviation of one tachometer reading.
    pub speed_noise_rad_s: f64,
}

impl Wheel {
    /// A wheel with a perfect tachometer.
    pub fn new(
        axis: Unit<Vector3<f64>>,
        rotor_inertia_kg_m2: f64,
        max_torque_nm: f64,
        max_speed_rad_s: f64,
    ) -> Self {
        Self {
            axis,
            rotor_inertia_kg_m2,
            max_torque_nm,
            max_speed_rad_s,
            dead_band_rad_s: 0.0,
            speed_noise_rad_s: 0.0,
        }
    }

    /// Momentum at the largest speed.
    pub fn max_momentum_nms(&self) -> f64 {
        self.rotor_inertia_kg_m2 * self.max_speed_rad_s
    }

    /// The part of `torque_nm` that the motor can hold for `step_s` from `speed_rad_s`.
    pub fn feasible_torque_nm(&self, torque_nm: f64, speed_rad_s: f64, step_s: f64) -> f64 {
        let per_speed = self.rotor_inertia_kg_m2 / step_s;
        let up = (self.max_speed_rad_s - speed_rad_s).max(0.0) * per_speed;
        let down = (self.max_speed_rad_s + speed_rad_s).max(0.0) * per_speed;
        torque_nm
            .min(up.min(self.max_torque_nm))
            .max(-down.min(self.max_torque_nm))
    }
}

/// A magnetic torque coil.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Magnetorquer {
    /// Dipole axis in the body.
    pub axis: Unit<Vector3<f64>>,
    /// Largest dipole.
    pub max_dipole_a_m2: f64,
}

impl Magnetorquer {
    /// A coil along `axis`.
    pub fn new(axis: Unit<Vector3<f64>>, max_dipole_a_m2: f64) -> Self {
        Self {
            axis,
            max_dipole_a_m2,
        }
    }
}
