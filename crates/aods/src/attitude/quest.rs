//! Wahba's problem by Shuster's QUEST.

use halokeep_geometry::so3;
use nalgebra::{Matrix3, Matrix4, Quaternion, UnitQuaternion, Vector3};

/// One direction, as a model gives it and as the vehicle sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    /// The unit vector in the reference frame.
    pub reference: Vector3<f64>,
    /// The unit vector in the body.
    pub body: Vector3<f64>,
    /// The inverse of its variance as an angle. Eq. 23 would compare teslas with pure numbers.
    pub weight: f64,
}

/// The `reference_from_body` that fits best, or `None` if the directions are parallel or not finite.
pub fn quest(sightings: &[Sighting]) -> Option<UnitQuaternion<f64>> {
    let total: f64 = sightings.iter().map(|sighting| sighting.weight).sum();
    let profile: Matrix3<f64> = sightings
        .iter()
        .map(|s| s.reference * s.body.transpose() * (s.weight / total))
        .sum();
    let mut davenport = Matrix4::from_element(profile.trace());
    let (symmetric, skew) = (profile + profile.transpose(), profile - profile.transpose());
    let twist = Vector3::new(skew.m32, skew.m13, skew.m21);
    davenport
        .fixed_view_mut::<3, 3>(0, 0)
        .copy_from(&(symmetric - Matrix3::identity() * profile.trace()));
    davenport.fixed_view_mut::<3, 1>(0, 3).copy_from(&twist);
    davenport
        .fixed_view_mut::<1, 3>(3, 0)
        .copy_from(&twist.transpose());

    // Newton's method on det(λI − K) from λ = 1, whose step is 1/tr (λI − K)⁻¹. Working with the
    // factored matrix and not the expanded quartic keeps the digits that a near-double root costs.
    let (mut root, mut resolvent) = (1.0 + 1e-14, None);
    for _ in 0..100 {
        let Some(factor) = (Matrix4::identity() * root - davenport).cholesky() else {
            break;
        };
        let inverse = resolvent.insert(factor.inverse());
        let step = 1.0 / inverse.trace();
        if step.is_nan() || step < 2e-14 {
            break;
        }
        root -= step * (1.0 - 1e-9);
    }
    // Every column is then along the quaternion. The textbook takes the last, which vanishes at
    // 180°; taking the largest is Shuster's method of sequential rotations.
    let resolvent = resolvent?;
    let column = resolvent * resolvent.column(resolvent.diagonal().imax());
    let attitude = UnitQuaternion::new_normalize(Quaternion::from_vector(column));

    // The loss's curvature about the solution says whether every axis is held.
    let aligned = attitude.to_rotation_matrix().matrix().tr_mul(&profile);
    let curvature = Matrix3::identity() * aligned.trace() - aligned.symmetric_part();
    let slope = aligned - aligned.transpose();
    let last_step = curvature
        .cholesky()?
        .solve(&Vector3::new(slope.m32, slope.m13, slope.m21));
    (curvature.determinant() > 1e-14 && last_step.sum().is_finite())
        .then(|| attitude * so3::exp(&last_step))
}
