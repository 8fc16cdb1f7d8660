//! Linear stability from the monodromy matrix.

use nalgebra::{Complex, Matrix6, Vector6};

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

        let unstable_pairs = Pairs::of(monodromy).unstable();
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

/// The two pairs of eigenvalues (λ, 1/λ) besides the trivial one. Each has s = λ + 1/λ, and is on
/// the unit circle when s is real and |s| ≤ 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairs {
    /// s₁ + s₂
    sum: f64,
    /// (s₁ − s₂)²
    discriminant: f64,
}

impl Pairs {
    /// The traces give s₁ + s₂ and s₁² + s₂² with the trivial pair removed exactly.
    pub fn of(monodromy: &Matrix6<f64>) -> Self {
        let sum = monodromy.trace() - 2.0;
        // On a planar orbit the motion along z is apart. Its s can be too near the other for the squares to tell.
        let couples = |plane: usize| [2, 5].iter().any(|&z| monodromy[(z, plane)] != 0.0);
        if ![0, 1, 3, 4].into_iter().any(couples) {
            let vertical = monodromy[(2, 2)] + monodromy[(5, 5)];
            let discriminant = (sum - 2.0 * vertical).powi(2);
            return Self { sum, discriminant };
        }
        let squares = monodromy.dot(&monodromy.transpose()) + 2.0;
        Self {
            sum,
            discriminant: 2.0 * squares - sum * sum,
        }
    }

    /// How many lie off the unit circle.
    pub fn unstable(self) -> u8 {
        if self.discriminant < 0.0 {
            return 2;
        }
        let off_circle = |twice_s: f64| u8::from(twice_s.abs() > 4.0);
        off_circle(self.sum + self.discriminant.sqrt())
            + off_circle(self.sum - self.discriminant.sqrt())
    }

    /// How far the nearer s is from 2, how far from −2, and how far apart the two are.
    pub fn distances(self) -> [f64; 3] {
        let apart = Complex::from(self.discriminant).sqrt();
        let from = |s: f64| {
            let centre = self.sum - 2.0 * s;
            0.5 * (centre + apart).norm().min((centre - apart).norm())
        };
        [from(2.0), from(-2.0), apart.norm()]
    }

    /// Smooth functions that vanish where an s is 2, where one is −2, and where the two meet.
    pub fn margins(self) -> [f64; 3] {
        let product_at = |s: f64| (self.sum - 2.0 * s).powi(2) - self.discriminant;
        [product_at(2.0), product_at(-2.0), self.discriminant]
    }
}

/// The monodromy matrix of an orbit that is symmetric about the x-z plane, from the state
/// transition matrix over the half period between its crossings.
pub(crate) fn mirrored(half: &Matrix6<f64>) -> Matrix6<f64> {
    // The second half is the first reflected by G and run backward: M = G Φ⁻¹ G Φ.
    // The flow keeps the symplectic form K, so Φ⁻¹ = K⁻¹ Φᵀ K.
    let (mut form, mut inverse) = (Matrix6::zeros(), Matrix6::zeros());
    for axis in 0..3 {
        (form[(axis, axis + 3)], form[(axis + 3, axis)]) = (1.0, -1.0);
        (inverse[(axis, axis + 3)], inverse[(axis + 3, axis)]) = (-1.0, 1.0);
    }
    (form[(0, 1)], form[(1, 0)]) = (-2.0, 2.0);
    (inverse[(3, 4)], inverse[(4, 3)]) = (-2.0, 2.0);
    let reflection = Matrix6::from_diagonal(&Vector6::new(1.0, -1.0, 1.0, -1.0, 1.0, -1.0));
    reflection * inverse * half.transpose() * form * reflection * half
}
