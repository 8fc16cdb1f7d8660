//! The sparse linear solve of multiple shooting.

use faer::prelude::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Col, Side};

/// Linear equations J x = b with at least as many unknowns as equations.
#[derive(Debug)]
pub(crate) struct Underdetermined {
    /// For each unknown, the equations that it enters and its coefficients there.
    columns: Vec<Vec<(usize, f64)>>,
    weights: Vec<f64>,
    right_side: Vec<f64>,
}

impl Underdetermined {
    /// No equations yet. The solution will have the least Σ wᵢ xᵢ², for these weights.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let weights: Vec<f64> = weights.into_iter().collect();
        Self {
            columns: vec![Vec::new(); weights.len()],
            weights,
            right_side: Vec::new(),
        }
    }

    /// Adds one equation, given as (unknown, coefficient) pairs.
    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, right_side: f64) {
        for (column, value) in terms {
            self.columns[column].push((self.right_side.len(), value));
        }
        self.right_side.push(right_side);
    }

    /// The smallest solution, or `None` if the equations are singular. With `damping` above zero
    /// the equations may be missed, at a cost of 1/`damping` for each squared unit.
    pub fn solve(&self, damping: f64) -> Option<Vec<f64>> {
        // x = W⁻¹ Jᵀ (J W⁻¹ Jᵀ + λ I)⁻¹ b. The matrix is block tridiagonal, so the cost is linear.
        let size = self.right_side.len();
        let mut entries: Vec<_> = (0..size)
            .map(|row| Triplet::new(row, row, damping))
            .collect();
        for (column, weight) in self.columns.iter().zip(&self.weights) {
            for (index, &(row, a)) in column.iter().enumerate() {
                entries.extend(
                    column[..=index]
                        .iter()
                        .map(|&(other, b)| Triplet::new(row, other, a * b / weight)),
                );
            }
        }
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries).ok()?;
        let multipliers = matrix
            .sp_cholesky(Side::Lower)
            .ok()?
            .solve(Col::from_fn(size, |row| self.right_side[row]));
        let unknown = |(column, weight): (&Vec<(usize, f64)>, &f64)| {
            column
                .iter()
                .map(|&(row, value)| value * multipliers[row])
                .sum::<f64>()
                / weight
        };
        let unknowns: Vec<f64> = self
            .columns
            .iter()
            .zip(&self.weights)
            .map(unknown)
            .collect();
        unknowns
            .iter()
            .all(|value| value.is_finite())
            .then_some(unknowns)
    }
}
