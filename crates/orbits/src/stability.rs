//! Linear stability from the monodromy matrix.

use nalgebra::{Complex, Matrix6};

use crate::OrbitError;

/// How small offsets from a periodic orbit grow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// (|λ| + 1/|λ|)/2 for the largest eigenvalue λ; 1 for a linearly stable orbit.
    pub index: f64,
    /// The monodromy matrix's eigenvalues, largest modulus first. Two of them are 1 in theory,
    /// and rounding splits those by about its square root.
    pub eigenvalues: [Complex<f64>; 6],
    /// How many of the other two pairs lie off the unit circle.
    pub unstable_pairs: u8,
}

impl Stability {
    pub(crate) fn of(monodromy: &Matrix6<f64>) -> Result<Self, OrbitError> {
        let values = faer::MatRef::from_column_major_slice(monodromy.as_slice(), 6, 6)
            .eigenvalues()
            .map_err(|_| OrbitError::Diverged {
                residual: f64::INFINITY,
                advice: "the monodromy matrix has no computable eigenvalues",
            })?;
        let mut eigenvalues: [Complex<f64>; 6] =
            std::array::from_fn(|i| Complex::new(values[i].re, values[i].im));
        eigenvalues.sort_by(|a, b| b.norm().total_cmp(&a.norm()).then(b.im.total_cmp(&a.im)));

        // Each pair (λ, 1/λ) has s = λ + 1/λ, and is on the unit circle when s is real and |s| ≤ 2.
        // The traces give s₁ + s₂ and s₁² + s₂² with the trivial pair removed exactly.
        let sum = monodromy.trace() - 2.0;
        let squares = (monodromy * monodromy).trace() + 2.0;
        let discriminant = 2.0 * squares - sum * sum;
        let unstable_pairs = if discriminant < 0.0 {
            2
        } else {
            let off_circle = |twice_s: f64| u8::from(twice_s.abs() > 4.0);
            off_circle(sum + discriminant.sqrt()) + off_circle(sum - discriminant.sqrt())
        };
        let largest = if unstable_pairs == 0 {
            1.0
        } else {
            eigenvalues[0].norm()
        };
        Ok(Self {
            index: 0.5 * (largest + 1.0 / largest),
            eigenvalues,
            unstable_pairs,
        })
    }
}
