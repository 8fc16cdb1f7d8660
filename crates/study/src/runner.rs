//! The one loop that flies every scenario.

use halokeep_astro::PropagationError;
use halokeep_bus::{Events, SAME_INSTANT_S};

use crate::record::{Record, Recorder, Sink};
use crate::{Rig, Study, StudyError};

pub(crate) fn fly(study: &Study, mut rig: Rig, sink: &mut dyn Sink) -> Result<Record, StudyError> {
    let mut recorder = Recorder::new(study, &mut rig, sink)?;
    let (rate_hz, end_s) = (study.scenario().simulation.rate_hz, study.duration_s());
    let mut events = Events::default();
    let (mut steps, mut next_step_s) = (0_u64, 0.0);
    let lost = loop {
        let t_s = rig.plant.truth().t_s;
        if t_s + SAME_INSTANT_S >= end_s {
            break None;
        }
        if t_s + SAME_INSTANT_S >= next_step_s {
            rig.plant.sense(&mut rig.readings);
            let commands = rig.computer.step(&rig.readings, &mut events);
            rig.plant.command(commands, &mut events);
            recorder.observe(&rig, &events);
            steps += 1;
            next_step_s = match (rate_hz, rig.computer.controller()) {
                (Some(rate_hz), _) => steps as f64 / rate_hz,
                (None, Some(controller)) => controller.next_step_s(),
                (None, None) => f64::INFINITY,
            };
            if next_step_s.is_nan() || next_step_s <= t_s + SAME_INSTANT_S {
                let problem = format!(
                    "at t = {t_s} s the controller asked for its next step at {next_step_s} s, which is not later"
                );
                return Err(StudyError::Failed(problem));
            }
        }
        if recorder.is_done() {
            break None;
        }
        let stop_s = end_s
            .min(next_step_s)
            .min(rig.plant.next_change_s())
            .min(recorder.next_stop_s(t_s));
        rig.plant.load(rig.computer.commands(), stop_s, &mut events);
        if let Some(reason) = recorder.record(&rig, &mut events)? {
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
    recorder.finish(&rig, &mut events, lost)
}
