//! Steps a controller of the loop at whatever times another simulator calls.

use halokeep_astro::OrbitState;
use halokeep_bus::{Commands, Estimate, EventKind, Events, Health, SAME_INSTANT_S};
use halokeep_mpc::Controller;

use super::course::InertialCourse;
use crate::record::Warning;
use crate::scenario::{Objective, OrbitSettings, ScenarioError, VehicleSettings};
use crate::{Scenario, Study, StudyError};

/// No call may pass over more steps than this.
const MOST_MISSED: u32 = 1_000_000;

/// The study of nothing but an orbit and a vehicle.
pub(super) fn study(
    orbit: OrbitSettings,
    vehicle: VehicleSettings,
    revolutions: f64,
    objective: Objective,
) -> Result<Study, StudyError> {
    let mut scenario = Scenario::default();
    (scenario.orbit, scenario.vehicle) = (Some(orbit), vehicle);
    scenario.duration.revolutions = Some(revolutions);
    scenario.controller.objective = Some(objective);
    Study::prepare(scenario)
}

pub(super) struct Driver<C> {
    pub controller: C,
    pub course: InertialCourse,
    pub commands: Commands,
    /// A step that is this late is passed over.
    patience_s: f64,
    /// The last time for which the law has a horizon.
    end_s: f64,
    lost_km: f64,
    last_s: f64,
    failures: u64,
    /// The study's own warnings, until the first step has given them.
    pending: Vec<Warning>,
}

impl<C: Controller> Driver<C> {
    pub fn new(study: &Study, controller: C, patience_s: f64) -> Result<Self, StudyError> {
        let (course, burns) = (InertialCourse::of(study)?, &study.onboard.controller.burns);
        let repeats = course.end_s().is_infinite()
            && burns.interval_days.is_none()
            && burns.blackout_days.is_empty();
        Ok(Self {
            controller,
            course,
            commands: Commands::default(),
            patience_s,
            end_s: if repeats {
                f64::INFINITY
            } else {
                study.duration_s()
            },
            lost_km: study.lost_km,
            last_s: 0.0,
            failures: 0,
            pending: study.warnings(),
        })
    }

    /// `estimate` has all but the orbit. A call that is refused changes nothing.
    pub fn step(
        &mut self,
        mut estimate: Estimate,
        state: &OrbitState,
    ) -> Result<Vec<Warning>, StudyError> {
        let t_s = estimate.t_s;
        (estimate.orbit, estimate.orbit_t_s) = (Some(self.course.model_state(t_s, state)?), t_s);
        self.check_time(t_s)?;
        let error_km = (state.position_km - self.course.reference(t_s)?.position_km).norm();
        let mut warnings = std::mem::take(&mut self.pending);
        warnings.extend(self.catch_up(t_s));
        if t_s + SAME_INSTANT_S >= self.controller.next_step_s() && error_km > self.lost_km {
            let detail = format!(
                "at {t_s} s the state is {error_km:.0} km from the reference, too far for a law that is linearised on it; states are inertial, in km and km/s about the smaller primary"
            );
            warnings.push(Warning::new("far-from-reference", detail));
        }
        let events = self.call(&estimate);
        let events = events.as_slice();
        if events.iter().any(|it| it.kind == EventKind::SolverFallback) {
            let failures = self.controller.solves().map_or(0, |log| log.failures);
            if std::mem::replace(&mut self.failures, failures) < failures {
                let detail = format!(
                    "the solve at {t_s} s gave no plan, so this command is from an older plan or none"
                );
                warnings.push(Warning::new("solver-failures", detail));
            }
        }
        self.last_s = t_s;
        Ok(warnings)
    }

    fn check_time(&self, t_s: f64) -> Result<(), ScenarioError> {
        let problem = if t_s < self.last_s {
            format!(
                "{t_s} is before the last call, at {}; make a new controller to start again",
                self.last_s
            )
        } else if t_s > self.end_s + SAME_INSTANT_S {
            format!(
                "{t_s} is past the {:.0} s for which the controller was made; give a longer duration",
                self.end_s
            )
        } else if t_s - self.controller.next_step_s() > f64::from(MOST_MISSED) * self.patience_s {
            format!(
                "{t_s} is over {MOST_MISSED} steps late; times count from the start of the reference"
            )
        } else {
            return Ok(());
        };
        Err(ScenarioError::key("t_s", problem))
    }

    /// Without an estimate, a controller moves on to its next step and plans nothing.
    fn catch_up(&mut self, t_s: f64) -> Option<Warning> {
        let (first_s, mut missed) = (self.controller.next_step_s(), 0);
        while self.controller.next_step_s() + self.patience_s <= t_s + SAME_INSTANT_S {
            let mut blind = Estimate::default();
            blind.t_s = self.controller.next_step_s();
            self.call(&blind);
            missed += 1;
        }
        (missed > 0).then(|| {
            let detail = format!("the call at {t_s} s came too late for {missed} of the controller's steps, from {first_s} s on; call it at `next_step_s`");
            Warning::new("steps-missed", detail)
        })
    }

    fn call(&mut self, estimate: &Estimate) -> Events {
        let mut events = Events::default();
        self.commands.burn = None;
        (self.controller).step(
            estimate,
            &mut Health::default(),
            &mut self.commands,
            &mut events,
        );
        events
    }
}
