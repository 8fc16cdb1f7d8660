//! Rotations, as Hamilton unit quaternions and rotation vectors in radians.

use nalgebra::{Matrix3, Quaternion, UnitQuaternion, Vector3};

use crate::series::coefficient;

/// The cross-product matrix: `hat(a) * b` is a × b.
#[inline]
pub fn hat(vector: &Vector3<f64>) -> Matrix3<f64> {
    vector.cross_matrix()
}

/// The rotation by ‖φ‖ about φ.
#[inline]
pub fn exp(rotation_rad: &Vector3<f64>) -> UnitQuaternion<f64> {
    let half = 0.5 * rotation_rad.norm();
    // Filters call this every tick with tiny angles, where two terms are exact to rounding.
    let (sinc, cos) = if half < 1e-4 {
        (1.0 - half * half / 6.0, 1.0 - half * half / 2.0)
    } else {
        let (sin, cos) = libm::sincos(half);
        (sin / half, cos)
    };
    UnitQuaternion::new_unchecked(Quaternion::from_parts(cos, rotation_rad * (0.5 * sinc)))
}

/// The rotation vector, the short way round: q and −q give the same one, of length at most π.
#[inline]
pub fn log(rotation: &UnitQuaternion<f64>) -> Vector3<f64> {
    let (vector, sin_half) = (rotation.imag(), rotation.imag().norm());
    // At exactly 180° both ways are equally short; the largest component settles it.
    let negative = rotation.w < 0.0 || (rotation.w == 0.0 && vector[vector.iamax()] < 0.0);
    let gain = if sin_half < 1e-4 {
        2.0 + sin_half * sin_half / 3.0
    } else {
        2.0 * libm::atan2(sin_half, rotation.w.abs()) / sin_half
    };
    vector * if negative { -gain } else { gain }
}

/// The logarithm nearest to `previous_rad`, which keeps a path continuous through 180°.
pub fn log_near(rotation: &UnitQuaternion<f64>, previous_rad: &Vector3<f64>) -> Vector3<f64> {
    let short = log(rotation);
    let angle = short.norm();
    // The long way nears 2π, where the chart is singular; under 135° it is never the right choice.
    if angle < 0.75 * core::f64::consts::PI {
        return short;
    }
    let long = short * (1.0 - core::f64::consts::TAU / angle);
    if (long - previous_rad).norm() < (short - previous_rad).norm() {
        long
    } else {
        short
    }
}

/// The left Jacobian: exp(φ + δ) ≈ exp(J δ) exp(φ). The right one is that of −φ.
pub fn left_jacobian(rotation_rad: &Vector3<f64>) -> Matrix3<f64> {
    let (angle, cross) = (rotation_rad.norm(), hat(rotation_rad));
    // J = I + (1 − cos θ)/θ² φ^ + (θ − sin θ)/θ³ φ^²
    Matrix3::identity() + cross * coefficient(2, angle) + cross * cross * coefficient(3, angle)
}

/// The inverse of [`left_jacobian`]; singular at 2π only.
pub fn left_jacobian_inverse(rotation_rad: &Vector3<f64>) -> Matrix3<f64> {
    let (angle, cross) = (rotation_rad.norm(), hat(rotation_rad));
    // (1 − (θ/2) cot(θ/2))/θ², in a form that is finite at both 0 and π.
    let gain =
        (coefficient(3, angle) - 2.0 * coefficient(4, angle)) / (2.0 * coefficient(2, angle));
    Matrix3::identity() - cross * 0.5 + cross * cross * gain
}

/// The shortest rotation that takes the direction `from` to the direction `to`.
///
/// Opposite directions give a half turn about some perpendicular; a zero vector gives no rotation.
pub fn between(from: &Vector3<f64>, to: &Vector3<f64>) -> UnitQuaternion<f64> {
    let (cross, dot) = (from.cross(to), from.dot(to));
    let axis = if cross.norm() > 1e-12 * dot.abs() || dot >= 0.0 {
        cross
    } else {
        from.cross(&Vector3::ith(from.iamin(), 1.0))
    };
    match axis.try_normalize(0.0) {
        Some(axis) => exp(&(axis * libm::atan2(cross.norm(), dot))),
        None => UnitQuaternion::identity(),
    }
}
