use nalgebra::SMatrix;

/// One backward step of the discrete Riccati equation.
///
/// Given the cost-to-go P after a stage, it returns the cost-to-go before it, without that state's
/// own cost, and the gain G of the best input u = −G (A x).
pub(crate) fn step_back<const NX: usize, const NU: usize>(
    after: &SMatrix<f64, NX, NX>,
    a: &SMatrix<f64, NX, NX>,
    b: &SMatrix<f64, NX, NU>,
    effort: &SMatrix<f64, NU, NU>,
) -> Option<(SMatrix<f64, NX, NX>, SMatrix<f64, NU, NX>)> {
    let weighted = b.transpose() * after;
    let gain = (effort + weighted * b).cholesky()?.solve(&weighted);
    // P = (A − BK)ᵀ P⁺ (A − BK) + Kᵀ R K: a sum of squares stays positive under rounding.
    let feedback = gain * a;
    let closed = a - b * feedback;
    let before = closed.transpose() * after * closed + feedback.transpose() * effort * feedback;
    before
        .sum()
        .is_finite()
        .then(|| ((before + before.transpose()) * 0.5, gain))
}
