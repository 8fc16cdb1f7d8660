//! Spreads the unstable mode's bands over the horizon, as quadratic costs on the burns and the errors.

use nalgebra::{Matrix3, SMatrix, SVector};

use crate::burns::Grid;
use crate::burns::band::{Band, Step};
use crate::burns::modes::stage_weight;

/// The weight of a burn along the mode stays within these multiples of the weight across it.
const ALONG: [f64; 2] = [0.2, 5.0];

/// ½ vᵀ M v + mᵀ v.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quadratic<const N: usize> {
    pub matrix: SMatrix<f64, N, N>,
    pub slope: SVector<f64, N>,
}

impl<const N: usize> Quadratic<N> {
    pub fn centred(matrix: SMatrix<f64, N, N>) -> Self {
        Self {
            matrix,
            slope: SVector::zeros(),
        }
    }

    /// ½ `weight` (`row`ᵀ v − `centre`)², less a constant.
    fn along(row: &SVector<f64, N>, weight: f64, centre: f64) -> Self {
        Self {
            matrix: row * row.transpose() * weight,
            slope: row * (-weight * centre),
        }
    }
}

impl<const N: usize> std::ops::Add for Quadratic<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            matrix: self.matrix + other.matrix,
            slope: self.slope + other.slope,
        }
    }
}

/// The costs of the burn and of the error at each node, such that the cost-to-go of the mode alone is that of its band.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    /// σ: apart from the mode, a later burn costs ‖u‖²/2σ.
    pub smoothing_km: f64,
    /// The weight of half a squared km at a watched node.
    pub position: f64,
    nodes: Vec<(Quadratic<3>, Quadratic<6>)>,
}

/// How one node differs from the usual: its multiples of σ and of the position's weight.
pub(super) type Emphasis = [f64; 2];

impl Shape {
    /// There must be an emphasis for each node of the steps.
    pub fn new(
        grid: &Grid,
        [smoothing_km, position]: [f64; 2],
        emphases: &[Emphasis],
        steps: &[Step],
        bands: &[Band],
    ) -> Self {
        let plain = |(node, [burn, error]): (usize, &Emphasis)| {
            usual(grid, node, burn * smoothing_km, error * position)
        };
        let mut nodes: Vec<_> = emphases.iter().enumerate().map(plain).collect();
        for ([before, step], [wanted, band]) in steps.array_windows().zip(bands.array_windows()) {
            let (burn, error) = &mut nodes[step.nodes[0]];
            let across = burn.matrix[0];
            let (leverage, direction) = (step.effect.norm(), step.effect.normalize());
            let (stiffness_before, stiffness, square) =
                (wanted.stiffness, band.stiffness, step.growth.powi(2));
            // One step of the scalar Riccati equation, 1/P⁻ = (1/P + b²/R)/λ², solved for R.
            let slack = square / stiffness_before - stiffness.recip();
            let along =
                (leverage.powi(2) / slack.max(0.0)).clamp(ALONG[0] * across, ALONG[1] * across);
            let carried = square / (stiffness.recip() + leverage.powi(2) / along);
            let mean_km = (band.centre - step.growth * wanted.centre) / leverage;
            let sideways = (Matrix3::identity() - direction * direction.transpose()) * across;
            *burn = Quadratic::centred(sideways) + Quadratic::along(&direction, along, mean_km);
            *error = *error
                + Quadratic::along(
                    &before.row,
                    (stiffness_before - carried).max(0.0),
                    wanted.centre,
                );
        }
        Self {
            smoothing_km,
            position,
            nodes,
        }
    }

    /// The nodes from this one on have the usual costs.
    pub fn end(&self) -> usize {
        self.nodes.len()
    }

    /// The cost of a node's burn, and of its error without the tube.
    pub fn at(&self, grid: &Grid, node: usize) -> (Quadratic<3>, Quadratic<6>) {
        (self.nodes.get(node).copied())
            .unwrap_or_else(|| usual(grid, node, self.smoothing_km, self.position))
    }
}

fn usual(
    grid: &Grid,
    node: usize,
    smoothing_km: f64,
    position: f64,
) -> (Quadratic<3>, Quadratic<6>) {
    (
        Quadratic::centred(Matrix3::from_diagonal_element(smoothing_km.recip())),
        Quadratic::centred(stage_weight(grid, node, position)),
    )
}
