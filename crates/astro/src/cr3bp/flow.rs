//! Propagation, step by step or in one call.

use nalgebra::Matrix6;

use super::taylor::{self, Series, Variations};
use super::{CanonicalTime, Cr3bp, Primary, Step, SynodicState};

/// Why a propagation ended early.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FlowError {
    /// The trajectory reached a body's surface, or the centre of a point mass.
    #[error("the trajectory hits the {name} after {:.6} time units", time.0)]
    Collision {
        /// The body that was hit.
        body: Primary,
        /// Its name.
        name: &'static str,
        /// When, from the start of the propagation.
        time: CanonicalTime,
        /// The state then.
        state: SynodicState,
    },
    /// The state or the duration is not finite, or the trajectory overflowed.
    #[error("the state or the duration is not a finite number")]
    NotFinite,
    /// The propagation would take too long.
    #[error("{MAX_STEPS} steps reached only {:.6} time units; propagate in shorter arcs", time.0)]
    TooManySteps {
        /// How far it got.
        time: CanonicalTime,
    },
}

const MAX_STEPS: usize = 1_000_000;
/// Closer than this to a point mass counts as hitting it.
const SINGULAR_DISTANCE: f64 = 1e-10;

/// A propagation in progress, by a Taylor method of order 18.
///
/// The steps depend on the state alone, so it comes out the same with or without the state
/// transition matrix.
#[derive(Clone, Debug)]
pub struct Flow {
    system: Cr3bp,
    duration: f64,
    tolerance: f64,
    step: Step,
    steps: usize,
    collision: Option<FlowError>,
}

impl Flow {
    /// Starts at `state` and runs for `duration`, which may be negative.
    pub fn new(system: &Cr3bp, state: &SynodicState, duration: CanonicalTime) -> Self {
        let origin = 1.0 - system.mu();
        let s = &state.0;
        let mut series = Series::default();
        series.position[0] = [s[0] - origin, s[1], s[2], 0.0];
        series.position[1] = [s[3], s[4], s[5], 0.0];
        Self {
            system: *system,
            duration: duration.0,
            tolerance: 1e-14,
            step: Step {
                start: 0.0,
                end: 0.0,
                origin,
                series,
                variations: None,
            },
            steps: 0,
            collision: None,
        }
    }

    /// Also carries the state transition matrix.
    #[must_use]
    pub fn with_stm(mut self) -> Self {
        let mut phi = Variations::default();
        for index in 0..6 {
            phi.0[index / 3][index % 3][index / 3][index % 3] = 1.0;
        }
        self.step.variations = Some(phi);
        self
    }

    /// Sets the relative size of the last term kept in a step, between 1e-18 and 1e-6.
    /// The default, 1e-14, leaves little but rounding error.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance.clamp(1e-18, 1e-6);
        self
    }

    /// Takes one step, or returns `None` at the end.
    ///
    /// A step that hits a body ends on its surface, and the next call reports the collision.
    pub fn advance(&mut self) -> Result<Option<&Step>, FlowError> {
        crate::interrupt::checkpoint();
        if let Some(collision) = &self.collision {
            return Err(collision.clone());
        }
        let step = &mut self.step;
        if self.steps > 0 {
            if step.end == self.duration {
                return Ok(None);
            }
            let length = step.end - step.start;
            let state = taylor::evaluate_state(&step.series, length);
            step.series.position[..2].copy_from_slice(&state);
            if let Some(phi) = &mut step.variations {
                let rows = taylor::evaluate_variations(phi, length);
                phi.0[..2].copy_from_slice(&rows);
            }
            step.start = step.end;
        }
        if self.steps == MAX_STEPS {
            return Err(FlowError::TooManySteps { time: step.end() });
        }
        self.steps += 1;

        let [r, v] = [step.series.position[0], step.series.position[1]];
        let across = r[1] * r[1] + r[2] * r[2];
        let distances = [r[0] + 1.0, r[0]].map(|x| (x * x + across).sqrt());
        let state = SynodicState::from([r[0] + step.origin, r[1], r[2], v[0], v[1], v[2]]);
        if let Some(body) = Primary::BOTH
            .into_iter()
            .find(|&b| distances[b as usize] < self.radius(b))
        {
            return Err(self.hit(body, self.step.start(), state));
        }

        let step = &mut self.step;
        taylor::expand_state(self.system.mu(), &mut step.series);
        let last: f64 = step.series.position[taylor::ORDER].iter().sum();
        if !(last + self.duration + self.tolerance).is_finite() {
            return Err(FlowError::NotFinite);
        }
        if let Some(phi) = &mut step.variations {
            taylor::expand_variations(&step.series, phi);
        }
        let size = step.series.step_size(self.tolerance);
        step.end = if size >= (self.duration - step.start).abs() {
            self.duration
        } else {
            step.start + size.copysign(self.duration)
        };
        if step.end == step.start && step.end != self.duration {
            // Only a fall into a point mass shrinks the step below the resolution of the clock.
            let body = Primary::BOTH[usize::from(distances[1] < distances[0])];
            return Err(self.hit(body, self.step.start(), state));
        }

        let reach = 2.0 * size * state.velocity().norm();
        for body in Primary::BOTH {
            if distances[body as usize] < 2.0 * self.radius(body) + reach {
                self.stop_at_surface(body);
            }
        }
        Ok(Some(&self.step))
    }

    /// Runs to the end, and returns the last step.
    pub fn finish(&mut self) -> Result<&Step, FlowError> {
        while self.advance()?.is_some() {}
        Ok(&self.step)
    }

    fn radius(&self, body: Primary) -> f64 {
        (self.system.radius_km(body) / self.system.length_km()).max(SINGULAR_DISTANCE)
    }

    fn hit(&self, body: Primary, time: CanonicalTime, state: SynodicState) -> FlowError {
        FlowError::Collision {
            body,
            name: self.system.name(body),
            time,
            state,
        }
    }

    fn stop_at_surface(&mut self, body: Primary) {
        let (centre, radius) = (self.system.position_of(body), self.radius(body));
        let altitude = |state: &SynodicState| (state.position() - centre).norm() - radius;
        // A graze enters and leaves within one step, so look at the closest approach first.
        let apsis = self
            .step
            .event(|state| (state.position() - centre).dot(&state.velocity()));
        let entry = apsis.and_then(|time| self.step.zero_before(time, altitude));
        if let Some(time) = entry.or_else(|| self.step.event(altitude)) {
            self.step.end = time.0;
            self.collision = Some(self.hit(body, time, self.step.state_at(time)));
        }
    }
}

impl Cr3bp {
    /// The state after `duration`, which may be negative.
    pub fn propagate(
        &self,
        state: &SynodicState,
        duration: CanonicalTime,
    ) -> Result<SynodicState, FlowError> {
        Ok(Flow::new(self, state, duration)
            .finish()?
            .state_at(duration))
    }

    /// The state after `duration`, and its derivative with respect to the first state.
    pub fn propagate_with_stm(
        &self,
        state: &SynodicState,
        duration: CanonicalTime,
    ) -> Result<(SynodicState, Matrix6<f64>), FlowError> {
        let mut flow = Flow::new(self, state, duration).with_stm();
        let last = flow.finish()?;
        let stm = last.stm_at(duration).filter(|stm| stm.sum().is_finite());
        Ok((last.state_at(duration), stm.ok_or(FlowError::NotFinite)?))
    }
}
