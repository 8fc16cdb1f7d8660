//! The least-squares fit of a whole recording.

use nalgebra::{Matrix4, Vector3, Vector4};

use super::{Calibration, Information, Parameters, UNIT_T, bias_sigma_t, prior, sensitivity};

/// Nine parameters, and a few more samples to judge them by.
const MIN_SAMPLES: usize = 12;

/// One reading, with the strength that a field model gives for its time and place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldSample {
    /// The reading.
    pub measured_t: Vector3<f64>,
    /// The length of the model's field.
    pub strength_t: f64,
}

/// A calibration and how well it fits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The result.
    pub calibration: Calibration,
    /// The RMS error of the field's strength without it.
    pub rms_before_t: f64,
    /// The same with it.
    pub rms_after_t: f64,
    /// The bias's standard deviation, if the residuals are independent. It is large along an axis
    /// that the field never swept.
    pub bias_sigma_t: Vector3<f64>,
}

/// Why a recording gives no calibration.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// Too short.
    #[error("{0} samples cannot fix nine parameters; at least {MIN_SAMPLES} are needed")]
    TooFew(usize),
    /// The sample at this place, from 0, is unusable.
    #[error("sample {} is not finite, or its model strength is not positive", .0 + 1)]
    NotFinite(usize),
    /// The readings do not trace enough of a sphere.
    #[error(
        "the readings do not sweep enough directions to tell the bias from the field; record a turn about two axes or a whole orbit"
    )]
    Unobservable,
    /// The readings are not the size of the model's field.
    #[error(
        "the readings sweep a sphere {0:.3e} times the size of the model's field; check their unit"
    )]
    WrongScale(f64),
}

/// Minimises Σ (‖(I + D) measured − bias‖ − strength)².
pub fn fit(samples: &[FieldSample]) -> Result<Fit, CalibrationError> {
    if samples.len() < MIN_SAMPLES {
        return Err(CalibrationError::TooFew(samples.len()));
    }
    let usable =
        |s: &FieldSample| (s.measured_t.norm() + s.strength_t).is_finite() && s.strength_t > 0.0;
    if let Some(index) = samples.iter().position(|sample| !usable(sample)) {
        return Err(CalibrationError::NotFinite(index));
    }
    let mut parameters = sphere(samples)?;
    let mut covariance = Information::zeros();
    // Loose enough to leave a well-swept fit alone; it settles what a poor sweep leaves free.
    let prior = prior(100.0 * UNIT_T, 0.3);
    for _ in 0..100 {
        let calibration = Calibration::of(&parameters);
        let variance = mean_square(samples, &calibration).max(1e-14);
        let (mut information, mut gradient) = (prior * variance, prior * parameters * variance);
        for sample in samples {
            let field = calibration.apply(&sample.measured_t) / UNIT_T;
            let along = field.try_normalize(0.0).unwrap_or_default();
            let row = sensitivity(&along, &(sample.measured_t / UNIT_T));
            information += row * row.transpose();
            gradient += row * (field.norm() - sample.strength_t / UNIT_T);
        }
        let factor = information
            .cholesky()
            .ok_or(CalibrationError::Unobservable)?;
        covariance = factor.inverse() * variance;
        let cost = |p: &Parameters| {
            mean_square(samples, &Calibration::of(p)) * samples.len() as f64
                + p.dot(&(prior * p)) * variance
        };
        let (now, mut step) = (cost(&parameters), factor.solve(&gradient));
        while step.norm() > 1e-10 && step.norm().is_finite() && cost(&(parameters - step)) >= now {
            step *= 0.5;
        }
        parameters -= step;
        if step.norm() <= 1e-10 {
            break;
        }
    }
    let (calibration, bias_sigma_t) = (Calibration::of(&parameters), bias_sigma_t(&covariance));
    // A matrix near zero "fits" a steady field strength with the bias alone.
    let sound = calibration.matrix.symmetric_part().determinant() > 0.05;
    if !(sound && bias_sigma_t.norm() < UNIT_T) {
        return Err(CalibrationError::Unobservable);
    }
    let rms_t = |calibration| libm::sqrt(mean_square(samples, calibration)) * UNIT_T;
    Ok(Fit {
        calibration,
        rms_before_t: rms_t(&Calibration::default()),
        rms_after_t: rms_t(&calibration),
        bias_sigma_t,
    })
}

fn mean_square(samples: &[FieldSample], calibration: &Calibration) -> f64 {
    let error = |s: &FieldSample| (calibration.apply(&s.measured_t).norm() - s.strength_t) / UNIT_T;
    samples.iter().map(|s| error(s) * error(s)).sum::<f64>() / samples.len() as f64
}

/// A first guess that needs none: ‖m − b‖² = k B² is linear in b and ‖b‖², for k = 1.
fn sphere(samples: &[FieldSample]) -> Result<Parameters, CalibrationError> {
    let count = samples.len() as f64;
    let mean_t = samples.iter().map(|s| s.measured_t).sum::<Vector3<f64>>() / count;
    let spread_t = libm::sqrt(
        samples
            .iter()
            .map(|s| (s.measured_t - mean_t).norm_squared())
            .sum::<f64>()
            / count,
    );
    let strength_t = samples.iter().map(|s| s.strength_t).sum::<f64>() / count;
    if spread_t <= 1e-9 * mean_t.norm() {
        return Err(CalibrationError::Unobservable);
    }
    let centre = |model_weight: f64| {
        let (mut normal, mut right) = (Matrix4::zeros(), Vector4::zeros());
        for sample in samples {
            let m = (sample.measured_t - mean_t) / spread_t;
            let (row, strength) = ((m * 2.0).push(1.0), sample.strength_t / spread_t);
            normal += row * row.transpose();
            right += row * (m.norm_squared() - model_weight * strength * strength);
        }
        let factor = (normal + Matrix4::identity() * (1e-12 * count)).cholesky();
        factor
            .map(|factor| factor.solve(&right))
            .ok_or(CalibrationError::Unobservable)
    };
    // Without the model, the same fit gives the readings' own radius.
    let free = centre(0.0)?;
    let scale = libm::sqrt(free.xyz().norm_squared() + free.w) * spread_t / strength_t;
    if !(0.25..4.0).contains(&scale) {
        let swept =
            spread_t > 1e-3 * mean_t.norm() && (scale > 1.0 || mean_t.norm() < 0.25 * strength_t);
        return Err(if swept {
            CalibrationError::WrongScale(scale)
        } else {
            CalibrationError::Unobservable
        });
    }
    let bias = (mean_t + centre(1.0)?.xyz() * spread_t) / UNIT_T;
    Ok(Parameters::from_fn(
        |k, _| if k < 3 { bias[k] } else { 0.0 },
    ))
}
