//! Magnetometer calibration that needs no attitude (Colagrossi and Lavagna, eq. 21).
//!
//! The strength of the field is known from a model wherever the vehicle points. [`fit`] works on a
//! recording, and [`Sequential`] in flight.

mod batch;
mod sequential;

use nalgebra::{Matrix3, SMatrix, SVector, Vector3};

pub use batch::{CalibrationError, FieldSample, Fit, fit};
pub use sequential::{Sequential, SunAngle};

/// b = `matrix` · measured − `bias_t`. The matrix is symmetric, because a rotation changes no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    /// I + D: scale factors and non-orthogonality.
    pub matrix: Matrix3<f64>,
    /// The bias.
    pub bias_t: Vector3<f64>,
}

impl Default for Calibration {
    fn default() -> Self {
        Self::of(&Parameters::zeros())
    }
}

impl Calibration {
    /// The calibrated field.
    #[inline]
    pub fn apply(&self, measured_t: &Vector3<f64>) -> Vector3<f64> {
        self.matrix * measured_t - self.bias_t
    }

    fn of(p: &Parameters) -> Self {
        Self {
            matrix: Matrix3::identity()
                + Matrix3::new(p[3], p[6], p[7], p[6], p[4], p[8], p[7], p[8], p[5]),
            bias_t: p.xyz() * UNIT_T,
        }
    }
}

/// Fields are worked in this unit, which makes all nine parameters of one order.
const UNIT_T: f64 = 4e-5;

/// The bias in [`UNIT_T`], then D₁₁, D₂₂, D₃₃, D₁₂, D₁₃ and D₂₃.
type Parameters = SVector<f64, 9>;
type Information = SMatrix<f64, 9, 9>;

/// The derivative by the parameters of the calibrated field's component along `along`.
fn sensitivity(along: &Vector3<f64>, measured: &Vector3<f64>) -> Parameters {
    let (a, m) = (along, measured);
    Parameters::from([
        -a.x,
        -a.y,
        -a.z,
        a.x * m.x,
        a.y * m.y,
        a.z * m.z,
        a.x * m.y + a.y * m.x,
        a.x * m.z + a.z * m.x,
        a.y * m.z + a.z * m.y,
    ])
}

/// What is known before any data: that each parameter is near zero.
fn prior(bias_sigma_t: f64, matrix_sigma: f64) -> Information {
    let sigma = |k| {
        if k < 3 {
            bias_sigma_t / UNIT_T
        } else {
            matrix_sigma
        }
    };
    Information::from_diagonal(&Parameters::from_fn(|k, _| 1.0 / (sigma(k) * sigma(k))))
}

fn bias_sigma_t(covariance: &Information) -> Vector3<f64> {
    covariance.diagonal().xyz().map(libm::sqrt) * UNIT_T
}
