//! The one loop that flies every scenario.

use halokeep_astro::{PropagationError, interrupt};
use halokeep_bus::{Events, SAME_INSTANT_S};

use crate::assemble::ClosedLoop;
use crate::{Study, StudyError};

/// Follows a run, and may end it.
pub(crate) trait Observer {
    /// What it makes of the whole run.
    type Output;

    /// After each step of the computer.
    fn observe(&mut self, rig: &ClosedLoop, events: &Events);

    /// Whether the run has done its job.
    fn is_done(&self) -> bool;

    /// When the plant must next stop for it.
    fn next_stop_s(&self, t_s: f64) -> f64;

    /// At the start of each stretch of flight, once its loads are known. Says why, if the vehicle is lost.
    fn record(
        &mut self,
        rig: &ClosedLoop,
        events: &mut Events,
    ) -> Result<Option<String>, StudyError>;

    /// At the end, with the reason if the vehicle was lost.
    fn finish(
        self,
        rig: &ClosedLoop,
        events: &mut Events,
        lost: Option<String>,
    ) -> Result<Self::Output, StudyError>;
}

pub(crate) fn fly<O: Observer>(
    study: &Study,
    mut rig: ClosedLoop,
    mut observer: O,
) -> Result<O::Output, StudyError> {
    let (rate_hz, end_s) = (study.scenario().simulation.rate_hz, study.duration_s());
    let mut events = Events::default();
    let (mut steps, mut next_step_s) = (0_u64, 0.0);
    let lost = loop {
        interrupt::checkpoint();
        let t_s = rig.plant.truth().t_s;
        if t_s + SAME_INSTANT_S >= end_s {
            break None;
        }
        if t_s + SAME_INSTANT_S >= next_step_s {
            rig.plant.sense(&mut rig.readings);
            let commands = rig.computer.step(&rig.readings, &mut events);
            rig.plant.command(commands, &mut events);
            observer.observe(&rig, &events);
            steps += 1;
            next_step_s = match (rate_hz, rig.computer.controller()) {
                (Some(rate_hz), _) => steps as f64 / rate_hz,
                (None, Some(controller)) => controller.next_step_s(),
                (None, None) => f64::INFINITY,
            };
            if rate_hz.is_none() && rig.plant.next_reading_s() < next_step_s {
                next_step_s = rig.plant.next_reading_s();
            }
            if next_step_s.is_nan() || next_step_s <= t_s + SAME_INSTANT_S {
                let problem = format!(
                    "at t = {t_s} s the controller asked for its next step at {next_step_s} s, which is not later"
                );
                return Err(StudyError::Failed(problem));
            }
        }
        if observer.is_done() {
            break None;
        }
        let stop_s = end_s
            .min(next_step_s)
            .min(rig.plant.next_change_s())
            .min(observer.next_stop_s(t_s));
        rig.plant.load(rig.computer.commands(), stop_s, &mut events);
        if let Some(reason) = observer.record(&rig, &mut events)? {
            break Some(reason);
        }
        match rig.plant.advance(stop_s) {
            Ok(()) => {}
            Err(collision @ PropagationError::Collision { .. }) => {
                break Some(collision.to_string());
            }
            Err(error) => return Err(StudyError::Failed(error.to_string())),
        }
    };
    observer.finish(&rig, &mut events, lost)
}
