//! The minimum-fuel horizon: a second-order cone program over the next few revolutions' burns.

use std::sync::Arc;
use std::time::Instant;

use halokeep_astro::{OrbitState, PropagationError};
use halokeep_bus::{Event, EventKind, Events};
use halokeep_solver::{Backend, Objective, Term};
use nalgebra::{Matrix1, Matrix4x3, Matrix6, SMatrix, Vector2, Vector3, Vector4, Vector6};

use super::modes::{cost_to_go, escape_rows, stage_weight, unstable_rows};
use super::{BurnLaw, FuelSettings, Grid, Terminal};
use crate::planner::{Planner, three_from};
use crate::{DesignError, SolveLog, Tap};

/// Leaving a mode uncancelled, or crossing the escape plane, costs this many times the burn that would mend it.
const MODE_PRICE: f64 = 20.0;
/// The first plan has none before it to be linearised along.
const FIRST_PASSES: usize = 4;

/// What the minimum-fuel law works out once for a reference.
#[derive(Clone, Debug)]
pub struct FuelDesign {
    grid: Arc<Grid>,
    settings: FuelSettings,
    unstable: Option<Arc<[Vector6<f64>]>>,
    escape: Option<Arc<[Vector6<f64>]>>,
    cost_to_go: Option<Arc<[Matrix6<f64>]>>,
}

impl FuelDesign {
    /// Finds the modes and the cost-to-go that the settings call for.
    pub fn new(grid: Arc<Grid>, settings: FuelSettings) -> Result<Self, DesignError> {
        let mut design = Self {
            grid,
            settings,
            unstable: None,
            escape: None,
            cost_to_go: None,
        };
        match design.settings.terminal {
            Terminal::Floquet => design.unstable = unstable_rows(&design.grid)?.map(Arc::from),
            Terminal::CostToGo => {
                // √(u² + σ²) ≈ σ + u²/2σ, so the hedged problem is nearly linear-quadratic.
                let table = cost_to_go(&design.grid, design.position_weight() * design.hedge())?;
                design.cost_to_go = Some(
                    table
                        .into_iter()
                        .map(|cost| cost / design.hedge())
                        .collect(),
                );
            }
        }
        if design.settings.escape_margin_m_s.is_some() {
            design.escape = Some(escape_rows(&design.grid)?.into());
        }
        Ok(design)
    }

    fn hedge(&self) -> f64 {
        self.settings.hedge_m_s * self.grid.km_per_m_s()
    }

    fn position_weight(&self) -> f64 {
        2.0 * self.settings.position_cost_m_s_km2 * self.grid.km_per_m_s()
    }

    /// The cost of a node's burn. Everything is counted in `size` km.
    fn price_burn(&self, input: &mut Objective<3>, node: usize, committed: bool, size: f64) {
        let grid = &self.grid;
        // A later burn will be added to corrections not yet known, so a small one costs less than its length.
        let hedge = if committed { 0.0 } else { self.hedge() / size };
        input.terms.clear();
        input
            .quadratic
            .fill_diagonal(f64::from(!grid.is_opportunity(node)));
        if !grid.is_opportunity(node) {
            return;
        }
        if grid.per_axis {
            let axis = |axis: usize| {
                SMatrix::<f64, 2, 3>::from_fn(|row, column| f64::from(row == 0 && column == axis))
            };
            input.terms.extend(
                (0..3).map(|index| {
                    Term::norm(axis(index), 1.0).with_offset(Vector2::new(0.0, hedge))
                }),
            );
        } else {
            input.terms.push(
                Term::norm(Matrix4x3::identity(), 1.0)
                    .with_offset(Vector4::new(0.0, 0.0, 0.0, hedge)),
            );
        }
        if grid.limit(node).most < 1e3 * size {
            input.terms.push(grid.limit(node).term(0, size));
        }
    }

    /// The cost of the error at a node of a horizon that ends at `end`.
    fn price_error(&self, state: &mut Objective<6>, node: usize, end: usize, size: f64) {
        let (grid, settings, slot) = (&self.grid, &self.settings, self.grid.slot(node));
        state.terms.clear();
        state.quadratic = stage_weight(grid, node, self.position_weight() * size);
        if grid.is_watched(node) {
            let is_last = (node + 1..=end).all(|later| !grid.is_watched(later));
            let radius_km = settings
                .terminal_radius_km
                .filter(|_| is_last)
                .unwrap_or(settings.tube_km);
            let price = (settings.tube_price_m_s_km * grid.km_per_m_s()).min(1e3);
            state.terms.push(Term::soft_ball(
                three_from(0),
                (radius_km / size).min(1e4),
                price,
            ));
        }
        let margin = settings
            .escape_margin_m_s
            .map(|margin_m_s| margin_m_s * grid.km_per_m_s() / size);
        if let (Some(rows), Some(margin)) = (&self.escape, margin) {
            state.terms.push(Term::soft_half_space(
                -rows[slot].transpose(),
                Matrix1::new(margin),
                MODE_PRICE,
            ));
        }
        if node != end {
            return;
        }
        if let Some(table) = &self.cost_to_go {
            state.quadratic += table[slot] * size;
        }
        if let Some(rows) = self
            .escape
            .as_ref()
            .or(self.unstable.as_ref())
            .filter(|_| settings.terminal == Terminal::Floquet)
        {
            state.terms.push(
                Term::norm(rows[slot].transpose(), MODE_PRICE)
                    .with_offset(Matrix1::new(-margin.unwrap_or(0.0))),
            );
        }
    }
}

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
        }
    }

    /// Shows every problem to `tap` before it is solved.
    pub fn set_tap(&mut self, tap: Tap<6, 3>) {
        self.planner.tap = Some(tap);
    }

    fn replan(&mut self, error: Vector6<f64>, events: &mut Events) {
        let (grid, settings) = (Arc::clone(&self.design.grid), &self.design.settings);
        let (t_s, end) = (
            grid.time_s(self.start),
            grid.node_after(self.start, settings.horizon_revolutions),
        );
        let committed = (self.start..end)
            .filter(|&node| grid.is_opportunity(node))
            .take(settings.replan_every)
            .last();
        let replan_at = committed.unwrap_or(self.start) + 1;
        let along_plan = settings.relinearisations > 0;
        let passes = if along_plan && self.plan.is_empty() {
            settings.relinearisations.max(FIRST_PASSES)
        } else {
            settings.relinearisations.max(1)
        };
        let mut guess = self.plan.clone();
        guess.resize(end - self.start + 1, (Vector6::zeros(), Vector3::zeros()));
        guess[0].0 = error;
        self.planner.resize(end - self.start);
        for _ in 0..passes {
            let begun = Instant::now();
            // A plan that grazes a surface cannot be followed, but the reference always can.
            let Ok(size) = self
                .fill(&guess, along_plan, replan_at)
                .or_else(|_| self.fill(&guess, false, replan_at))
            else {
                return self.planner.give_up(t_s, events);
            };
            let Some(solution) = self.planner.solve(t_s, begun, events) else {
                return;
            };
            for (index, (state, input)) in solution.states.iter().zip(&solution.inputs).enumerate()
            {
                // An interior-point method never returns an exact zero, and even a tiny burn incurs the fixed error.
                let is_burn = grid.is_opportunity(self.start + index) && input.norm() > 1e-5;
                guess[index].1 = input * size * f64::from(is_burn);
                guess[index + 1].0 = state * size;
            }
            self.plan.clone_from(&guess);
            self.replan_at = replan_at;
        }
        let watched = self
            .plan
            .iter()
            .zip(self.start..)
            .skip(1)
            .filter(|(_, node)| grid.is_watched(*node));
        let excess_km = watched
            .map(|((error, _), _)| error.xyz().norm())
            .fold(0.0, f64::max)
            - self.design.settings.tube_km;
        if excess_km > 1e-3 * self.design.settings.tube_km {
            events.push(
                Event::new(EventKind::ConstraintExcess, "the plan leaves the tube by")
                    .with(excess_km, "km"),
            );
        }
    }

    /// Fills in the problem, and returns the km that count as 1 in it.
    fn fill(
        &mut self,
        guess: &[(Vector6<f64>, Vector3<f64>)],
        along_plan: bool,
        replan_at: usize,
    ) -> Result<f64, PropagationError> {
        let (design, problem) = (&self.design, &mut self.planner.problem);
        let (grid, end) = (&design.grid, self.start + problem.stages.len());
        let margin = design.settings.escape_margin_m_s.unwrap_or(0.0) * grid.km_per_m_s();
        let mut size = guess[0]
            .0
            .norm()
            .max(margin)
            .max(1e-2 * design.hedge())
            .max(1e-4);
        for ((stage, (error, burn)), node) in problem.stages.iter_mut().zip(guess).zip(self.start..)
        {
            let on_reference =
                !along_plan || (*error == Vector6::zeros() && *burn == Vector3::zeros());
            let leg = if on_reference {
                *grid.leg(node)
            } else {
                grid.fly(node, error, burn)?
            };
            (stage.a, stage.b, stage.c) = (
                leg.a,
                leg.b,
                if on_reference {
                    leg.next
                } else {
                    leg.next - leg.a * error - leg.b * burn
                },
            );
            size = size.max(stage.c.norm());
        }
        problem.initial_state = guess[0].0 / size;
        for (stage, node) in problem.stages.iter_mut().zip(self.start..) {
            stage.c /= size;
            design.price_burn(&mut stage.input, node, node < replan_at, size);
            design.price_error(&mut stage.state, node + 1, end, size);
        }
        Ok(size)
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
        if node >= self.replan_at || moved == 0 {
            self.replan(self.design.grid.error(node, state), events);
        }
        self.design.grid.feasible_m_s(
            node,
            &self
                .plan
                .first()
                .map_or_else(Vector3::zeros, |(_, burn)| *burn),
        )
    }

    fn solves(&self) -> Option<SolveLog> {
        Some(self.planner.log.clone())
    }
}
