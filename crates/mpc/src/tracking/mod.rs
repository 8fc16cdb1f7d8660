//! Six-degree-of-freedom tracking by convex MPC on SE(3), after Ra and Le.

pub(crate) mod design;
pub(crate) mod problem;
mod settings;

use std::time::Instant;

use halokeep_astro::rigid_body::BodyState;
use halokeep_bus::{Commands, Estimate, Event, EventKind, Events, Health, SAME_INSTANT_S};
use halokeep_geometry::se3;
use halokeep_solver::Backend;

use self::design::Station;
pub use self::design::TrackingDesign;
use self::problem::Plan;
pub use self::settings::{Cost, Linearisation, TrackingSettings, WrenchLimits};
use crate::planner::Planner;
use crate::{Controller, Course, SolveLog, Tap, Wrench};

/// Stations are worked out this many steps at a time, so that memory does not grow with the run.
const WINDOW_STEPS: usize = 1024;
/// A plan whose first attitudes moved further than this from the last is linearised again.
const SETTLED_RAD: f64 = 0.02;
const MOST_PASSES: usize = 8;

/// The tracking controller.
pub struct Tracking {
    design: TrackingDesign,
    planner: Planner<12, 6>,
    /// The index of the next step.
    index: usize,
    window_start: usize,
    window: Vec<Station>,
    plan: Plan,
    /// Whether the last step braked a tumble instead of planning.
    braking: bool,
}

impl Tracking {
    /// A controller that first acts at t = 0.
    pub fn new(design: TrackingDesign, backend: Backend) -> Self {
        Self {
            design,
            planner: Planner::new(backend),
            index: 0,
            window_start: 0,
            window: Vec::new(),
            plan: Plan::default(),
            braking: false,
        }
    }

    /// Shows every problem to `tap` before it is solved.
    pub fn set_tap(&mut self, tap: Tap<12, 6>) {
        self.planner.tap = Some(tap);
    }

    /// The wrenches now planned, the present one first.
    pub fn planned(&self) -> &[Wrench] {
        &self.plan.wrenches
    }

    fn state(&self, estimate: &Estimate) -> Option<BodyState> {
        let course = Course {
            gravity: self.design.model.gravity.clone(),
            reference: self.design.reference.clone(),
        };
        Some(BodyState {
            orbit: course.predict(estimate, estimate.t_s)?,
            model_from_body: course.gravity.inertial_from_model(estimate.t_s).inverse()
                * estimate.inertial_from_body?,
            rate_body_rad_s: estimate.rate_body_rad_s?,
        })
    }

    /// Replaces the plan; on any failure, the last one stays.
    fn replan(&mut self, t_s: f64, state: &BodyState, events: &mut Events) {
        let (design, mut begun) = (&self.design, Instant::now());
        let steps = design
            .settings
            .horizon_steps
            .min(design.last_index().saturating_sub(self.index));
        if self.index + steps >= self.window_start + self.window.len() {
            self.window_start = self.index;
            self.window = design
                .stations(self.index, WINDOW_STEPS + steps)
                .unwrap_or_default();
        }
        let Some(stations) = self
            .window
            .get(self.index - self.window_start..)
            .filter(|rest| steps > 0 && rest.len() > steps)
        else {
            return self.planner.give_up(t_s, events);
        };
        let expected = self.plan.errors.first().copied().unwrap_or_default();
        let error = design
            .model
            .error(&design.waypoint(t_s), state, &expected.xyz());
        // A fast turn that was planned is no tumble.
        let brake = design
            .brake(&(error - expected).fixed_rows::<3>(6).into())
            .and_then(|_| design.brake(&error.fixed_rows::<3>(6).into()));
        if self.braking != brake.is_some() {
            self.braking = brake.is_some();
            let mode = if self.braking {
                "braking a tumble, with no thrust"
            } else {
                "tracking"
            };
            events.push(Event::new(EventKind::Mode, mode));
        }
        if let Some(wrench) = brake {
            (self.plan.errors, self.plan.wrenches) = (vec![error], vec![wrench]);
            return;
        }
        let mut guess = self.plan.clone();
        guess
            .errors
            .resize(steps + 1, guess.errors.last().copied().unwrap_or(error));
        guess.errors[0] = error;
        guess.wrenches.truncate(steps);
        guess.wrenches.extend(
            stations[guess.wrenches.len()..steps]
                .iter()
                .map(|station| station.hold),
        );

        self.planner.resize(steps);
        for _ in 0..MOST_PASSES {
            let Ok(scaling) =
                problem::fill(&mut self.planner.problem, design, stations, &mut guess)
            else {
                return self.planner.give_up(t_s, events);
            };
            let Some(solution) = self.planner.solve(t_s, begun, events) else {
                return;
            };
            let mut turned_rad: f64 = 0.0;
            for (index, (state, input)) in solution.states.iter().zip(&solution.inputs).enumerate()
            {
                let error = state.component_mul(&scaling.state);
                if index < 4 {
                    turned_rad = turned_rad.max((error - guess.errors[index + 1]).xyz().norm());
                }
                guess.errors[index + 1] = error;
                guess.wrenches[index] = design.clamp(&input.component_mul(&scaling.input));
            }
            self.plan.clone_from(&guess);
            if turned_rad < SETTLED_RAD || design.settings.linearisation == Linearisation::Frozen {
                return;
            }
            begun = Instant::now();
        }
    }
}

impl Controller for Tracking {
    fn next_step_s(&self) -> f64 {
        self.index as f64 * self.design.settings.step_s
    }

    fn step(
        &mut self,
        estimate: &Estimate,
        _: &mut Health,
        commands: &mut Commands,
        events: &mut Events,
    ) {
        if estimate.t_s + SAME_INSTANT_S < self.next_step_s() {
            return;
        }
        if !self.plan.wrenches.is_empty() {
            self.plan.wrenches.remove(0);
            self.plan.errors.remove(0);
            self.planner.advance(1);
        }
        if let Some(state) = self.state(estimate) {
            self.replan(estimate.t_s, &state, events);
        }
        let wrench = self.plan.wrenches.first().copied().unwrap_or_default();
        (commands.torque_body_nm, commands.force_body_n) = se3::halves(&wrench);
        self.index += 1;
    }

    fn solves(&self) -> Option<SolveLog> {
        Some(self.planner.log.clone())
    }
}
