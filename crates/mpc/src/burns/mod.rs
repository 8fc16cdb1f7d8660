//! Station-keeping by separate burns: the minimum-fuel MPC and the classical laws, behind one interface.

mod band;
mod choice;
pub(crate) mod classical;
mod cone;
mod fuel;
mod grid;
mod limits;
mod modes;
mod range;
mod regulator;
pub(crate) mod rehearsal;
mod settings;
mod timetable;

use std::sync::Arc;

use halokeep_astro::OrbitState;
use halokeep_bus::{Burn, Commands, Estimate, Event, EventKind, Events, Health, SAME_INSTANT_S};
use nalgebra::Vector3;

pub use classical::LinearLaw;
pub use fuel::{FuelDesign, FuelMpc};
pub use grid::Grid;
use rehearsal::Rehearsal;
pub use settings::*;

use crate::{Controller, SolveLog};

/// Chooses the burn at each opportunity.
pub trait BurnLaw: Send {
    /// Its opportunities.
    fn grid(&self) -> &Arc<Grid>;

    /// The burn in the model's frame at an opportunity, given the state expected there.
    /// Nodes never go back, but one may be asked for again with a better estimate.
    fn burn_m_s(&mut self, node: usize, state: &OrbitState, events: &mut Events) -> Vector3<f64>;

    /// Its solver's record, if it has a solver.
    fn solves(&self) -> Option<SolveLog> {
        None
    }
}

/// Commands a law's burns as they stand, for a vehicle that can push any way at once.
pub struct DirectBurns {
    law: Box<dyn BurnLaw>,
    next: Option<usize>,
}

impl DirectBurns {
    /// Starts at the law's first opportunity.
    pub fn new(law: Box<dyn BurnLaw>) -> Self {
        Self {
            next: law.grid().opportunity_from(0),
            law,
        }
    }
}

impl Controller for DirectBurns {
    fn next_step_s(&self) -> f64 {
        self.next
            .map_or(f64::INFINITY, |node| self.law.grid().time_s(node))
    }

    fn step(
        &mut self,
        estimate: &Estimate,
        health: &mut Health,
        commands: &mut Commands,
        events: &mut Events,
    ) {
        let due_s = self.next_step_s();
        let Some(node) = self.next.filter(|_| estimate.t_s + SAME_INSTANT_S >= due_s) else {
            return;
        };
        let grid = Arc::clone(self.law.grid());
        self.next = grid.opportunity_from(node + 1);
        let delta_v_m_s = match grid
            .course
            .predict(estimate, due_s)
            .filter(|_| !health.safe_mode && !health.recovering)
        {
            Some(state) => self.law.burn_m_s(node, &state, events),
            None => {
                events.push(Event::new(
                    EventKind::BurnSkipped,
                    "no orbit estimate, or in safe mode",
                ));
                Vector3::zeros()
            }
        };
        commands.burn = Some(Burn {
            delta_v_m_s,
            duration_s: grid.settings.duration_s,
        });
    }

    fn solves(&self) -> Option<SolveLog> {
        self.law.solves()
    }
}
