//! A rate to damp when no gyro gives one.

use nalgebra::{Unit, Vector3};

/// The body rate across a fixed direction, from how that direction moves in the body.
///
/// With the Sun it damps Sun pointing; with the magnetic field it gives the B-dot law.
#[derive(Clone, Debug)]
pub struct DirectionRate {
    time_constant_s: f64,
    last: Option<Unit<Vector3<f64>>>,
    rate_rad_s: Vector3<f64>,
}

impl DirectionRate {
    /// Smoothed by a first-order filter.
    pub fn new(time_constant_s: f64) -> Self {
        Self {
            time_constant_s,
            last: None,
            rate_rad_s: Vector3::zeros(),
        }
    }

    /// Takes the direction, `step_s` after the last. It gives a rate from the second sample on.
    pub fn step(&mut self, direction: Option<Vector3<f64>>, step_s: f64) -> Option<Vector3<f64>> {
        let now = direction.and_then(|vector| Unit::try_new(vector, 0.0));
        let (Some(last), Some(now)) = (core::mem::replace(&mut self.last, now), now) else {
            self.rate_rad_s = Vector3::zeros();
            return None;
        };
        // ṡ = −ω × s, so ω⊥ = ṡ × s
        let sample = now.cross(&last) / step_s;
        self.rate_rad_s += (sample - self.rate_rad_s) * (step_s / (self.time_constant_s + step_s));
        Some(self.rate_rad_s)
    }
}
