//! From a chain of nodes on the periodic orbit toward a trajectory near it, by a rising penalty on the gaps.
//!
//! The cost is the nodes' squared offsets, the squared gaps over a compliance that falls toward zero,
//! and a price on the size of each burn. That size is not squared, so a burn that is not needed vanishes.
//! Dates move too: a lag along the orbit is then a small change, where at fixed dates it is a large one.

use halokeep_astro::ephemeris::Ephemeris;
use nalgebra::Vector6;

use super::chain::{Chain, Offset};
use super::keep_out::{self, KeepOut};
use super::links::{Cost, Links, burn, moved};
use crate::OrbitError;

/// The cost of a burn of unit size. On an Earth-Moon halo, 1 m/s then weighs as much as a hundred nodes that are 17,000 km off.
const PRICE: f64 = 1000.0;
/// A stage is allowed from the fewest to the most iterations, so that those times its arcs come to about this.
const ARCS_PER_STAGE: usize = 40_000;
const ITERATIONS: [usize; 2] = [10, 80];
/// The cost lies along a curved valley. A step runs up its side, and this many may be taken to come down again.
const STEPS_TO_DESCEND: usize = 5;
/// A stage ends when an undamped step would gain less than this fraction of the cost.
const LEAST_GAIN: f64 = 3e-3;

/// A step that is damped more than this and still gains nothing shows a minimum.
const MOST_DAMPING: f64 = 1e4;

#[derive(Clone, Debug)]
pub(super) struct Homotopy {
    pub chain: Chain,
    /// The arcs that are steered out of a region.
    pub watched: Vec<(usize, KeepOut)>,
    pub offsets: Vec<Offset>,
    /// For each stage.
    pub most_iterations: usize,
    damping: f64,
}

impl Homotopy {
    pub fn new(chain: Chain) -> Self {
        Self {
            watched: Vec::new(),
            offsets: vec![Offset::zeros(); chain.anchors.len()],
            most_iterations: (ARCS_PER_STAGE / chain.anchors.len())
                .clamp(ITERATIONS[0], ITERATIONS[1]),
            damping: 1.0,
            chain,
        }
    }

    /// Watches each further arc that comes near one of `regions`. Says whether one of those is within its margin.
    pub fn watch(&mut self, model: &Ephemeris, regions: &[KeepOut]) -> Result<bool, OrbitError> {
        let mut intrudes = false;
        for (arc, ends) in self
            .chain
            .samples(model, &self.offsets)
            .windows(2)
            .enumerate()
        {
            let states = keep_out::arc(model, &ends[0], ends[1].0)?;
            for &region in regions {
                if self.watched.contains(&(arc, region)) {
                    continue;
                }
                let spare_km = region.closest(model, &states)?.1;
                intrudes |= spare_km < 0.0;
                if spare_km < 0.04 * self.chain.units[0] {
                    self.watched.push((arc, region));
                }
            }
        }
        Ok(intrudes)
    }

    /// Lowers the cost by Gauss and Newton's method with Levenberg's damping, until it hardly falls.
    /// Gives the largest gap in position that is left.
    pub fn relax(&mut self, model: &Ephemeris, compliance: f64) -> Option<f64> {
        let mut links = Links::new(&self.chain, model, &self.offsets, &self.watched)?;
        let mut cost = self.cost(&self.offsets, &links, compliance);
        for _ in 0..self.most_iterations {
            let Some((offsets, there, reached)) = self.descend(model, &links, cost, compliance)
            else {
                self.damping = 4.0 * self.damping + 1.0;
                if self.damping > MOST_DAMPING {
                    self.damping = 1.0;
                    break;
                }
                continue;
            };
            let gain = 1.0 - reached / cost;
            (self.offsets, links, cost) = (offsets, there, reached);
            self.damping *= 0.4;
            if gain * (1.0 + self.damping) < LEAST_GAIN {
                break;
            }
        }
        Some(
            links
                .gaps
                .iter()
                .map(|gap| gap.xyz().norm())
                .fold(0.0, f64::max),
        )
    }

    /// Offsets that cost less than `cost`, with their equations and their own cost.
    fn descend(
        &self,
        model: &Ephemeris,
        links: &Links,
        cost: f64,
        compliance: f64,
    ) -> Option<(Vec<Offset>, Links, f64)> {
        let mut offsets = self.step(&self.offsets, links, compliance)?;
        for _ in 0..STEPS_TO_DESCEND {
            let there = Links::new(&self.chain, model, &offsets, &self.watched)?;
            let reached = self.cost(&offsets, &there, compliance);
            if reached < cost {
                return Some((offsets, there, reached));
            }
            offsets = self.step(&offsets, &there, compliance)?;
        }
        None
    }

    fn cost(&self, offsets: &[Offset], links: &Links, compliance: f64) -> f64 {
        let away: f64 = offsets
            .iter()
            .map(|it| it.dot(&it.component_mul(&self.chain.weights)))
            .sum();
        let others: f64 = links.others.iter().map(|other| other.0 * other.0).sum();
        let knee = PRICE * compliance;
        // The integral of u / (compliance + u / price): quadratic for a small burn, and then linear.
        let of_burn = |size: f64| PRICE * (size - knee * (size / knee).ln_1p());
        let of_gap =
            |gap: &Vector6<f64>| 0.5 * gap.xyz().norm_squared() / compliance + of_burn(burn(gap));
        0.5 * (away + others / compliance) + links.gaps.iter().map(of_gap).sum::<f64>()
    }

    fn step(&self, from: &[Offset], links: &Links, compliance: f64) -> Option<Vec<Offset>> {
        let damped = self.chain.weights.add_scalar(self.damping);
        let step = links.step(&Cost {
            weights: damped,
            pull: &|node| {
                from[node]
                    .component_mul(&self.chain.weights)
                    .component_div(&damped)
            },
            compliance,
            burn_compliance: &|arc| burn(&links.gaps[arc]) / PRICE,
        })?;
        Some(moved(from, &step, 1.0))
    }
}
