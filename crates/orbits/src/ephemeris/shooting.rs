//! Multiple shooting in the ephemeris model: closes the gaps between dated nodes with the least change.

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, OrbitState};
use nalgebra::{Matrix6, Vector6};

use crate::sparse::Underdetermined;
use crate::{OrbitError, Sample};

/// Odd, so that no node falls on a perilune, where a small slip in time is a large one in velocity.
pub(super) const NODES_PER_REVOLUTION: f64 = 5.0;
const MOST_ITERATIONS: usize = 150;
/// The longest step, as a fraction of the apolune radius.
const LONGEST_STEP: f64 = 0.1;
/// Above this misfit the small forces do not matter, and a cheaper model is flown.
const ROUGH_MISFIT: f64 = 1e-4;
/// The gaps that may be left: a centimetre and 0.1 µm/s.
const GAP_KM: f64 = 1e-5;
const GAP_KM_S: f64 = 1e-10;

pub(super) const NO_TRAJECTORY: &str = "no ephemeris trajectory was found that stays near this orbit for so long; try fewer revolutions, or another period or epoch";

pub(super) struct Shooting {
    model: Ephemeris,
    /// Sizes that make position and velocity comparable.
    units: Vector6<f64>,
    /// Whether the first node is kept at an apolune.
    from_apolune: bool,
}

/// How each arc misses the next node, and its state transition matrix.
type Gaps = Vec<(Vector6<f64>, Matrix6<f64>)>;

impl Shooting {
    pub fn new(model: &Ephemeris, apolune_km: f64, period_s: f64, from_apolune: bool) -> Self {
        Self {
            model: model.point_masses(),
            units: units(apolune_km, period_s),
            from_apolune,
        }
    }

    /// Newton's method with Levenberg's damping, which falls with the square of the misfit.
    ///
    /// A step is kept even if the misfit grows: the solution lies along a narrow curved valley,
    /// and insisting on descent takes ten times the iterations.
    pub fn close(&self, mut nodes: Vec<Sample>) -> Result<Vec<Sample>, OrbitError> {
        let mut rough = self.model.simplified();
        let mut gaps = gaps_in(rough.as_ref().unwrap_or(&self.model), &nodes)?;
        let (mut fraction, mut last) = (1.0, f64::INFINITY);
        for _ in 0..MOST_ITERATIONS {
            let misfit = self.misfit(&nodes, &gaps);
            if rough.is_none() && is_closed(gaps.iter().map(|gap| gap.0), misfit > 0.5 * last) {
                return Ok(nodes);
            }
            rough = rough.filter(|_| misfit > ROUGH_MISFIT);
            let model = rough.as_ref().unwrap_or(&self.model);
            last = misfit;
            let trial = self
                .step(
                    &nodes,
                    &gaps,
                    3.0 * misfit * misfit + 1e-13,
                    fraction * LONGEST_STEP,
                )
                .and_then(|moved| Some((gaps_in(model, &moved).ok()?, moved)));
            match trial {
                Some(next) => {
                    (gaps, nodes) = next;
                    fraction = 1.0
                }
                None => fraction *= 0.3,
            }
        }
        Err(OrbitError::Diverged {
            residual: self.misfit(&nodes, &gaps),
            advice: NO_TRAJECTORY,
        })
    }

    fn climb(&self, nodes: &[Sample]) -> (f64, Vector6<f64>) {
        let (value, gradient) = climb(&nodes[0].1, &self.units);
        (value * f64::from(self.from_apolune), gradient)
    }

    fn misfit(&self, nodes: &[Sample], gaps: &Gaps) -> f64 {
        let squares: f64 = gaps
            .iter()
            .map(|(gap, _)| gap.component_div(&self.units).norm_squared())
            .sum();
        ((squares + self.climb(nodes).0.powi(2)) / gaps.len() as f64).sqrt()
    }

    fn step(
        &self,
        nodes: &[Sample],
        gaps: &Gaps,
        damping: f64,
        longest: f64,
    ) -> Option<Vec<Sample>> {
        let units = &self.units;
        let mut equations = Underdetermined::new(vec![1.0; 6 * nodes.len()]);
        let (climb, gradient) = self.climb(nodes);
        if self.from_apolune {
            equations.push(gradient.iter().copied().enumerate(), -climb);
        }
        for (arc, (gap, stm)) in gaps.iter().enumerate() {
            for row in 0..6 {
                let terms = (0..6).map(|column| {
                    (
                        6 * arc + column,
                        stm[(row, column)] * units[column] / units[row],
                    )
                });
                equations.push(
                    terms.chain([(6 * (arc + 1) + row, -1.0)]),
                    -gap[row] / units[row],
                );
            }
        }
        let step = equations.solve(damping)?;
        let fraction = (longest
            / step
                .iter()
                .fold(0.0_f64, |most, change| most.max(change.abs())))
        .min(1.0);
        let moved = nodes
            .iter()
            .zip(step.chunks_exact(6))
            .map(|((t_s, state), change)| {
                (
                    *t_s,
                    OrbitState::from_vector(
                        &(state.to_vector()
                            + Vector6::from_column_slice(change).component_mul(units) * fraction),
                    ),
                )
            });
        Some(moved.collect())
    }
}

fn gaps_in(model: &Ephemeris, nodes: &[Sample]) -> Result<Gaps, OrbitError> {
    let gap = |pair: &[Sample]| {
        let (end, stm) = model.coast_with_stm(pair[0].0, &pair[0].1, pair[1].0)?;
        Ok((end.to_vector() - pair[1].1.to_vector(), stm))
    };
    nodes.windows(2).map(gap).collect()
}

/// Whether gaps, in km and km/s, are small enough. Those that have stopped falling are the integrator's own noise.
pub(super) fn is_closed(mut gaps: impl Iterator<Item = Vector6<f64>>, stalled: bool) -> bool {
    let factor = if stalled { 50.0 } else { 1.0 };
    gaps.all(|gap| {
        gap.xyz().norm() < factor * GAP_KM && gap.fixed_rows::<3>(3).norm() < factor * GAP_KM_S
    })
}

/// Sizes that make position and velocity comparable.
pub(super) fn units(apolune_km: f64, period_s: f64) -> Vector6<f64> {
    let (length, speed) = (apolune_km, apolune_km / (0.2 * period_s));
    Vector6::new(length, length, length, speed, speed, speed)
}

/// r · v, scaled, and its gradient. It is zero at an apolune.
pub(super) fn climb(state: &OrbitState, units: &Vector6<f64>) -> (f64, Vector6<f64>) {
    let state = state.to_vector().component_div(units);
    let gradient = Vector6::from_fn(|index, _| state[(index + 3) % 6]);
    (0.5 * gradient.dot(&state), gradient)
}
