//! Integrators for states held in fixed-size matrices.

use std::ops::Range;

use ivp::methods::{DOP853, Tolerance};
use ivp::prelude::{ControlFlag, FirstOrderSystem, Status, StepInterpolant};
use ivp::solout::SolOut;
use nalgebra::SMatrix;

use crate::PropagationError;

/// The method's own first step is far too short when time is in seconds.
pub(crate) const FIRST_STEP_S: f64 = 600.0;

/// One classical Runge-Kutta step, for spans far shorter than the motion's time scale.
#[inline]
pub fn rk4<const R: usize, const C: usize>(
    derivative: impl Fn(f64, &SMatrix<f64, R, C>) -> SMatrix<f64, R, C>,
    t_s: f64,
    state: &SMatrix<f64, R, C>,
    step_s: f64,
) -> SMatrix<f64, R, C> {
    let half_s = 0.5 * step_s;
    let k1 = derivative(t_s, state);
    let k2 = derivative(t_s + half_s, &(state + k1 * half_s));
    let k3 = derivative(t_s + half_s, &(state + k2 * half_s));
    let k4 = derivative(t_s + step_s, &(state + k3 * step_s));
    state + (k1 + (k2 + k3) * 2.0 + k4) * (step_s / 6.0)
}

/// Dormand and Prince's adaptive method of order 8, over a span that may run backward.
///
/// `tolerance` is the absolute error allowed per step in each entry. `check` sees the state after
/// each step, and its error ends the integration.
pub fn adaptive<const R: usize, const C: usize>(
    derivative: impl Fn(f64, &SMatrix<f64, R, C>) -> SMatrix<f64, R, C>,
    check: impl Fn(f64, &SMatrix<f64, R, C>) -> Result<(), PropagationError>,
    span_s: Range<f64>,
    state: &SMatrix<f64, R, C>,
    tolerance: &SMatrix<f64, R, C>,
) -> Result<SMatrix<f64, R, C>, PropagationError> {
    adaptive_from(FIRST_STEP_S, derivative, check, span_s, state, tolerance)
}

/// [`adaptive`], with the length of step that it tries first.
pub(crate) fn adaptive_from<const R: usize, const C: usize>(
    first_step_s: f64,
    derivative: impl Fn(f64, &SMatrix<f64, R, C>) -> SMatrix<f64, R, C>,
    check: impl Fn(f64, &SMatrix<f64, R, C>) -> Result<(), PropagationError>,
    span_s: Range<f64>,
    state: &SMatrix<f64, R, C>,
    tolerance: &SMatrix<f64, R, C>,
) -> Result<SMatrix<f64, R, C>, PropagationError> {
    let length_s = span_s.end - span_s.start;
    // The method refuses a step near the rounding of the time itself.
    if length_s.abs() <= 1e-12 * span_s.start.abs() {
        return Ok(state + derivative(span_s.start, state) * length_s);
    }
    let (mut reached_s, mut end, mut verdict) = (span_s.start, *state, Ok(()));
    let succeeded = solve(
        &|t_s, y, rate| rate.copy_from_slice(derivative(t_s, &matrix(y)).as_slice()),
        &mut |t_s, y| {
            (reached_s, end) = (t_s, matrix(y));
            verdict = check(t_s, &end);
            verdict.is_ok()
        },
        span_s,
        first_step_s.min(length_s.abs()),
        state.as_slice(),
        tolerance.as_slice(),
    );
    verdict?;
    if succeeded && end.iter().all(|value| value.is_finite()) {
        Ok(end)
    } else {
        Err(PropagationError::Stalled { t_s: reached_s })
    }
}

/// One copy, where `from_column_slice` goes entry by entry.
#[inline]
fn matrix<const R: usize, const C: usize>(entries: &[f64]) -> SMatrix<f64, R, C> {
    let mut matrix = SMatrix::<f64, R, C>::zeros();
    matrix.as_mut_slice().copy_from_slice(entries);
    matrix
}

type Derivative<'a> = &'a dyn Fn(f64, &[f64], &mut [f64]);
type Accept<'a> = &'a mut dyn FnMut(f64, &[f64]) -> bool;

/// Not generic, so that the method is compiled once.
fn solve(
    derivative: Derivative<'_>,
    accept: Accept<'_>,
    span_s: Range<f64>,
    first_step_s: f64,
    state: &[f64],
    tolerance: &[f64],
) -> bool {
    const RELATIVE_TOLERANCE: f64 = 1e-14;
    let method = DOP853 {
        dense_output: false,
        first_step: Some(first_step_s),
        ..DOP853::default()
    };
    let result = method.solve(
        &System(derivative),
        span_s.start,
        state,
        span_s.end,
        Tolerance::Scalar(RELATIVE_TOLERANCE),
        Tolerance::Vector(tolerance.to_vec()),
        Some(&mut Watcher(accept)),
    );
    result.is_ok_and(|result| result.status == Status::Success)
}

struct System<'a>(Derivative<'a>);

impl FirstOrderSystem for System<'_> {
    fn derivative(&self, t_s: f64, state: &[f64], rate: &mut [f64]) {
        (self.0)(t_s, state, rate);
    }
}

struct Watcher<'a>(Accept<'a>);

impl SolOut for Watcher<'_> {
    fn solout(
        &mut self,
        _: f64,
        t_s: &mut f64,
        state: &mut [f64],
        _: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        crate::interrupt::checkpoint();
        if (self.0)(*t_s, state) {
            ControlFlag::Continue
        } else {
            ControlFlag::Interrupt
        }
    }
}
