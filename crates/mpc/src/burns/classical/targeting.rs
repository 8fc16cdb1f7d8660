//! The laws that hold one or two quantities, and spend the burn's remaining freedom on the phase.

use std::sync::Arc;

use halokeep_astro::{OrbitState, SynodicFrame};
use nalgebra::{Matrix6, Vector3, Vector6};

use super::targets::Targets;
use super::{Aim, LinearLaw};
use crate::DesignError;
use crate::burns::grid::Crossing;
use crate::burns::modes::Modes;
use crate::burns::{Grid, TargetingSettings};

impl LinearLaw {
    /// Cancels the unstable Floquet modes, and steers the along-track error of what is left.
    pub fn floquet(grid: &Arc<Grid>, settings: &TargetingSettings) -> Result<Self, DesignError> {
        let lap = grid.per_revolution();
        let modes = |node: usize| grid.modes_at(node).copied().unwrap_or_default();
        Self::tabulate(grid, (settings.trigger_m_s, settings.bias_m_s), |node| {
            // A triangular mean over the apolunes around the target. One alone would see the
            // oscillating modes too, and feeding those back can make them grow.
            let reach = settings.revolutions_ahead * lap;
            let target = node.next_multiple_of(lap) + reach;
            let mut timing = Vector6::zeros();
            for later in (node + 1..(target + reach).min(grid.end())).rev() {
                timing = grid.leg(later).a.tr_mul(&timing);
                // As if the modes were cancelled at every node; else their growth would drown the drift.
                timing -= modes(later)
                    .tr_mul(&(modes(later).fixed_columns::<3>(3) * timing.fixed_rows::<3>(3)));
                if later.is_multiple_of(lap) {
                    let weight = reach.saturating_sub(later.abs_diff(target)) as f64;
                    let mut position = timing.fixed_rows_mut::<3>(0);
                    position += along_track(grid, later) * weight;
                }
            }
            Aim::Targets(Targets::new(grid, node, modes(node + 1), timing, settings))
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
        let crossings = grid.crossings.get_or_init(|| {
            apolunes
                .map(|revolution| crossing_rows(grid, revolution))
                .collect()
        });
        let crossings = crossings.as_ref().map_err(Clone::clone)?;
        Self::tabulate(grid, (settings.trigger_m_s, settings.bias_m_s), |node| {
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
                return Aim::Nothing;
            }
            let (speed, timing) = crossings[(apolune / lap).min(crossings.len() - 1)];
            let mut held = Modes::zeros();
            held.set_row(0, &speed.tr_mul(&reach));
            Aim::Targets(Targets::new(
                grid,
                node,
                held,
                reach.tr_mul(&timing),
                settings,
            ))
        })
    }
}

/// The direction in which a vehicle that is early on its orbit lies from the reference.
fn along_track(grid: &Grid, node: usize) -> Vector3<f64> {
    let t_s = grid.time_s(node);
    let frame = grid.course.gravity.synodic_frame(t_s);
    let synodic = frame.to_synodic(&grid.course.reference.state_at(t_s));
    frame.model_from_synodic * synodic.velocity_km_s.normalize()
}

fn crossing_rows(grid: &Grid, revolution: usize) -> Result<Crossing, DesignError> {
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
