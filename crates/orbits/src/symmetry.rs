//! Where a trajectory meets a mirror.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Flow, SynodicState};

use crate::PeriodicOrbit;
use crate::shooting::Mirror;

/// Below this, an out-of-plane component is noise.
pub(crate) const PLANAR: f64 = 1e-11;

impl Mirror {
    /// How far a state is from lying on it.
    pub fn offset(self, state: &SynodicState) -> f64 {
        (state.0 - self.state(&self.project(state)).0).norm()
    }

    /// Whether the state of a corrected orbit lies on it.
    pub fn holds(self, state: &SynodicState) -> bool {
        self.offset(state) < 1e-7 * state.velocity().norm().max(1e-3)
    }

    /// The one that a state is most nearly on.
    pub fn closest(state: &SynodicState) -> Self {
        match (state.0[2].abs(), state.0[5].abs()) {
            _ if is_planar(state) => Self::Planar,
            (z, vz) if vz > z => Self::Axis,
            _ => Self::Plane,
        }
    }
}

pub(crate) fn is_planar(state: &SynodicState) -> bool {
    state.0[2].abs().max(state.0[5].abs()) < PLANAR
}

/// The crossings of y = 0 within `span`, or before a collision.
pub(crate) fn crossings(
    system: &Cr3bp,
    state: &SynodicState,
    span: f64,
) -> Vec<(f64, SynodicState)> {
    let mut found = Vec::new();
    let mut flow = Flow::new(system, state, CanonicalTime(span));
    while let Ok(Some(step)) = flow.advance() {
        found.extend(
            step.event(|state| state.0.y)
                .map(|time| (time.0, step.state_at(time))),
        );
    }
    found
}

impl PeriodicOrbit {
    /// Whether it is its own image in the x-z plane or in the x axis.
    pub fn is_symmetric(&self) -> bool {
        !self.perpendicular_crossings().is_empty()
    }

    /// The times and states at which it is on a mirror, from its own state on.
    pub(crate) fn perpendicular_crossings(&self) -> Vec<(f64, SynodicState)> {
        let later = crossings(&self.system.point_masses(), &self.state, self.period.0);
        std::iter::once((0.0, self.state))
            .chain(later)
            .filter(|(_, state)| Mirror::closest(state).holds(state))
            .collect()
    }
}
