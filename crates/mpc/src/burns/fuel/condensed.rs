//! The horizon with its later burns eliminated, so that a rehearsal can solve it in well under a microsecond.
//!
//! It is the same problem on the reference's own linearisation, except that the tube acts only at the next three
//! watched nodes, and that the later burns have no hard limits.

use nalgebra::{Matrix3x6, SMatrix, SVector, Vector3, Vector6};

use super::weights::{Closed, Weights};
use crate::DesignError;
use crate::burns::Rehearsal;
use crate::burns::choice::Choice;

const POINTS: usize = 3;
const ROWS: usize = 3 * POINTS;
const SWEEPS: usize = 12;

/// The planned positions at the next watched nodes, the nearest first: `reach` x + `effect` u + `drift`.
#[derive(Clone, Copy, Default)]
struct Points {
    nodes: [Option<usize>; POINTS],
    reach: SMatrix<f64, ROWS, 6>,
    effect: SMatrix<f64, ROWS, 3>,
    drift: SVector<f64, ROWS>,
    /// How far the later burns move them for a unit of each one's multiplier.
    compliance: SMatrix<f64, ROWS, ROWS>,
}

impl Points {
    /// The same, seen from a watched node that comes before them all.
    fn joined_by(&self, node: usize) -> Self {
        let mut points = Self {
            nodes: [Some(node), self.nodes[0], self.nodes[1]],
            ..Self::default()
        };
        points
            .reach
            .fixed_rows_mut::<3>(0)
            .copy_from(&Matrix3x6::identity());
        points
            .reach
            .fixed_rows_mut::<6>(3)
            .copy_from(&self.reach.fixed_rows::<6>(0));
        points
            .drift
            .fixed_rows_mut::<6>(3)
            .copy_from(&self.drift.fixed_rows::<6>(0));
        points
            .compliance
            .fixed_view_mut::<6, 6>(3, 3)
            .copy_from(&self.compliance.fixed_view::<6, 6>(0, 0));
        points
    }
}

/// The problem at one node.
pub(super) struct Decision {
    closed: Closed,
    choice: Choice,
    points: Points,
    /// How many of those lie within the horizon.
    count: usize,
    tube_km: f64,
    penalty: f64,
    smoothing_km: f64,
}

/// One for each node of the flight that may burn.
pub(super) fn decisions(
    rehearsal: &Rehearsal,
    weights: &Weights,
) -> Result<Vec<Option<Box<Decision>>>, DesignError> {
    let (grid, scales) = (&rehearsal.grid, &weights.scales);
    let end = |node| grid.apolune_after(node, scales.horizon_revolutions);
    let (mut decisions, mut points) = (Vec::new(), Points::default());
    for node in (0..end(rehearsal.flown.saturating_sub(1))).rev() {
        if grid.is_watched(node + 1) {
            points = points.joined_by(node + 1);
        }
        let (leg, closed) = (
            grid.leg(node),
            weights.closed(grid, node).ok_or(DesignError::NoGain)?,
        );
        points.drift += points.reach * leg.next;
        (points.effect, points.reach) = (points.reach * leg.b, points.reach * leg.a);
        let allowed = rehearsal.allowed[..rehearsal.flown]
            .get(node)
            .copied()
            .flatten();
        let choice = allowed.and_then(|allowed| {
            Choice::new(allowed, closed.curvature, rehearsal.execution[1].powi(2))
        });
        decisions.push(choice.map(|choice| {
            let last = end(node);
            Box::new(Decision {
                closed,
                choice,
                points,
                count: points
                    .nodes
                    .iter()
                    .flatten()
                    .filter(|&&point| point <= last)
                    .count(),
                tube_km: scales.tube_km,
                penalty: scales.penalty,
                smoothing_km: weights.shape.smoothing_km,
            })
        }));
        // For the decisions before, this burn is a later one.
        let moved = points.effect * closed.response;
        points.reach -= moved * closed.pull;
        points.drift -= moved * (closed.offset + weights.burn(grid, node).slope);
        points.compliance += moved * points.effect.transpose();
    }
    decisions.reverse();
    Ok(decisions)
}

impl Decision {
    /// The burn for an estimated error.
    pub fn burn(&self, error: &Vector6<f64>) -> Vector3<f64> {
        let (slope, points) = (self.closed.pull * error + self.closed.offset, &self.points);
        let (free, coasting) = (
            self.choice.free(&slope),
            points.reach * error + points.drift,
        );
        let positions = coasting + points.effect * free;
        let is_inside = |point: usize| {
            positions.fixed_rows::<3>(3 * point).norm_squared() <= self.tube_km * self.tube_km
        };
        let (slope, free) = match (0..self.count).all(is_inside) {
            true => (slope, free),
            false => self.within_tube(slope, &coasting, free.norm().max(self.smoothing_km)),
        };
        self.choice.best(&slope, &free)
    }

    /// The slope with the tube's multipliers added, and the burn without limits that it calls for.
    ///
    /// Each sweep raises the dual by one point's multiplier at a time, with ‖u‖ taken as ‖u‖²/2t for the last length t.
    fn within_tube(
        &self,
        mut slope: Vector3<f64>,
        coasting: &SVector<f64, ROWS>,
        mut length: f64,
    ) -> (Vector3<f64>, Vector3<f64>) {
        let (points, mut multipliers) = (&self.points, SVector::<f64, ROWS>::zeros());
        let mut burn = Vector3::zeros();
        for _ in 0..SWEEPS {
            let (response, before) = (self.choice.response(length), burn);
            for row in (0..self.count).map(|point| 3 * point) {
                let (effect, compliance) = (
                    points.effect.fixed_rows::<3>(row),
                    points.compliance.fixed_rows::<3>(row),
                );
                let position = coasting.fixed_rows::<3>(row)
                    - effect * (response * slope)
                    - compliance * multipliers;
                let own: Vector3<f64> = multipliers.fixed_rows::<3>(row).into();
                if own == Vector3::zeros() && position.norm() <= self.tube_km {
                    continue;
                }
                // Its multiplier lies along the outward normal, and is just large enough, or else the penalty.
                let give =
                    compliance.fixed_columns::<3>(row) + effect * response * effect.transpose();
                let outward = (position + own * give.trace()).normalize();
                let excess_km = outward.dot(&(position + give * own)) - self.tube_km;
                let next = outward
                    * (excess_km / outward.dot(&(give * outward)))
                        .max(0.0)
                        .min(self.penalty);
                slope += effect.tr_mul(&(next - own));
                multipliers.fixed_rows_mut::<3>(row).copy_from(&next);
            }
            burn = -response * slope;
            length = burn.norm().max(1e-3 * self.smoothing_km);
            if (burn - before).norm() < 0.003 * length {
                break;
            }
        }
        (slope, burn * f64::from(slope.norm() > 1.0))
    }
}
