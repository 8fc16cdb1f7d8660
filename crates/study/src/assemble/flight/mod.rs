//! `Onboard` → the computer. Nothing here may read the scenario or the truth.

mod aods;
mod attitude;
mod capped;
mod drag_free;
mod engine;
mod ground;
mod law;
pub(crate) mod monitor;
mod onboard;
mod opportunities;
mod requirement;
mod stated;
mod weights;

use halokeep_flight::Computer;
use halokeep_flight::navigation::DirectNavigator;
use halokeep_mpc::burns::{BurnLaw, DirectBurns};

use crate::scenario::{NavigationKind, ScenarioError};

pub(crate) use law::Design;
pub(crate) use onboard::{NearEarth, Onboard, Outlook, Statistics};
pub(crate) use opportunities::{grid, opportunities_s};
pub use requirement::Requirement;

pub(super) fn assemble(onboard: &Onboard, design: &Design) -> Result<Computer, ScenarioError> {
    let mut computer = Computer::new(DirectNavigator::default());
    drag_free::install(onboard, &mut computer);
    attitude::install(onboard, &mut computer)?;
    match onboard
        .engine
        .as_ref()
        .filter(|_| onboard.layout().is_none())
    {
        Some(engine) => engine::install(engine, onboard, design.burn_law(onboard), &mut computer),
        None => design.install(onboard, &mut computer),
    }
    match onboard.navigation {
        NavigationKind::Truth => {}
        NavigationKind::Aods => aods::install(onboard, &mut computer)?,
        _ => ground::install(onboard, &mut computer),
    }
    computer.set_cutoff(ground::cutoff(onboard, |until_s| {
        design.fix_times_s(until_s)
    }));
    Ok(computer)
}

/// Replaces the controller by `law`, under the executive that the actuators need.
pub(super) fn install_law(onboard: &Onboard, law: Box<dyn BurnLaw>, computer: &mut Computer) {
    computer.set_cutoff(ground::cutoff(onboard, |until_s| {
        Some(opportunities_s(law.grid(), until_s))
    }));
    match onboard.slewing_engine() {
        Some(engine) => engine::install(engine, onboard, Some(law), computer),
        None => computer.set_controller(DirectBurns::new(capped::logged(law))),
    }
}
