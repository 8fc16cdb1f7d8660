//! Both calibrations against a sensor whose errors are known.

use halokeep_aods::calibration::{Calibration, CalibrationError, FieldSample, Sequential, fit};
use nalgebra::{Matrix3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

fn truth(bias_t: f64) -> Calibration {
    Calibration {
        matrix: Matrix3::new(1.04, 0.01, -0.02, 0.01, 0.97, 0.015, -0.02, 0.015, 1.02),
        bias_t: Vector3::new(1.0, -0.3, 0.5) * bias_t,
    }
}

/// A tumble through a field of 25 to 45 µT, read with 100 nT of noise.
fn tumble(truth: &Calibration, count: usize) -> Vec<FieldSample> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sample = |k| {
        let t = k as f64;
        let strength_t = 35e-6 + 10e-6 * (t / 400.0).sin();
        let (tilt, turn) = (t / 170.0, t / 23.0);
        let field =
            Vector3::new(tilt.sin() * turn.cos(), tilt.sin() * turn.sin(), tilt.cos()) * strength_t;
        let noise = Vector3::from_fn(|_, _| rng.sample::<f64, _>(StandardNormal)) * 1e-7;
        let measured_t = truth.matrix.try_inverse().unwrap() * (field + truth.bias_t) + noise;
        FieldSample {
            measured_t,
            strength_t,
        }
    };
    (0..count).map(sample).collect()
}

#[test]
fn the_batch_fit_finds_a_bias_small_or_far_larger_than_the_field() {
    for truth in [0.0, 2e-6, 120e-6].map(truth) {
        let found = fit(&tumble(&truth, 3_000)).unwrap();
        let error_t = found.calibration.bias_t - truth.bias_t;
        assert!(error_t.component_div(&found.bias_sigma_t).amax() < 4.0 && error_t.norm() < 1e-7);
        assert!((found.calibration.matrix - truth.matrix).amax() < 1e-3);
        assert!((found.rms_after_t / 1e-7 - 1.0).abs() < 0.05);
    }
}

#[test]
fn recordings_that_cannot_be_fitted_say_why() {
    let good = tumble(&truth(2e-6), 3_000);
    let scaled = |gain: f64| {
        good.iter()
            .map(|s| FieldSample {
                measured_t: s.measured_t * gain,
                ..*s
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(fit(&good[..5]), Err(CalibrationError::TooFew(5)));
    assert_eq!(fit(&[good[0]; 50]), Err(CalibrationError::Unobservable));
    assert_eq!(fit(&scaled(f64::NAN)), Err(CalibrationError::NotFinite(0)));
    for gain in [1e-2, 10.0] {
        assert!(matches!(
            fit(&scaled(gain)),
            Err(CalibrationError::WrongScale(_))
        ));
    }
}

#[test]
fn the_sequential_fit_reaches_the_truth_past_a_nan() {
    let truth = truth(10e-6);
    let mut running = Sequential::new(10e-6, 0.03, 1e-7, 2e-8);
    running.update(1.0, &Vector3::repeat(f64::NAN), 3e-5, None);
    for sample in tumble(&truth, 1_500) {
        running.update(1.0, &sample.measured_t, sample.strength_t, None);
    }
    assert!((running.calibration().bias_t - truth.bias_t).norm() < 4e-8);
    assert!((running.calibration().matrix - truth.matrix).amax() < 2e-3);
}
