//! The costs and constraints of the minimum-fuel horizon.

use std::sync::{Arc, OnceLock};

use halokeep_solver::{Objective, Term};
use nalgebra::{Matrix1, Matrix3, Matrix4x3, Matrix6, SMatrix, Vector2, Vector4, Vector6};

use super::shape::Quadratic;
use super::smoothing::{self, RUNGS};
use super::weights::Weights;
use crate::DesignError;
use crate::burns::choice::Choice;
use crate::burns::modes::{Modes, cost_to_go, escape_modes, stage_weight, unstable_modes};
use crate::burns::{FuelSettings, Grid, Rehearsal, Terminal};
use crate::planner::three_from;

/// Leaving a mode uncancelled, or crossing the escape plane, costs this many times the burn that would mend it.
const MODE_PENALTY: f64 = 20.0;

/// A cost-to-go at each slot, worked out when first needed.
type Table = OnceLock<Option<Vec<Matrix6<f64>>>>;

/// What the minimum-fuel law works out once for a reference.
#[derive(Clone, Debug)]
pub struct FuelDesign {
    pub(super) grid: Arc<Grid>,
    pub(super) settings: FuelSettings,
    modes: Option<Arc<[Modes]>>,
    /// One for each size of smoothing.
    tables: Arc<[Table; RUNGS]>,
    /// The costs that a rehearsal has set, in place of those of the settings.
    derived: Option<Arc<Weights>>,
    /// The variance that any burn adds, in km².
    fixed_variance: f64,
    /// A plan that goes further is logged.
    pub(super) alarm_km: f64,
}

impl FuelDesign {
    /// Finds the modes and the cost-to-go that the settings call for.
    pub fn new(grid: Arc<Grid>, settings: FuelSettings) -> Result<Self, DesignError> {
        let modes = match (settings.escape_margin_m_s, settings.terminal) {
            (Some(_), _) => Some(escape_modes(&grid)?),
            (None, Terminal::Floquet) => unstable_modes(&grid)?,
            (None, Terminal::CostToGo) => None,
        };
        let design = Self {
            grid,
            alarm_km: settings.tube_km,
            settings,
            modes: modes.map(Arc::from),
            tables: Arc::default(),
            derived: None,
            fixed_variance: 0.0,
        };
        if design.settings.terminal == Terminal::CostToGo {
            design.cost_to_go(0).ok_or(DesignError::NoGain)?;
        }
        Ok(design)
    }

    /// Of the `settings`, it keeps those that `weights` do not replace.
    pub(super) fn with_weights(
        rehearsal: &Rehearsal,
        mut settings: FuelSettings,
        weights: Weights,
    ) -> Result<Self, DesignError> {
        let grid = Arc::clone(&rehearsal.grid);
        settings.hedge_m_s = weights.shape.smoothing_km / grid.km_per_m_s();
        (settings.terminal, settings.replan_every) = (Terminal::CostToGo, 1);
        Ok(Self {
            derived: Some(Arc::new(weights)),
            fixed_variance: rehearsal.execution[1].powi(2),
            ..Self::new(grid, settings)?
        })
    }

    pub(super) fn is_derived(&self) -> bool {
        self.derived.is_some()
    }

    /// Derived costs end at an apolune, where the orbit curves least and their cost-to-go holds furthest.
    pub(super) fn horizon_end(&self, node: usize) -> usize {
        match self.is_derived() {
            true => self
                .grid
                .apolune_after(node, self.settings.horizon_revolutions),
            false => self
                .grid
                .node_after(node, self.settings.horizon_revolutions),
        }
    }

    /// The search for the burn at a node, among those that the limits allow.
    pub(super) fn choice(&self, node: usize) -> Option<Choice> {
        let curvature = self.derived.as_ref()?.closed(&self.grid, node)?.curvature;
        Choice::new(self.grid.allowed(node), curvature, self.fixed_variance)
    }

    fn error_cost(&self, node: usize) -> Quadratic<6> {
        match &self.derived {
            Some(weights) => weights.error(&self.grid, node),
            None => Quadratic::centred(stage_weight(&self.grid, node, self.position_weight())),
        }
    }

    /// No error counts as smaller than this, when a problem is scaled.
    pub(super) fn least_size_km(&self, rung: usize) -> f64 {
        let margin = self.settings.escape_margin_m_s.unwrap_or(0.0) * self.grid.km_per_m_s();
        margin
            .max(self.smoothing_km(rung) * if self.is_derived() { 1.0 } else { 1e-2 })
            .max(1e-4)
    }

    pub(super) fn smoothing_km(&self, rung: usize) -> f64 {
        self.settings.hedge_m_s * self.grid.km_per_m_s() * smoothing::fraction(rung)
    }

    /// The Riccati cost-to-go of the regulator that a smoothing σ makes of the horizon, by
    /// √(u² + σ²) ≈ σ + u²/2σ. `None` if there is no smoothing.
    pub(super) fn cost_to_go(&self, rung: usize) -> Option<&[Matrix6<f64>]> {
        let table = |rung: usize| {
            let position = self.position_weight() * self.smoothing_km(rung);
            self.tables[rung]
                .get_or_init(|| cost_to_go(&self.grid, position).ok())
                .as_deref()
        };
        (self.settings.hedge_m_s > 0.0).then(|| table(rung).or_else(|| table(0)))?
    }

    fn position_weight(&self) -> f64 {
        2.0 * self.settings.position_cost_m_s_km2 * self.grid.km_per_m_s()
    }

    /// What counts as 1 in a node's burn. A limit far below the error's `size` would be lost in the solver's tolerance.
    pub(super) fn burn_unit_km(&self, node: usize, size: f64) -> f64 {
        (100.0 * self.grid.limit(node).most)
            .min(size)
            .max(1e-9 * size)
    }

    /// The cost of a node's burn u, counted in `size` km. One that will be flown as planned costs ‖u‖.
    pub(super) fn penalise_burn(
        &self,
        input: &mut Objective<3>,
        node: usize,
        is_committed: bool,
        rung: usize,
        size: f64,
    ) {
        let (grid, unit_km) = (&self.grid, self.burn_unit_km(node, size));
        let (smoothing, weight) = (
            self.smoothing_km(rung) * f64::from(!is_committed) / unit_km,
            unit_km / size,
        );
        input.terms.clear();
        input.linear.fill(0.0);
        input.quadratic = Matrix3::from_diagonal_element(f64::from(!grid.may_burn(node)));
        if !grid.may_burn(node) {
            return;
        }
        if let Some(weights) = self.derived.as_ref().filter(|_| !is_committed) {
            let effort = weights.burn(grid, node);
            (input.quadratic, input.linear) =
                (effort.matrix * (weight * unit_km), effort.slope * weight);
        } else if grid.per_axis && !self.is_derived() {
            let axis = |axis: usize| {
                SMatrix::<f64, 2, 3>::from_fn(|row, column| f64::from(row == 0 && column == axis))
            };
            input.terms.extend((0..3).map(|index| {
                Term::norm(axis(index), weight).with_offset(Vector2::new(0.0, smoothing))
            }));
        } else {
            input.terms.push(
                Term::norm(Matrix4x3::identity(), weight)
                    .with_offset(Vector4::new(0.0, 0.0, 0.0, smoothing)),
            );
        }
        if grid.limit(node).most < 1e3 * size {
            input.terms.push(grid.limit(node).term(0, unit_km));
        }
        // A later burn is a mean over the errors yet to come, so it lies in the convex hull of the allowed ones.
        let hull = (!is_committed && self.is_derived()).then(|| grid.allowed(node).cone?.hull());
        input.terms.extend(
            hull.flatten()
                .map(|faces| Term::half_space(faces, Vector6::zeros())),
        );
    }

    /// The cost of the error at a node of a horizon that ends at `end`.
    pub(super) fn penalise_error(
        &self,
        state: &mut Objective<6>,
        node: usize,
        end: usize,
        rung: usize,
        size: f64,
    ) {
        let (grid, settings, slot) = (&self.grid, &self.settings, self.grid.slot(node));
        state.terms.clear();
        let cost = self.error_cost(node);
        (state.quadratic, state.linear) = (cost.matrix * size, cost.slope);
        if grid.is_watched(node) {
            let is_last = (node + 1..=end).all(|later| !grid.is_watched(later));
            let radius_km = settings
                .terminal_radius_km
                .filter(|_| is_last)
                .unwrap_or(settings.tube_km);
            let penalty = (settings.tube_price_m_s_km * grid.km_per_m_s()).min(1e3);
            state.terms.push(Term::soft_ball(
                three_from(0),
                (radius_km / size).min(1e4),
                penalty,
            ));
        }
        let margin = settings
            .escape_margin_m_s
            .map(|margin_m_s| margin_m_s * grid.km_per_m_s() / size);
        if let (Some(modes), Some(margin)) = (&self.modes, margin) {
            state.terms.push(Term::soft_half_space(
                -modes[slot].row(0),
                Matrix1::new(margin),
                MODE_PENALTY,
            ));
        }
        if node != end {
            return;
        }
        if let Some(weights) = &self.derived {
            let value = weights.value(grid, node);
            state.quadratic += value.matrix * size;
            state.linear += value.slope;
            return;
        }
        match (settings.terminal, &self.modes) {
            (Terminal::CostToGo, _) => {
                if let Some(table) = self.cost_to_go(rung) {
                    state.quadratic += table[slot] * (size / self.smoothing_km(rung));
                }
            }
            (Terminal::Floquet, Some(modes)) => state.terms.push(
                Term::norm(modes[slot], MODE_PENALTY)
                    .with_offset(Matrix1::new(-margin.unwrap_or(0.0))),
            ),
            (Terminal::Floquet, None) => {}
        }
    }
}
