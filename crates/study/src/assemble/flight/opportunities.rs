//! When the computer may burn, and the checks on that.

use std::sync::Arc;

use halokeep_mpc::Course;
use halokeep_mpc::burns::Grid;

use super::Onboard;
use crate::StudyError;
use crate::scenario::check::{limit_count, range};
use crate::scenario::{ControllerKind, ScenarioError};
use crate::units::DAY_S;

/// The opportunities of `[controller.burns]`, whichever law uses them.
pub(crate) fn grid(onboard: &Onboard) -> Result<Arc<Grid>, StudyError> {
    let settings = &onboard.controller;
    let reference = onboard.reference.clone();
    let reference =
        reference.ok_or_else(|| ScenarioError::key("orbit", "is needed by a burn law"))?;
    let period_s = reference.period_s();
    let calendar_s = onboard.duration_s + settings.burns_lookahead_s(period_s);
    let gap_s = shortest_gap_s(onboard, period_s, calendar_s)?;
    range(
        "controller.burns.duration_s",
        settings.burns.duration_s,
        0.0..=(0.9 * gap_s).floor(),
    )?;
    let gravity = Arc::clone(&onboard.gravity);
    let grid = Grid::lasting(
        Course { gravity, reference },
        settings.burns.clone(),
        onboard.max_thrust_n.unwrap_or(f64::INFINITY) / onboard.mass_kg,
        onboard.per_axis,
        calendar_s,
    );
    grid.map(Arc::new)
        .map_err(|error| StudyError::Failed(format!("no burn law can be designed: {error}")))
}

/// The shortest time from an opportunity to the next node, once their number is found to be within the limits.
fn shortest_gap_s(onboard: &Onboard, period_s: f64, calendar_s: f64) -> Result<f64, ScenarioError> {
    let settings = &onboard.controller;
    let gap_s = match settings.burns.interval_days {
        Some(interval_days) => {
            let (key, interval_s) = ("controller.burns.interval_days", interval_days * DAY_S);
            limit_count(
                key,
                "opportunities in a revolution",
                period_s / interval_s,
                200.0,
            )?;
            limit_count(key, "opportunities", calendar_s / interval_s, 1e5)?;
            let horizon_s = settings.fuel.horizon_revolutions
                * period_s
                * f64::from(settings.kind == ControllerKind::Mpc);
            limit_count(
                key,
                "opportunities in a horizon",
                horizon_s / interval_s,
                2000.0,
            )?;
            interval_s
        }
        None => {
            let phases = settings.burns.sorted_phases();
            let pairs = phases.iter().zip(phases.iter().skip(1).chain([&1.0]));
            pairs.map(|(from, to)| to - from).fold(1.0, f64::min) * period_s
        }
    };
    let spacing_s = settings.burns.interval_days.map_or(
        period_s / settings.burns.sorted_phases().len() as f64,
        |_| gap_s,
    );
    limit_pending(onboard, spacing_s)?;
    Ok(gap_s)
}

/// Each decision within the cut-off has its own copy of the orbit filter.
pub(super) fn limit_pending(onboard: &Onboard, spacing_s: f64) -> Result<(), ScenarioError> {
    limit_count(
        "navigation.cutoff_s",
        "decisions under way at once",
        onboard.cutoff_s / spacing_s,
        200.0,
    )
}

pub(crate) fn opportunities_s(grid: &Grid, until_s: f64) -> Vec<f64> {
    let nodes = std::iter::successors(grid.opportunity_from(0), |node| {
        grid.opportunity_from(node + 1)
    });
    let times_s = nodes.map(|node| grid.time_s(node));
    times_s.take_while(|&t_s| t_s <= until_s).collect()
}
