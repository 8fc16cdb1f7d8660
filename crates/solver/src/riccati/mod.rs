//! A primal-dual interior-point method that follows the stages.
//!
//! It is Mehrotra's predictor-corrector with Nesterov-Todd scaling. Each cone's slack and dual
//! are eliminated, which leaves an unconstrained linear-quadratic problem for a Riccati recursion.
//! There is no test for infeasibility: such a problem does not converge, and Clarabel names it.

mod batch;
mod chain;
mod cones;
mod coupling;
mod dense;
mod group;
mod jordan;
mod lanes;
mod method;

pub(crate) use method::Riccati;
