//! Roots and extrema of a function of one variable, by Brent's methods.

use argmin::core::{CostFunction, Error, Executor, IterState, Solver};
use argmin::solver::brent::{BrentOpt, BrentRoot};

use crate::OrbitError;

type Function<'a> = &'a dyn Fn(f64) -> Result<f64, OrbitError>;

struct Problem<'a>(Function<'a>);

impl CostFunction for Problem<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, at: &f64) -> Result<f64, Error> {
        Ok((self.0)(*at)?)
    }
}

/// A zero of a function whose sign differs at 0 and 1.
pub(crate) fn root(function: Function<'_>, tolerance: f64) -> Result<f64, OrbitError> {
    run(function, BrentRoot::new(0.0, 1.0, tolerance))
}

/// Where a function is least between `low` and `high`.
pub(crate) fn minimum(function: Function<'_>, low: f64, high: f64) -> Result<f64, OrbitError> {
    run(function, BrentOpt::new(low, high).set_tolerance(1e-7, 1e-7))
}

fn run<'a>(
    function: Function<'a>,
    solver: impl Solver<Problem<'a>, IterState<f64, (), (), (), (), f64>>,
) -> Result<f64, OrbitError> {
    let failed = || OrbitError::Diverged {
        residual: f64::INFINITY,
        advice: "the search along the family lost its bracket; try a slightly different value",
    };
    let outcome = Executor::new(Problem(function), solver)
        .configure(|state| state.max_iters(100))
        .run()
        .map_err(|error| error.downcast().unwrap_or_else(|_| failed()))?;
    outcome.state.param.ok_or_else(failed)
}
