//! The sparse linear solve of multiple shooting.

use faer::Col;
use faer::prelude::Solve;
use faer::sparse::{SparseColMat, Triplet};

/// Linear equations J x = b with at least as many unknowns as equations.
#[derive(Debug)]
pub(crate) struct Underdetermined {
    unknowns: usize,
    entries: Vec<Triplet<usize, usize, f64>>,
    right_side: Vec<f64>,
}

impl Underdetermined {
    /// No equations yet. The solution will have the least Σ wᵢ xᵢ², for these weights.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let diagonal = |(index, weight)| Triplet::new(index, index, weight);
        let entries: Vec<_> = weights.into_iter().enumerate().map(diagonal).collect();
        Self {
            unknowns: entries.len(),
            right_side: vec![0.0; entries.len()],
            entries,
        }
    }

    /// Adds one equation, given as (unknown, coefficient) pairs.
    pub fn push(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, right_side: f64) {
        let row = self.right_side.len();
        for (column, value) in terms {
            self.entries.push(Triplet::new(row, column, value));
            self.entries.push(Triplet::new(column, row, value));
        }
        self.right_side.push(right_side);
    }

    /// Lets the equations be missed, at a cost of 1/`damping` for each squared unit.
    pub fn damped(mut self, damping: f64) -> Self {
        let rows = self.unknowns..self.right_side.len();
        self.entries.extend(rows.map(|row| Triplet::new(row, row, -damping)));
        self
    }

    /// The smallest solution, or `None` if the equations are singular.
    pub fn solve(&self) -> Option<Vec<f64>> {
        // [W Jᵀ; J 0] [x; λ] = [0; b]. Forming J W⁻¹ Jᵀ instead would square the condition number.
        let size = self.right_side.len();
        let matrix = SparseColMat::try_new_from_triplets(size, size, &self.entries).ok()?;
        let solution = matrix
            .sp_lu()
            .ok()?
            .solve(Col::from_fn(size, |row| self.right_side[row]));
        let unknowns: Vec<f64> = solution.iter().take(self.unknowns).copied().collect();
        unknowns
            .iter()
            .all(|value| value.is_finite())
            .then_some(unknowns)
    }
}
