//! A list of calibration spins, flown one after another.

use halokeep_attitude::TrackingError;
use halokeep_attitude::manoeuvre::{Manoeuvre, Step};
use halokeep_bus::{AttitudeTarget, Estimate, Event, EventKind, Events, SAME_INSTANT_S};
use nalgebra::Vector3;

/// The ground's commands: spins, when to begin them, and perhaps an interruption.
#[derive(Clone, Debug)]
pub struct Programme {
    spins: Vec<Manoeuvre>,
    start_s: f64,
    abort_s: Option<f64>,
    index: usize,
    announced: Option<Step>,
}

impl Programme {
    /// An abort ends the spin under way, and cancels the rest.
    pub fn new(spins: Vec<Manoeuvre>, start_s: f64, abort_s: Option<f64>) -> Self {
        Self {
            spins,
            start_s,
            abort_s,
            index: 0,
            announced: None,
        }
    }

    /// Every spin, flown or not.
    pub fn spins(&self) -> &[Manoeuvre] {
        &self.spins
    }

    /// The place and step of the spin under way, or of the last one once all are done.
    pub fn progress(&self) -> Option<(usize, Step)> {
        self.announced.map(|step| (self.index, step))
    }

    /// Whether the spins have begun and are not all done, so that the magnetorquers must stay off.
    pub fn is_active(&self) -> bool {
        self.announced.is_some() && !self.is_finished()
    }

    /// Whether nothing is left to fly.
    pub fn is_finished(&self) -> bool {
        self.spins.iter().all(|spin| spin.step() == Step::Done)
    }

    pub(super) fn abort(&mut self, events: &mut Events) {
        if self
            .spins
            .iter()
            .any(|spin| spin.step() < Step::RateReduction)
        {
            events.push(Event::new(EventKind::Mode, "spin: aborted"));
            self.spins.iter_mut().for_each(Manoeuvre::abort);
        }
    }

    /// The error to null, while a spin is in charge.
    pub(super) fn advance(
        &mut self,
        nominal: &AttitudeTarget,
        estimate: &Estimate,
        rate_rad_s: &Vector3<f64>,
        attitude_is_fresh: bool,
        step_s: f64,
        events: &mut Events,
    ) -> Option<TrackingError> {
        let now_s = estimate.t_s + SAME_INSTANT_S;
        if self.abort_s.take_if(|abort_s| *abort_s <= now_s).is_some() {
            self.abort(events);
        }
        let next = self.spins.iter().position(|spin| spin.step() != Step::Done);
        if now_s < self.start_s {
            return None;
        }
        self.index = next.unwrap_or(self.index);
        let spin = self.spins.get_mut(self.index)?;
        let error = spin.advance(
            nominal,
            &estimate.inertial_from_body?,
            rate_rad_s,
            attitude_is_fresh,
            step_s,
        );
        if self.announced.replace(spin.step()) != Some(spin.step()) {
            events.push(Event::new(EventKind::Mode, spin.step().name()));
        }
        Some(error)
    }
}
