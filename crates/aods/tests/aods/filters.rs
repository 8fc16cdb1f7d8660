//! The attitude filter against Farrenkopf's closed form, and against its own errors.

use halokeep_aods::{AttitudeFilter, Gain};
use halokeep_geometry::so3;
use nalgebra::{Matrix3, UnitQuaternion, Vector3, Vector6};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

const KALMAN: Gain = Gain::Kalman { gate: f64::MAX };

#[test]
fn the_steady_variance_is_farrenkopfs() {
    // Angle random walk, rate random walk and the tracker's noise, for a step of 1 s.
    let (angle, rate, tracker) = (4e-5_f64, 1e-8_f64, 1.5e-4_f64);
    let still = UnitQuaternion::identity();
    let mut filter = AttitudeFilter::new(still, Matrix3::identity() * 1e-4, 1e-4);
    for _ in 0..50_000 {
        filter.predict(&still, 1.0, angle * angle, rate * rate);
        filter.observe_attitude(&still, &(Matrix3::identity() * tracker * tracker), KALMAN);
    }
    let (u, v) = (rate / tracker, angle / tracker);
    let beta = (u * u * (4.0 + v * v) + u.powi(4) / 12.0).sqrt();
    let sum = u * u / 2.0 + beta;
    let x = -0.5 * (sum + (sum * sum - 4.0 * u * u).sqrt());
    let variance = tracker * tracker * (1.0 - (u / x).powi(2));
    assert!((filter.covariance()[(0, 0)] / variance - 1.0).abs() < 1e-3);
}

/// The mean over 200 seeds of the last error's χ², which has six degrees of freedom.
fn mean_chi_square(
    observe: impl Fn(&mut AttitudeFilter, &UnitQuaternion<f64>, Vector3<f64>, f64),
) -> f64 {
    let run = |seed| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut normal = || Vector3::from_fn(|_, _| rng.sample::<f64, _>(StandardNormal));
        let (mut truth, mut bias_rad_s) = (so3::exp(&(normal() * 0.01)), normal() * 1e-4);
        let mut filter =
            AttitudeFilter::new(UnitQuaternion::identity(), Matrix3::identity() * 1e-4, 1e-4);
        let rate_rad_s = Vector3::new(0.01, -0.02, 0.005);
        for step in 0..300 {
            truth *= so3::exp(&rate_rad_s);
            let measured_rad_s = rate_rad_s + bias_rad_s + normal() * 1e-4;
            filter.predict(
                &so3::exp(&(measured_rad_s - filter.bias_rad_s())),
                1.0,
                1e-8,
                1e-12,
            );
            bias_rad_s += normal() * 1e-6;
            observe(&mut filter, &truth, normal() * 1e-3, f64::from(step));
        }
        let angle_rad = so3::log(&(filter.inertial_from_body().inverse() * truth));
        let error = Vector6::from_iterator(
            angle_rad
                .iter()
                .chain(&(bias_rad_s - filter.bias_rad_s()))
                .copied(),
        );
        error.dot(&filter.covariance().cholesky().unwrap().solve(&error))
    };
    (0..200).map(run).sum::<f64>() / 200.0
}

#[test]
fn the_covariance_is_that_of_the_errors_under_any_gain() {
    let fixed = Gain::Fixed {
        attitude: 0.1,
        bias_per_s: 1e-3,
    };
    let by_attitude = |gain| {
        mean_chi_square(|filter, truth, noise, _| {
            filter.observe_attitude(
                &(truth * so3::exp(&noise)),
                &(Matrix3::identity() * 1e-6),
                gain,
            );
        })
    };
    // One direction that turns slowly, as the field does in eclipse.
    let by_direction = mean_chi_square(|filter, truth, noise, t_s| {
        let inertial = so3::exp(&(Vector3::z() * 2e-3 * t_s)) * Vector3::x();
        let body = (truth.inverse() * inertial + noise).normalize();
        filter.observe_direction(&body, &inertial, 1e-6, KALMAN);
    });
    // The mean of 200 has a standard deviation of 0.245.
    for mean in [by_attitude(KALMAN), by_attitude(fixed), by_direction] {
        assert!((mean - 6.0).abs() < 0.8, "{mean}");
    }
}

#[test]
fn a_nan_or_an_outlier_leaves_the_filter_as_it_was() {
    let noise = Matrix3::identity() * 1e-6;
    let mut filter = AttitudeFilter::new(UnitQuaternion::identity(), noise, 1e-4);
    let (before, gated) = (filter.covariance(), Gain::Kalman { gate: 60.0 });
    assert!(!filter.observe_attitude(&so3::exp(&Vector3::repeat(f64::NAN)), &noise, KALMAN));
    assert!(!filter.observe_attitude(&so3::exp(&Vector3::repeat(0.1)), &noise, gated));
    assert!(!filter.observe_direction(&Vector3::repeat(f64::NAN), &Vector3::x(), 1e-6, KALMAN));
    assert!(filter.covariance() == before && filter.inertial_from_body().angle() == 0.0);
}
