//! SO(3) and SE(3) against SciPy's matrix exponential, and against their own definitions.

use std::f64::consts::PI;

use halokeep::geometry::{se3, so3};
use halokeep_tests::{differences, table};
use nalgebra::{Matrix3x4, Matrix6, UnitQuaternion, Vector3, Vector6};

/// Twists from 0 to π − 1e-7, with the top rows of their exponential and its adjoint.
fn oracle() -> Vec<(se3::Twist, Matrix3x4<f64>, Matrix6<f64>)> {
    let rows = table("se3.csv");
    assert_eq!(rows.len(), 48);
    let read = |row: &std::collections::HashMap<String, String>| {
        let number = |name: String| row[&name].parse::<f64>().unwrap();
        let twist = Vector6::from_fn(|i, _| {
            number(format!(
                "{}_{}",
                ["phi", "rho"][i / 3],
                ["x", "y", "z"][i % 3]
            ))
        });
        (
            twist,
            Matrix3x4::from_fn(|i, j| number(format!("t{i}{j}"))),
            Matrix6::from_fn(|i, j| number(format!("ad{i}{j}"))),
        )
    };
    rows.iter().map(read).collect()
}

#[test]
fn exp_log_and_adjoint_match_scipy_to_1e_12() {
    for (twist, top_rows, adjoint) in oracle() {
        let pose = se3::exp(&twist);
        assert!(
            (pose.to_homogeneous().fixed_rows::<3>(0) - top_rows).amax() < 1e-12,
            "{twist}"
        );
        assert!((se3::adjoint(&pose) - adjoint).amax() < 1e-12, "{twist}");
        assert!((se3::log(&pose) - twist).amax() < 1e-12, "{twist}");
        assert!((se3::ad(&twist).exp() - adjoint).amax() < 1e-12, "{twist}");
    }
}

#[test]
fn the_left_jacobian_matches_finite_differences_and_its_inverse() {
    for (twist, ..) in oracle() {
        let back = se3::exp(&twist).inverse();
        let numerical = differences(
            |step| se3::log(&(se3::exp(&(twist + step)) * back)),
            &Vector6::repeat(1e-5),
        );
        let jacobian = se3::left_jacobian(&twist);
        assert!((jacobian - numerical).amax() < 1e-8, "{twist}");
        assert!(
            (jacobian * se3::left_jacobian_inverse(&twist) - Matrix6::identity()).amax() < 1e-12,
            "{twist}"
        );
    }
}

#[test]
fn the_coadjoint_gives_eulers_and_newtons_terms() {
    let (rate, velocity) = (Vector3::new(0.1, -0.2, 0.3), Vector3::new(4.0, 5.0, -6.0));
    let (spin, momentum) = (
        rate.component_mul(&Vector3::new(1.0, 2.0, 2.5)),
        velocity * 7.0,
    );
    let terms = se3::coadjoint(&se3::twist(&rate, &velocity)) * se3::twist(&spin, &momentum);
    assert!((terms - se3::twist(&-rate.cross(&spin), &-rate.cross(&momentum))).amax() < 1e-12);
}

#[test]
fn the_logarithm_keeps_tiny_angles_and_does_not_unwind() {
    let axis = Vector3::new(1.0, -2.0, 2.0) / 3.0;
    for angle in [1e-300, 1e-9, 1e-4, 2.1e-4, 1.0, PI - 1e-12] {
        let rotation = so3::exp(&(axis * angle));
        let negated = UnitQuaternion::new_unchecked(-rotation.into_inner());
        assert!(
            (so3::log(&rotation) / angle - axis).amax() < 1e-14,
            "{angle}"
        );
        assert_eq!(so3::log(&negated), so3::log(&rotation));
    }
    let half_turn =
        |sign: f64| UnitQuaternion::new_unchecked(nalgebra::Quaternion::from_imag(axis * sign));
    assert_eq!(so3::log(&half_turn(1.0)), so3::log(&half_turn(-1.0)));
    let past = axis * (PI + 0.1);
    assert!((so3::log_near(&so3::exp(&past), &(axis * 3.0)) - past).amax() < 1e-14);
}

#[test]
fn the_rotation_between_two_directions_joins_them() {
    let from = Vector3::new(0.0, 3.0, 4.0);
    for to in [from, -from, Vector3::x(), -from + Vector3::x() * 1e-9] {
        assert!(
            (so3::between(&from, &to) * from.normalize() - to.normalize()).norm() < 1e-9,
            "{to}"
        );
    }
}
