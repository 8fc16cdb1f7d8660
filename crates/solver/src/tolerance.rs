//! The accuracy that the back ends share, so that their times compare like with like.

/// The violation allowed in a solution of order one.
pub(crate) const VIOLATION: f64 = 1e-6;

/// The relative residual in the optimality conditions at which a method may stop.
pub(crate) const RESIDUAL: f64 = 1e-7;

/// The duality gap at which a method may stop: relative, until the cost is nearly zero.
pub(crate) fn gap(cost: f64) -> f64 {
    1e-6 * cost.abs().max(1e-3)
}
