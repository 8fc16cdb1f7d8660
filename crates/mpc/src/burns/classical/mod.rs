//! The classical station-keeping laws. Each is a gain on the error predicted for the next node.

mod targeting;
mod targets;
mod tuning;

use std::sync::Arc;

use halokeep_astro::OrbitState;
use halokeep_bus::Events;
use nalgebra::{Matrix3, Matrix3x6, Matrix6, Matrix6x3, Vector3, Vector6};

use super::limits::Allowed;
use super::modes::{cost_to_go, stage_weight};
use super::{BurnLaw, Grid, LqrSettings, Rehearsal, TargetPointSettings};
use crate::{DesignError, Forecast, riccati};
use targets::Targets;
pub use tuning::Classical;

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
    bias_m_s: f64,
}

impl LinearLaw {
    fn tabulate(
        grid: &Arc<Grid>,
        (trigger_m_s, bias_m_s): (f64, Option<f64>),
        aim: impl Fn(usize) -> Aim,
    ) -> Result<Self, DesignError> {
        let at = |node| {
            if !grid.may_burn(node) || node >= grid.end() {
                return Ok(Aim::Nothing);
            }
            Some(aim(node))
                .filter(|aim| aim.gain(&grid.leg(node).b).is_some())
                .ok_or(DesignError::NoGain)
        };
        let mut aims: Vec<Aim> = (0..grid.slots()).map(at).collect::<Result<_, _>>()?;
        let leverage = |(node, aim): (usize, &Aim)| match aim {
            Aim::Targets(targets) => targets.leverage(&grid.leg(node).b),
            _ => 0.0,
        };
        let leverages: Vec<f64> = aims.iter().enumerate().map(leverage).collect();
        for (node, aim) in aims.iter_mut().enumerate() {
            if let Aim::Targets(targets) = aim {
                targets.best_leverage = (node..node + grid.per_revolution())
                    .map(|later| leverages[grid.slot(later)])
                    .fold(0.0, f64::max);
            }
        }
        Ok(Self {
            grid: Arc::clone(grid),
            aims: aims.into(),
            trigger_m_s,
            bias_m_s: bias_m_s.unwrap_or(0.0),
        })
    }

    /// A burn's effect on the error at the next node, and that error if there is no burn.
    ///
    /// Near the Moon, a linear law mistakes a lag along the curved orbit for other errors. So unless
    /// the orbit is very unstable, the error is flown on to apolune and brought back by the linear model.
    fn predict(&self, node: usize, error: &Vector6<f64>) -> Option<(Matrix6x3<f64>, Vector6<f64>)> {
        let (grid, coast) = (&self.grid, Vector3::zeros());
        let apolune = (node + 1)
            .next_multiple_of(grid.per_revolution())
            .min(grid.end());
        let onward = node + 1..if grid.is_mild { apolune } else { node + 1 };
        let first = grid.fly(node, error, &coast).ok()?;
        let (mut b, mut error) = (first.b, first.next);
        for later in onward.clone() {
            let leg = grid.fly(later, &error, &coast).ok()?;
            (b, error) = (leg.a * b, leg.next);
        }
        for leg in onward.rev().map(|later| grid.leg(later)) {
            let back = leg.a.try_inverse()?;
            (b, error) = (back * b, back * (error - leg.next));
        }
        Some((b, error))
    }

    fn is_due(&self, burn: &Vector3<f64>) -> bool {
        burn.norm() >= self.trigger_m_s * self.grid.km_per_m_s()
    }

    /// The push along the unstable mode that makes the next correction fall on its better side. It is scaled by
    /// (e⁺ − e⁻)/(e⁺ + e⁻), where e is what a unit of the next burn can do each way.
    fn bias(&self, node: usize) -> Vector3<f64> {
        let grid = &self.grid;
        let biased = || {
            let next = (node + 1..grid.end()).find(|&later| grid.may_burn(later))?;
            let row = grid.modes_at(next)?.row(0).transpose();
            let (allowed, effect) = (grid.allowed(next), row.fixed_rows::<3>(3).into_owned());
            let [up, down] = [effect, -effect].map(|effect| allowed.support(&effect));
            let back = (node + 1..next)
                .rev()
                .fold(row, |row, later| grid.leg(later).a.tr_mul(&row));
            let direction = grid.leg(node).b.tr_mul(&back).try_normalize(0.0)?;
            Some(direction * ((down - up) / (down + up).max(f64::MIN_POSITIVE)))
        };
        let unit = (self.bias_m_s > 0.0).then(biased).flatten();
        unit.unwrap_or_default() * (self.bias_m_s * grid.km_per_m_s())
    }

    /// What it does in the first `runs` of a rehearsal.
    fn forecast(&self, rehearsal: &Rehearsal, runs: usize) -> Forecast {
        let grid = &self.grid;
        let affine = |(node, allowed): (usize, &Option<_>)| {
            let leg = allowed.map(|_| grid.leg(node))?;
            let gain = self.aims[grid.slot(node)].gain(&leg.b)?;
            Some((gain * leg.a, self.bias(node) - gain * leg.next, (*allowed)?))
        };
        let laws: Vec<Option<(_, _, Allowed)>> =
            rehearsal.allowed.iter().enumerate().map(affine).collect();
        rehearsal
            .fly(runs, |node, error| {
                let burn = laws[node].as_ref().and_then(|(gain, offset, allowed)| {
                    Some(offset - gain * error)
                        .filter(|burn| self.is_due(burn))
                        .map(|burn| allowed.clipped(&burn))
                });
                burn.unwrap_or_default()
            })
            .forecast
    }

    /// The periodic linear-quadratic regulator.
    pub fn lqr(grid: &Arc<Grid>, settings: &LqrSettings) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        let table = cost_to_go(grid, position)?;
        Self::tabulate(grid, (settings.trigger_m_s, settings.bias_m_s), |node| {
            Aim::Cost(table[grid.slot(node + 1)] + stage_weight(grid, node + 1, position))
        })
    }

    /// The target-point method: one burn, weighed against the errors that it leaves at later points.
    pub fn target_point(
        grid: &Arc<Grid>,
        settings: &TargetPointSettings,
    ) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        Self::tabulate(grid, (settings.trigger_m_s, settings.bias_m_s), |node| {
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
        // A coast that ends on a surface is when a burn is most needed.
        let (b, predicted) = self
            .predict(node, &error)
            .unwrap_or_else(|| (grid.leg(node).b, grid.leg(node).a * error));
        let wanted = self.aims[grid.slot(node)]
            .gain(&b)
            .map(|gain| self.bias(node) - gain * predicted);
        wanted
            .filter(|burn| self.is_due(burn))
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
