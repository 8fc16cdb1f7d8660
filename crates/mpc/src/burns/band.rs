//! The best law for the unstable mode alone, by stochastic dynamic programming.
//!
//! In one dimension the limits on a burn need no convexity: a cone is a different leverage each way, and a smallest burn
//! a fixed cost. The best law does nothing while the mode is within a band. Where burns are better one way, that band
//! lies to one side, which is the bias.

use nalgebra::{Vector3, Vector6};

use super::Rehearsal;
use super::limits::Allowed;

/// The value is tabulated at this many points on each side of zero, out to this many standard deviations.
const POINTS: usize = 60;
const SIGMAS: f64 = 10.0;
/// The noise is summed out to this many.
const NOISE_SIGMAS: f64 = 5.0;
/// A mode that no burn can mend costs as if one of this efficiency had. It is about the chance of that at each burn.
const RESCUE: f64 = 3e-5;
/// A band has no edge on a side from which no burn pushes. It is then drawn for burns of this relative efficiency.
const WEAKEST: f64 = 0.05;

/// From one burn to the next: z⁺ = `growth` z + `effect`ᵀ u + noise, where z is the estimated mode in km.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The nodes of the two burns.
    pub nodes: [usize; 2],
    /// What measures z⁺ at the second.
    pub row: Vector6<f64>,
    pub growth: f64,
    pub effect: Vector3<f64>,
    /// The noise's standard deviation.
    pub spread: f64,
    /// The most that a unit burn can add to z⁺, and take off it.
    leverage: [f64; 2],
    lengths_km: [f64; 2],
}

/// The cost ½ `stiffness` (z⁺ − `centre`)² under which the best burn has the same band.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub centre: f64,
    pub stiffness: f64,
}

/// None unless the orbit has exactly one unstable mode, and errors that feed it.
pub(super) fn steps(rehearsal: &Rehearsal) -> Vec<Step> {
    let (grid, draws) = (&rehearsal.grid, &rehearsal.draws);
    let burns: Vec<_> = (rehearsal.allowed.iter().enumerate())
        .filter_map(|(node, allowed)| Some((node, (*allowed)?)))
        .collect();
    let step = |&[(from, allowed), (to, _)]: &[(usize, Allowed); 2]| {
        let modes = grid
            .modes_at(to)
            .filter(|modes| modes.row(1).norm() == 0.0)?;
        let row = modes.row(0).transpose();
        let mut noise: Vec<f64> = draws.nodes[to]
            .iter()
            .map(|draw| -row.dot(&draw.navigation))
            .collect();
        let (mut back, mut effect) = (row, Vector3::zeros());
        for node in (from..to).rev() {
            for (sum, draw) in noise.iter_mut().zip(&draws.nodes[node + 1]) {
                *sum += back.dot(&draw.disturbance);
            }
            (effect, back) = (
                grid.leg(node).b.tr_mul(&back),
                grid.leg(node).a.tr_mul(&back),
            );
        }
        let squares = (noise.iter().zip(&draws.nodes[from]))
            .map(|(sum, draw)| (sum + back.dot(&draw.navigation)).powi(2));
        let spread = (squares.sum::<f64>() / draws.runs as f64)
            .sqrt()
            .hypot(rehearsal.execution[1] * effect.norm());
        let growth = back
            .fixed_rows::<3>(3)
            .dot(&grid.modes_at(from)?.fixed_view::<1, 3>(0, 3).transpose());
        (spread > 0.0 && spread.is_finite() && effect.norm() > 0.0).then(|| Step {
            nodes: [from, to],
            row,
            growth,
            effect,
            spread,
            leverage: [effect, -effect].map(|effect| allowed.support(&effect)),
            lengths_km: [allowed.least, allowed.limit.most],
        })
    };
    burns
        .array_windows()
        .map(step)
        .collect::<Option<_>>()
        .unwrap_or_default()
}

/// One for each step, if its noise were `caution` times what is stated. A mode near `bound_km` costs about a burn.
pub(super) fn bands(steps: &[Step], caution: f64, bound_km: f64) -> Vec<Band> {
    let (mut bands, mut later) = (Vec::new(), None::<(&Step, Value)>);
    for step in steps.iter().rev() {
        let (spread, leverage) = (caution * step.spread, step.effect.norm());
        let before = |z: f64| {
            let own = (z / bound_km.max(SIGMAS * spread)).powi(2) * spread / leverage;
            own + later
                .as_ref()
                .map_or(z.abs() / leverage.min(1.0), |(next, value)| {
                    value.before(next, z)
                })
        };
        let cell = (SIGMAS * spread + 1.5 * step.lengths_km[0] * leverage) / POINTS as f64;
        let value = Value::new(step, cell, smoothed(before, cell, spread));
        bands.push(value.band(step));
        later = Some((step, value));
    }
    bands.reverse();
    bands
}

/// The mean of `cost` under Gaussian noise, at each point of the table.
fn smoothed(cost: impl Fn(f64) -> f64, cell: f64, spread: f64) -> Vec<f64> {
    let reach = (NOISE_SIGMAS * spread / cell).ceil() as i32;
    let shares: Vec<f64> = (-reach..=reach)
        .map(|k| (-0.5 * (f64::from(k) * cell / spread).powi(2)).exp())
        .collect();
    let (total, wide) = (shares.iter().sum::<f64>(), POINTS as i32 + reach);
    let costs: Vec<f64> = (-wide..=wide).map(|k| cost(f64::from(k) * cell)).collect();
    let mean = |around: &[f64]| {
        around
            .iter()
            .zip(&shares)
            .map(|(cost, share)| cost * share)
            .sum::<f64>()
            / total
    };
    costs.windows(shares.len()).map(mean).collect()
}

/// The mean cost of all that follows a burn, by the z⁺ that it aims at.
struct Value {
    cell: f64,
    table: Vec<f64>,
    /// The z⁺ of least cost.
    best: f64,
    /// Where a long burn upward stops, and one downward.
    stops: [f64; 2],
}

impl Value {
    fn new(step: &Step, cell: f64, mut table: Vec<f64>) -> Self {
        let least = table.iter().copied().fold(f64::INFINITY, f64::min);
        table.iter_mut().for_each(|cost| *cost -= least);
        let mut value = Self {
            cell,
            table,
            best: 0.0,
            stops: [0.0; 2],
        };
        value.best = value.lowest(0.0);
        value.stops = value.stops(
            step.leverage
                .map(|leverage| leverage.max(RESCUE * step.effect.norm())),
        );
        value
    }

    fn stops(&self, [up, down]: [f64; 2]) -> [f64; 2] {
        [self.lowest(1.0 / up), self.lowest(-1.0 / down)]
    }

    /// The z⁺ at which the cost plus `slope` z⁺ is least.
    fn lowest(&self, slope: f64) -> f64 {
        let cost = |index: usize| self.table[index] + slope * self.cell * index as f64;
        let index = (1..2 * POINTS)
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(POINTS);
        let [left, middle, right] = [index - 1, index, index + 1].map(cost);
        let vertex = 0.5 * (left - right) / (left + right - 2.0 * middle).max(f64::MIN_POSITIVE);
        (index as f64 - POINTS as f64 + vertex.clamp(-1.0, 1.0)) * self.cell
    }

    /// Beyond the table it goes on straight.
    fn at(&self, z: f64) -> f64 {
        let place = z / self.cell + POINTS as f64;
        let index = (place as usize).min(2 * POINTS - 1);
        self.table[index] + (place - index as f64) * (self.table[index + 1] - self.table[index])
    }

    /// The cost of the best burn, where none would leave `z`. The smallest can be tilted to do as little as is wanted.
    fn burning(&self, z: f64, leverage: [f64; 2], stops: [f64; 2], [least, most]: [f64; 2]) -> f64 {
        let (side, sign) = if z < self.best { (0, 1.0) } else { (1, -1.0) };
        let free = (least * leverage[side]).min((self.best - z) * sign);
        let change = ((stops[side] - z) * sign)
            .min(most * leverage[side])
            .max(free);
        least.max(change / leverage[side]) + self.at(z + sign * change)
    }

    /// The cost of all that follows from `z` before the step's burn.
    fn before(&self, step: &Step, z: f64) -> f64 {
        let (z, rescue) = (step.growth * z, RESCUE * step.effect.norm());
        let burning = self.burning(
            z,
            step.leverage.map(|it| it.max(rescue)),
            self.stops,
            step.lengths_km,
        );
        self.at(z)
            .min(burning)
            .min((z - self.best).abs() / rescue + step.lengths_km[0])
    }

    fn band(&self, step: &Step) -> Band {
        let weakest = WEAKEST
            * step.leverage[0]
                .max(step.leverage[1])
                .max(WEAKEST * step.effect.norm());
        let leverage = step.leverage.map(|leverage| leverage.max(weakest));
        let (stops, least) = (self.stops(leverage), step.lengths_km[0]);
        let edges = [(0, -1.0), (1, 1.0)].map(|(side, sign): (usize, f64)| {
            let pays =
                |z: f64| self.burning(z, leverage, stops, [least, f64::INFINITY]) < self.at(z);
            let mut outward =
                (1..=8 * POINTS).map(|k| self.best + sign * 0.25 * self.cell * k as f64);
            match least * leverage[side] > self.cell {
                true => outward
                    .clone()
                    .find(|&z| pays(z))
                    .or(outward.next_back())
                    .unwrap_or(stops[side]),
                false => stops[side],
            }
        });
        // How far from its centre a quadratic cost first calls for a burn.
        let reach = |stiffness: f64, leverage: f64| {
            let (tilted, smallest) = ((2.0 * least / stiffness).sqrt(), least * leverage);
            if tilted < smallest {
                tilted
            } else {
                (stiffness * leverage).recip() + 0.5 * smallest
            }
        };
        let width = (edges[1] - edges[0]).max(1e-3 * self.cell);
        let (mut low, mut high) = (
            1e-6 / (width * step.effect.norm()),
            1e9 / (width * step.effect.norm()),
        );
        for _ in 0..24 {
            let middle = (low * high).sqrt();
            *(if reach(middle, leverage[0]) + reach(middle, leverage[1]) > width {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        Band {
            centre: edges[0] + reach(high, leverage[0]),
            stiffness: high,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where the first of many like steps begins to burn each way, in standard deviations of the noise.
    fn edges(growth: f64, efficiency: [f64; 2]) -> [f64; 2] {
        let leverage = efficiency.map(|efficiency| efficiency * growth);
        let step = Step {
            nodes: [0, 1],
            row: Vector6::zeros(),
            growth,
            effect: Vector3::x() * growth,
            spread: 1.0,
            leverage,
            lengths_km: [0.0, f64::INFINITY],
        };
        let band = bands(&[step; 30], 1.0, 1e6)[0];
        [
            band.centre - 1.0 / (band.stiffness * leverage[0]),
            band.centre + 1.0 / (band.stiffness * leverage[1]),
        ]
    }

    /// With fast growth every next step burns, so an edge is a newsvendor's quantile: at the lower one,
    /// Φ/e⁻ − (1 − Φ)/e⁺ = −1/λe⁺. It is counted from the middle of the next band, which lies 1/λ as far from zero.
    #[test]
    fn the_band_ends_at_the_newsvendors_quantiles() {
        // Φ = 0.45 and 0.55; and for a downward efficiency of a quarter, 0.18 and 0.28.
        for (efficiency, quantiles) in [
            ([1.0, 1.0], [-0.1257, 0.1257]),
            ([1.0, 0.25], [-0.9154, -0.5828]),
        ] {
            let shift = 0.5 * (quantiles[0] + quantiles[1]) / (10.0 - 1.0);
            let (found, expected) = (edges(10.0, efficiency), quantiles.map(|it| it + shift));
            assert!(
                (0..2).all(|side| (found[side] - expected[side]).abs() < 0.02),
                "{found:?}"
            );
        }
    }

    #[test]
    fn one_sided_burns_keep_the_mode_some_four_sigma_to_their_side() {
        let edge = edges(2.5, [1.0, 1e-9])[0];
        assert!((-5.0..-3.5).contains(&edge), "{edge}");
    }
}
