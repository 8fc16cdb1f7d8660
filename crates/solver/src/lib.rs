//! Stage-structured convex problems and their solvers.
//!
//! A [`Problem`] is a chain of linear stages with quadratic costs, norm costs, balls and
//! half-spaces. A [`Solver`] keeps its workspace from one solve to the next, and hands out a
//! [`Solution`] only after checking it against the problem.
//!
//! ```
//! use halokeep_solver::{Backend, Problem, Solver, Term};
//! use nalgebra::{Matrix1, matrix, vector};
//!
//! // Stop a unit mass for the least total impulse, with no impulse above 0.3.
//! let mut problem = Problem::<2, 1>::new(8);
//! problem.initial_state = vector![0.0, 1.0];
//! for stage in &mut problem.stages {
//!     stage.a = matrix![1.0, 1.0; 0.0, 1.0];
//!     stage.b = matrix![1.0; 1.0];
//!     stage.input.terms.push(Term::norm(Matrix1::identity(), 1.0));
//!     stage.input.terms.push(Term::ball(Matrix1::identity(), 0.3));
//! }
//! problem.stages[7].state.terms.push(Term::soft_ball(matrix![0.0, 1.0], 0.0, 100.0));
//!
//! let mut solver = Solver::new(Backend::Clarabel);
//! let solution = solver.solve(&problem).result?;
//! assert!((solution.cost - 1.0).abs() < 1e-5);
//! # Ok::<(), halokeep_solver::Failure>(())
//! ```

mod backend;
mod conic;
mod outcome;
mod problem;
mod riccati;
mod solver;
mod term;
mod tolerance;
mod validate;

pub use backend::{Backend, UnknownBackend};
pub use outcome::{Failure, Outcome, Solution, Statistics};
pub use problem::{Objective, Problem, Stage};
pub use solver::Solver;
pub use term::{MAX_ROWS, Term, TermKind};
pub use validate::{InvalidProblem, MAX_MAGNITUDE, MAX_STAGES};
