//! The classical station-keeping laws. Each is a gain on the error predicted for the next node.

mod targeting;

use std::sync::Arc;

use halokeep_astro::OrbitState;
use halokeep_bus::Events;
use nalgebra::{Matrix3, Matrix3x6, Matrix6, Matrix6x3, Vector3};

use super::modes::{cost_to_go, stage_weight};
use super::{BurnLaw, Grid, LqrSettings, TargetPointSettings};
use crate::{DesignError, riccati};
use targeting::Targets;

/// Once an error has grown this much, a later target says nothing new and drowns the others in rounding.
const MOST_GROWTH: f64 = 1e5;

/// What a law wants of the error x at the next node.
#[derive(Clone, Debug)]
enum Aim {
    Nothing,
    /// The least ‖u‖² + xᵀ C x.
    Cost(Matrix6<f64>),
    Targets(Targets),
}

impl Aim {
    /// G such that the burn is −G x, if `b` is its effect on x.
    fn gain(&self, b: &Matrix6x3<f64>) -> Option<Matrix3x6<f64>> {
        let gain = match self {
            Self::Nothing => Matrix3x6::zeros(),
            Self::Cost(cost) => {
                riccati::step_back(cost, &Matrix6::identity(), b, &Matrix3::identity())?.1
            }
            Self::Targets(targets) => targets.gain(b),
        };
        gain.sum().is_finite().then_some(gain)
    }
}

/// A law that is linear in the predicted error. The prediction, and the burn's effect on it, use the full dynamics.
#[derive(Clone, Debug)]
pub struct LinearLaw {
    grid: Arc<Grid>,
    aims: Arc<[Aim]>,
    trigger_m_s: f64,
}

impl LinearLaw {
    fn tabulate(
        grid: &Arc<Grid>,
        trigger_m_s: f64,
        aim: impl Fn(usize) -> Aim,
    ) -> Result<Self, DesignError> {
        let at = |node| {
            if !grid.is_opportunity(node) || node >= grid.end() {
                return Ok(Aim::Nothing);
            }
            Some(aim(node))
                .filter(|aim| aim.gain(&grid.leg(node).b).is_some())
                .ok_or(DesignError::NoGain)
        };
        Ok(Self {
            grid: Arc::clone(grid),
            aims: (0..grid.slots()).map(at).collect::<Result<_, _>>()?,
            trigger_m_s,
        })
    }

    /// The periodic linear-quadratic regulator.
    pub fn lqr(grid: &Arc<Grid>, settings: &LqrSettings) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        let table = cost_to_go(grid, position)?;
        Self::tabulate(grid, settings.trigger_m_s, |node| {
            Aim::Cost(table[grid.slot(node + 1)] + stage_weight(grid, node + 1, position))
        })
    }

    /// The target-point method: one burn, weighed against the errors that it leaves at later points.
    pub fn target_point(
        grid: &Arc<Grid>,
        settings: &TargetPointSettings,
    ) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        Self::tabulate(grid, settings.trigger_m_s, |node| {
            let costs = settings.targets_revolutions.iter().map(|&revolutions| {
                let reach = reach_to_target(grid, node + 1, grid.node_after(node, revolutions));
                reach.tr_mul(&reach) * position
            });
            Aim::Cost(costs.sum())
        })
    }
}

impl BurnLaw for LinearLaw {
    fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    fn burn_m_s(&mut self, node: usize, state: &OrbitState, _: &mut Events) -> Vector3<f64> {
        let (grid, error) = (&self.grid, self.grid.error(node, state));
        let (b, predicted) = match grid.fly(node, &error, &Vector3::zeros()) {
            Ok(leg) => (leg.b, leg.next),
            // A coast that ends on a surface is when a burn is most needed.
            Err(_) => (grid.leg(node).b, grid.leg(node).a * error),
        };
        let wanted = self.aims[grid.slot(node)]
            .gain(&b)
            .map(|gain| -gain * predicted);
        wanted
            .filter(|burn| burn.norm() >= self.trigger_m_s * grid.km_per_m_s())
            .map_or_else(Vector3::zeros, |burn| grid.feasible_m_s(node, &burn))
    }
}

/// How the error at `from` moves the position at the first watched node from `target` on, or at an earlier one if it has grown enough.
fn reach_to_target(grid: &Grid, from: usize, target: usize) -> Matrix3x6<f64> {
    let (mut reach, mut node) = (Matrix6::identity(), from);
    let mut found = None;
    loop {
        if grid.is_watched(node) || node == grid.end() {
            let rows: Matrix3x6<f64> = reach.fixed_rows::<3>(0).into();
            match found {
                Some(earlier) if rows.norm() > MOST_GROWTH => return earlier,
                _ if node >= target => return rows,
                _ => found = Some(rows),
            }
        }
        reach = grid.leg(node).a * reach;
        node += 1;
    }
}
