//! The classical station-keeping laws. Each is a gain on the error predicted for the next node.

use std::sync::Arc;

use halokeep_astro::{OrbitState, SynodicFrame};
use halokeep_bus::Events;
use nalgebra::{Matrix3, Matrix3x6, Matrix6, Matrix6x3, Vector3, Vector6};

use super::modes::{cost_to_go, stage_weight, unstable_rows};
use super::{BurnLaw, Grid, LqrSettings, TargetPointSettings, TargetingSettings};
use crate::{DesignError, riccati};

/// A law that is linear in the predicted error. The prediction itself uses the full dynamics.
#[derive(Clone, Debug)]
pub struct LinearLaw {
    grid: Arc<Grid>,
    gains: Arc<[Matrix3x6<f64>]>,
}

impl LinearLaw {
    fn tabulate(
        grid: &Arc<Grid>,
        gain: impl Fn(usize) -> Result<Matrix3x6<f64>, DesignError>,
    ) -> Result<Self, DesignError> {
        let at = |node| {
            if grid.is_opportunity(node) && node < grid.end() {
                gain(node)
            } else {
                Ok(Matrix3x6::zeros())
            }
        };
        let gains: Arc<[_]> = (0..grid.slots()).map(at).collect::<Result<_, _>>()?;
        if gains.iter().any(|gain| !gain.sum().is_finite()) {
            return Err(DesignError::NoGain);
        }
        Ok(Self {
            grid: Arc::clone(grid),
            gains,
        })
    }

    /// The periodic linear-quadratic regulator.
    pub fn lqr(grid: &Arc<Grid>, settings: &LqrSettings) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        let table = cost_to_go(grid, position)?;
        Self::tabulate(grid, |node| {
            least_cost(
                grid,
                node,
                &(table[grid.slot(node + 1)] + stage_weight(grid, node + 1, position)),
            )
        })
    }

    /// The target-point method of Howell and Pernicka: one burn, weighed against the errors that it leaves at later points.
    pub fn target_point(
        grid: &Arc<Grid>,
        settings: &TargetPointSettings,
    ) -> Result<Self, DesignError> {
        let position = (grid.km_per_m_s() / settings.error_km_per_m_s).powi(2);
        Self::tabulate(grid, |node| {
            let mut cost = Matrix6::zeros();
            for &revolutions in &settings.targets_revolutions {
                let target = next_watched(grid, grid.node_after(node, revolutions));
                let reach = (node + 1..target)
                    .fold(Matrix6::identity(), |reach, leg| grid.leg(leg).a * reach);
                cost += reach.fixed_rows::<3>(0).tr_mul(&reach.fixed_rows::<3>(0)) * position;
            }
            least_cost(grid, node, &cost)
        })
    }

    /// Cancels the unstable Floquet mode, and steers the along-track error of what is left.
    pub fn floquet(grid: &Arc<Grid>, settings: &TargetingSettings) -> Result<Self, DesignError> {
        let unstable = unstable_rows(grid)?;
        let row = |node: usize| {
            unstable
                .as_ref()
                .map_or_else(Vector6::zeros, |rows| rows[grid.slot(node)])
        };
        Self::tabulate(grid, |node| {
            let target = next_watched(
                grid,
                grid.node_after(node, settings.revolutions_ahead as f64),
            );
            let along = grid
                .course
                .reference
                .state_at(grid.time_s(target))
                .velocity_km_s
                .normalize();
            let mut timing = Vector6::new(along.x, along.y, along.z, 0.0, 0.0, 0.0);
            for later in (node + 1..target).rev() {
                timing = grid.leg(later).a.tr_mul(&timing);
                // As if the mode were cancelled at every node; else its growth would drown the drift.
                timing -= row(later)
                    * row(later)
                        .fixed_rows::<3>(3)
                        .dot(&timing.fixed_rows::<3>(3));
            }
            Ok(two_targets(
                &grid.leg(node).b,
                &row(node + 1),
                &timing,
                settings,
            ))
        })
    }

    /// Nulls the synodic x velocity at a later perilune crossing of the x-z plane, and steers that crossing's time.
    pub fn x_crossing(grid: &Arc<Grid>, settings: &TargetingSettings) -> Result<Self, DesignError> {
        let lap = grid.per_revolution();
        let last_apolune = if grid.is_periodic() {
            usize::MAX
        } else {
            (grid.end() / lap).saturating_sub(1) * lap
        };
        let apolunes = if grid.is_periodic() {
            0..=0
        } else {
            0..=last_apolune / lap
        };
        let crossings = apolunes
            .map(|revolution| crossing_rows(grid, revolution))
            .collect::<Result<Vec<_>, _>>()?;
        Self::tabulate(grid, |node| {
            let (mut reach, mut apolune) = (Matrix6::identity(), node + 1);
            let furthest = ((node / lap + settings.revolutions_ahead) * lap).min(last_apolune);
            // On a very unstable orbit a far crossing says no more than a near one, and loses the timing to rounding.
            while apolune <= last_apolune
                && !(apolune.is_multiple_of(lap) && (apolune >= furthest || reach.norm() > 1e4))
            {
                reach = grid.leg(apolune).a * reach;
                apolune += 1;
            }
            if apolune > last_apolune {
                return Ok(Matrix3x6::zeros());
            }
            let (speed, timing) = crossings[(apolune / lap).min(crossings.len() - 1)];
            Ok(two_targets(
                &grid.leg(node).b,
                &reach.tr_mul(&speed),
                &reach.tr_mul(&timing),
                settings,
            ))
        })
    }
}

impl BurnLaw for LinearLaw {
    fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    fn burn_m_s(&mut self, node: usize, state: &OrbitState, _: &mut Events) -> Vector3<f64> {
        let grid = &self.grid;
        let predicted =
            match grid
                .course
                .gravity
                .coast(grid.time_s(node), state, grid.time_s(node + 1))
            {
                Ok(coasted) => grid.error(node + 1, &coasted),
                // A coast that ends on a surface is when a burn is most needed.
                Err(_) => grid.leg(node).a * grid.error(node, state),
            };
        grid.feasible_m_s(node, &(-self.gains[grid.slot(node)] * predicted))
    }
}

fn next_watched(grid: &Grid, node: usize) -> usize {
    (node..grid.end())
        .find(|&later| grid.is_watched(later))
        .unwrap_or(grid.end())
}

/// The gain that minimises ‖u‖² + xᵀ `cost` x at the next node.
fn least_cost(
    grid: &Grid,
    node: usize,
    cost: &Matrix6<f64>,
) -> Result<Matrix3x6<f64>, DesignError> {
    let leg = grid.leg(node);
    Ok(
        riccati::step_back(cost, &leg.a, &leg.b, &Matrix3::identity())
            .ok_or(DesignError::NoGain)?
            .1,
    )
}

/// The smallest burn that removes a share of `first`·x, plus one that leaves it alone and removes a share of `timing`·x.
fn two_targets(
    b: &Matrix6x3<f64>,
    first: &Vector6<f64>,
    timing: &Vector6<f64>,
    settings: &TargetingSettings,
) -> Matrix3x6<f64> {
    let smallest = |slope: Vector3<f64>| slope / slope.norm_squared().max(f64::MIN_POSITIVE);
    let cancel = smallest(b.tr_mul(first)) * first.transpose();
    let left = (Matrix6::identity() - b * cancel).tr_mul(timing);
    cancel * settings.gain + smallest(b.tr_mul(&left)) * left.transpose() * settings.phase_gain
}

/// How an error at a revolution's apolune changes the x velocity at the next crossing, and its time.
fn crossing_rows(
    grid: &Grid,
    revolution: usize,
) -> Result<(Vector6<f64>, Vector6<f64>), DesignError> {
    let (gravity, path) = (&grid.course.gravity, &grid.course.reference);
    let [from_s, cross_s] = [0.0, 0.5].map(|phase| path.time_at_phase_s(revolution as f64 + phase));
    let (_, transition) = gravity.coast_with_stm(from_s, &path.state_at(from_s), cross_s)?;
    let synodic = |t_s: f64| {
        gravity
            .synodic_frame(t_s)
            .to_synodic(&path.state_at(t_s))
            .to_vector()
    };
    let motion = (synodic(cross_s + 1.0) - synodic(cross_s - 1.0)) * 0.5;
    // Without its origin, the change of frame is linear.
    let frame = SynodicFrame {
        origin: OrbitState::default(),
        ..gravity.synodic_frame(cross_s)
    };
    let mut moved = transition * Matrix6::from_diagonal(&grid.unit());
    for mut column in moved.column_iter_mut() {
        column.copy_from(
            &frame
                .to_synodic(&OrbitState::from_vector(&column.clone_owned()))
                .to_vector(),
        );
    }
    // δt = −δy / ẏ, and the crossing's velocity moves with it.
    let delay = -moved.row(1).transpose() / motion[1];
    Ok((moved.row(3).transpose() + delay * motion[3], delay))
}
