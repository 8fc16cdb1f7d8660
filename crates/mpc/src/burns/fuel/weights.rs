//! The costs that a bound gives the horizon, node by node, and their Riccati cost-to-go.

use nalgebra::{Matrix3, Matrix3x6, Matrix6, Vector3, Vector6};

use super::shape::{Quadratic, Shape};
use crate::burns::Grid;
use crate::burns::modes::cost_to_go;
use crate::{DesignError, riccati};

/// The tube, and how far ahead it is kept. Costs are in km of burn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub tube_km: f64,
    /// What a km outside the tube costs.
    pub penalty: f64,
    pub horizon_revolutions: f64,
}

/// One leg, with the best later burns put in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Closed {
    /// What all that follows costs for its burn u at an error x: (`pull` x + `offset`)ᵀ u + ½ uᵀ `curvature` u.
    pub pull: Matrix3x6<f64>,
    pub offset: Vector3<f64>,
    pub curvature: Matrix3<f64>,
    /// The mean burn is −`response` (`pull` x + `offset` + the slope of its own cost).
    pub response: Matrix3<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub scales: Scales,
    pub shape: Shape,
    /// The cost of all that follows each node.
    values: Vec<Quadratic<6>>,
    /// The same past their end, by slot.
    tail: Vec<Matrix6<f64>>,
}

impl Weights {
    pub fn new(grid: &Grid, scales: Scales, shape: Shape) -> Result<Self, DesignError> {
        let last = shape.end().min(grid.end());
        let mut weights = Self {
            tail: cost_to_go(grid, shape.position * shape.smoothing_km)?,
            values: Vec::new(),
            scales,
            shape,
        };
        let mut values = vec![weights.value(grid, last)];
        for node in (0..last).rev() {
            let after = weights.error(grid, node + 1) + values[values.len() - 1];
            let (leg, effort) = (grid.leg(node), weights.burn(grid, node));
            let (matrix, gain) = riccati::step_back(&after.matrix, &leg.a, &leg.b, &effort.matrix)
                .ok_or(DesignError::NoGain)?;
            let feedback = gain * leg.a;
            let slope = (leg.a - leg.b * feedback).tr_mul(&(after.slope + after.matrix * leg.next))
                - feedback.tr_mul(&effort.slope);
            values.push(Quadratic { matrix, slope });
        }
        values.reverse();
        weights.values = values;
        Ok(weights)
    }

    /// The cost of the error at a node, without the tube.
    pub fn error(&self, grid: &Grid, node: usize) -> Quadratic<6> {
        self.shape.at(grid, node).1
    }

    /// What the mean of a later burn stands for.
    pub fn burn(&self, grid: &Grid, node: usize) -> Quadratic<3> {
        self.shape.at(grid, node).0
    }

    pub fn value(&self, grid: &Grid, node: usize) -> Quadratic<6> {
        let usual = || Quadratic::centred(self.tail[grid.slot(node)] / self.shape.smoothing_km);
        self.values.get(node).copied().unwrap_or_else(usual)
    }

    /// The leg from a node before the last.
    pub fn closed(&self, grid: &Grid, node: usize) -> Option<Closed> {
        let (leg, after) = (
            grid.leg(node),
            self.error(grid, node + 1) + self.value(grid, node + 1),
        );
        let weighted = leg.b.tr_mul(&after.matrix);
        let slope: Vector6<f64> = after.slope + after.matrix * leg.next;
        let curvature = weighted * leg.b;
        Some(Closed {
            pull: weighted * leg.a,
            offset: leg.b.tr_mul(&slope),
            response: (curvature + self.burn(grid, node).matrix)
                .cholesky()?
                .inverse(),
            curvature,
        })
    }
}
