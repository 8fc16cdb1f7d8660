//! A periodic orbit as a trajectory to keep to.

use halokeep_astro::cr3bp::{CanonicalTime, Flow, Step};
use halokeep_astro::{OrbitState, Reference};

use crate::{OrbitError, PeriodicOrbit};

/// A periodic orbit repeated for ever, read from the integrator's own polynomials.
#[derive(Clone, Debug)]
pub struct PeriodicReference {
    orbit: PeriodicOrbit,
    steps: Vec<Step>,
    ends: Vec<f64>,
}

impl PeriodicReference {
    /// Puts the orbit's state at t = 0. Fails if the orbit hits a body.
    pub fn new(orbit: &PeriodicOrbit) -> Result<Self, OrbitError> {
        let mut steps = Vec::new();
        let mut flow = Flow::new(&orbit.system, &orbit.state, orbit.period);
        while let Some(step) = flow.advance()? {
            steps.push(step.clone());
        }
        let ends = steps.iter().map(|step| step.end().0).collect();
        Ok(Self {
            orbit: *orbit,
            steps,
            ends,
        })
    }
}

impl Reference for PeriodicReference {
    fn state_at(&self, t_s: f64) -> OrbitState {
        let system = &self.orbit.system;
        let time = system.canonical_time(t_s).0.rem_euclid(self.orbit.period.0);
        let index = self
            .ends
            .partition_point(|&end| end < time)
            .min(self.steps.len() - 1);
        system.orbit_state(&self.steps[index].state_at(CanonicalTime(time)))
    }

    fn period_s(&self) -> f64 {
        self.orbit.system.seconds(self.orbit.period)
    }
}
