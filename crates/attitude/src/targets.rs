//! What to point at, and a rate to damp when no gyro gives one.

use halokeep_bus::AttitudeTarget;
use nalgebra::{Matrix3, Rotation3, Unit, UnitQuaternion, Vector3};

/// How the body sits in the local orbital frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalFrame {
    nadir: Vector3<f64>,
    forward: Vector3<f64>,
}

impl LocalFrame {
    /// From the body axes that face down and along the track; `None` if they are parallel.
    pub fn new(nadir: Vector3<f64>, forward: Vector3<f64>) -> Option<Self> {
        let nadir = nadir.try_normalize(0.0)?;
        let forward = forward.try_normalize(0.0)?;
        let forward = (forward - nadir * nadir.dot(&forward)).try_normalize(1e-6)?;
        Some(Self { nadir, forward })
    }

    /// The body axis that faces down.
    pub fn nadir(&self) -> Vector3<f64> {
        self.nadir
    }

    /// The body axis that faces along the track.
    pub fn forward(&self) -> Vector3<f64> {
        self.forward
    }

    /// The attitude for an inertial position and velocity against the central body, in any one
    /// unit of length; `None` if they are parallel.
    pub fn target(&self, position: &Vector3<f64>, velocity: &Vector3<f64>) -> Option<AttitudeTarget> {
        let momentum = position.cross(velocity);
        let normal = momentum.try_normalize(0.0)?;
        let up = position.normalize();
        let inertial = Matrix3::from_columns(&[up, normal.cross(&up), normal]);
        let normal_body = self.forward.cross(&self.nadir);
        let body = Matrix3::from_columns(&[-self.nadir, self.forward, normal_body]);
        // ḟ = h/r², f̈ = −2 ḟ ṙ/r
        let rate = momentum.norm() / position.norm_squared();
        let acceleration = -2.0 * rate * position.dot(velocity) / position.norm_squared();
        Some(AttitudeTarget {
            inertial_from_body: UnitQuaternion::from_rotation_matrix(
                &Rotation3::from_matrix_unchecked(inertial * body.transpose()),
            ),
            rate_body_rad_s: normal_body * rate,
            acceleration_body_rad_s2: normal_body * acceleration,
        })
    }
}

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
