//! The minimum-fuel horizon: a second-order cone program over the next few revolutions' burns.

mod bounded;
mod condensed;
mod derive;
mod design;
mod nonconvex;
mod shape;
mod smoothing;
mod weights;

use std::sync::Arc;
use std::time::Instant;

use halokeep_astro::{OrbitState, PropagationError};
use halokeep_bus::{Event, EventKind, Events};
use halokeep_solver::{Backend, Solution};
use nalgebra::{Vector3, Vector6};

pub use design::FuelDesign;

use super::{BurnLaw, Grid};
use crate::planner::Planner;
use crate::{SolveLog, Tap, runaway};
use smoothing::Innovations;

/// The first plan has none before it to be linearised along.
const FIRST_PASSES: usize = 4;

/// The minimum-fuel law.
pub struct FuelMpc {
    design: FuelDesign,
    planner: Planner<6, 3>,
    /// The node at which the plan starts.
    start: usize,
    /// The planned error at each node from there, and the burn.
    plan: Vec<(Vector6<f64>, Vector3<f64>)>,
    /// The first node whose burn the plan has not committed to.
    replan_at: usize,
    /// The node at which it was made.
    planned_at: usize,
    innovations: Innovations,
}

impl FuelMpc {
    /// A law with no plan yet.
    pub fn new(design: FuelDesign, backend: Backend) -> Self {
        Self {
            design,
            planner: Planner::new(backend),
            start: 0,
            plan: Vec::new(),
            replan_at: 0,
            planned_at: 0,
            innovations: Innovations::default(),
        }
    }

    /// Shows every problem to `tap` before it is solved.
    pub fn set_tap(&mut self, tap: Tap<6, 3>) {
        self.planner.tap = Some(tap);
    }

    /// Notes how far the error is from where the last plan put it.
    fn note_innovation(&mut self, error: &Vector6<f64>) {
        let (grid, nodes) = (&self.design.grid, self.planned_at..self.start);
        let table = self.design.cost_to_go(self.innovations.rung());
        let opportunities = nodes
            .clone()
            .filter(|&node| grid.is_opportunity(node))
            .count();
        if let (Some((expected, _)), Some(table), 1..) = (self.plan.first(), table, opportunities) {
            // In the steady state, a regulator's mean cost at each step is that of the step's innovation, dᵀ P d.
            let innovation = (error - expected) / self.design.smoothing_km(0);
            self.innovations.add(
                innovation.dot(&(table[grid.slot(self.start)] * innovation)) / opportunities as f64,
                nodes.len() as f64 / grid.per_revolution() as f64,
            );
        }
        self.planned_at = self.start;
    }

    fn replan(&mut self, error: Vector6<f64>, events: &mut Events) {
        if !self.design.is_derived() {
            self.note_innovation(&error);
        }
        let (grid, settings) = (Arc::clone(&self.design.grid), &self.design.settings);
        let (t_s, end) = (grid.time_s(self.start), self.design.horizon_end(self.start));
        let committed = (self.start..end)
            .filter(|&node| grid.is_opportunity(node))
            .take(settings.replan_every)
            .last();
        let replan_at = committed.unwrap_or(self.start) + 1;
        let along_plan = settings.relinearisations > 0;
        let mut passes = if along_plan && self.plan.is_empty() {
            settings.relinearisations.max(FIRST_PASSES)
        } else {
            settings.relinearisations.max(1)
        };
        let mut guess = self.plan.clone();
        let mut stages = end - self.start;
        guess.resize(stages + 1, (Vector6::zeros(), Vector3::zeros()));
        guess[0].0 = error;
        let mut last_size = 1.0;
        while passes > 0 {
            guess.truncate(stages + 1);
            let begun = Instant::now();
            // A plan that grazes a surface cannot be followed, but the reference always can.
            let Ok(size) = self
                .fill(&guess, along_plan, replan_at)
                .or_else(|_| self.fill(&guess, false, replan_at))
            else {
                return self.planner.give_up(t_s, events);
            };
            let Some(solution) = self
                .planner
                .solve_or_shorten(t_s, begun, events, &mut stages)
            else {
                if stages == 0 {
                    return;
                }
                continue;
            };
            // A horizon that has been cut short stays so until the next plan.
            (stages, passes) = (solution.inputs.len(), passes - 1);
            read(&self.design, self.start, solution, size, &mut guess);
            self.plan.clone_from(&guess);
            self.replan_at = replan_at.min(self.start + stages);
            last_size = size;
        }
        self.keep_to_limits(last_size, events);
        let watched = self
            .plan
            .iter()
            .zip(self.start..)
            .skip(1)
            .filter(|(_, node)| grid.is_watched(*node));
        let excess_km = watched
            .map(|((error, _), _)| error.xyz().norm())
            .fold(0.0, f64::max)
            - self.design.alarm_km;
        if excess_km > 1e-3 * self.design.alarm_km {
            events.push(
                Event::new(EventKind::ConstraintExcess, "the plan leaves the tube by")
                    .with(excess_km, "km"),
            );
        }
    }

    /// Fills in the problem, and returns the km that count as 1 in it. It has a stage between each
    /// two nodes of `guess`, or fewer if the error [runs away](runaway).
    fn fill(
        &mut self,
        guess: &[(Vector6<f64>, Vector3<f64>)],
        along_plan: bool,
        replan_at: usize,
    ) -> Result<f64, PropagationError> {
        self.planner.resize(guess.len() - 1);
        let (design, problem) = (&self.design, &mut self.planner.problem);
        let grid = &design.grid;
        let rung = self.innovations.rung();
        let mut size = guess[0].0.norm().max(design.least_size_km(rung));
        // A linear leg through a close perilune would take the orbit's curvature for an error. So where the last plan
        // has nothing to say, a mildly unstable orbit is coasted.
        let coasts = design.is_derived() && grid.is_mild;
        let mut reached = guess[0].0;
        for ((stage, (error, burn)), node) in problem.stages.iter_mut().zip(guess).zip(self.start..)
        {
            let is_new = coasts && *error == Vector6::zeros() && !self.plan.is_empty();
            let error = &if is_new { reached } else { *error };
            let on_reference =
                !along_plan || (*error == Vector6::zeros() && *burn == Vector3::zeros());
            let leg = if on_reference {
                *grid.leg(node)
            } else {
                grid.fly(node, error, burn)?
            };
            reached = leg.next;
            (stage.a, stage.b, stage.c) = (
                leg.a,
                leg.b,
                if on_reference {
                    leg.next
                } else {
                    leg.next - leg.a * error - leg.b * burn
                },
            );
        }
        problem.initial_state = guess[0].0;
        size = size.max(problem.stages[0].c.norm());
        let stages = &mut problem.stages;
        let lost = runaway::find(
            &guess[0].0,
            size,
            stages.len(),
            |index| (stages[index].a, stages[index].b, stages[index].c),
            |index, slope| grid.limit(self.start + index).support(slope),
        );
        if let Some(lost) = &lost {
            stages.truncate(lost.stages);
        }
        let drifts = problem.stages.iter().map(|stage| stage.c.norm());
        let size = drifts.fold(size, f64::max);
        let end = self.start + problem.stages.len();
        problem.initial_state /= size;
        for (stage, node) in problem.stages.iter_mut().zip(self.start..) {
            stage.c /= size;
            stage.b *= design.burn_unit_km(node, size) / size;
            design.penalise_burn(&mut stage.input, node, node < replan_at, rung, size);
            design.penalise_error(&mut stage.state, node + 1, end, rung, size);
        }
        if lost.is_some() {
            runaway::normalise_cost(problem);
        }
        Ok(size)
    }
}

/// Copies a solution that counts `size` km as 1 into a plan, whose first error stays.
fn read(
    design: &FuelDesign,
    start: usize,
    solution: &Solution<6, 3>,
    size: f64,
    plan: &mut Vec<(Vector6<f64>, Vector3<f64>)>,
) {
    plan.truncate(solution.inputs.len() + 1);
    for (index, (state, input)) in solution.states.iter().zip(&solution.inputs).enumerate() {
        // An interior-point method never returns an exact zero, and even a tiny burn incurs the fixed error.
        let is_burn = design.grid.may_burn(start + index) && input.norm() > 1e-5;
        plan[index].1 = input * design.burn_unit_km(start + index, size) * f64::from(is_burn);
        plan[index + 1].0 = state * size;
    }
}

impl BurnLaw for FuelMpc {
    fn grid(&self) -> &Arc<Grid> {
        &self.design.grid
    }

    fn burn_m_s(&mut self, node: usize, state: &OrbitState, events: &mut Events) -> Vector3<f64> {
        let moved = node.saturating_sub(self.start);
        self.plan.drain(..moved.min(self.plan.len()));
        self.planner.advance(moved);
        self.start = node;
        if self.design.grid.is_blacked_out(node) {
            self.replan_at = node;
            return Vector3::zeros();
        }
        if node >= self.replan_at || moved == 0 {
            self.replan(self.design.grid.error(node, state), events);
        }
        let grid = &self.design.grid;
        let planned = self.plan.first().map_or_else(Vector3::zeros, |step| step.1);
        let mut burn = grid.aimed(node, &planned);
        if burn != planned {
            self.replan_at = node + 1;
        }
        let least = grid.settings.min_m_s * grid.km_per_m_s();
        if burn != Vector3::zeros() && burn.norm() < least {
            // The cost is nearly quadratic about the best burn, so the nearer of none and the smallest is the cheaper.
            burn = burn.normalize() * (least * (1.0 + 1e-12)) * (burn.norm() / least).round();
            self.replan_at = node + 1;
        }
        grid.feasible_m_s(node, &burn)
    }

    fn solves(&self) -> Option<SolveLog> {
        Some(self.planner.log.clone())
    }
}
