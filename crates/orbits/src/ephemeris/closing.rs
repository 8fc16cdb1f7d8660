//! The last step toward a steered reference: gaps of kilometres are closed to centimetres.

use halokeep_astro::ephemeris::Ephemeris;
use nalgebra::Vector6;

use super::Burn;
use super::chain::{Chain, Offset};
use super::keep_out::{self, KeepOut};
use super::links::{Cost, Links, burn, moved};
use super::shooting::is_closed;
use crate::Sample;

const MOST_ITERATIONS: usize = 25;
/// By this many iterations the gaps must have fallen to a tenth.
const PATIENCE: usize = 10;
/// The longest step of a node while the gaps are closed, and the most that it may move in all.
const LONGEST_STEP: f64 = 0.03;
const LONGEST_MOVE: f64 = 0.1;

/// Nodes between which a trajectory coasts, and its burns at some of them.
pub(super) struct Steered {
    pub nodes: Vec<Sample>,
    pub burns: Vec<Burn>,
}

impl Steered {
    pub fn delta_v_m_s(&self) -> f64 {
        self.burns.iter().map(|burn| burn.delta_v_m_s.norm()).sum()
    }
}

/// Newton's method, from offsets that leave small gaps to ones that leave none.
pub(super) struct Closing<'a> {
    pub model: &'a Ephemeris,
    pub chain: &'a Chain,
    pub regions: &'a [KeepOut],
    pub watched: &'a [(usize, KeepOut)],
}

impl Closing<'_> {
    /// With as few of the largest burns as will do.
    pub fn with_burns(&self, start: &[Offset]) -> Option<Steered> {
        let gaps = Links::new(self.chain, self.model, start, &[])?.gaps;
        // No burn is needed to reach the last node, since nothing follows it.
        let size = |arc: usize| burn(&gaps[arc]) * f64::from(arc + 1 < gaps.len());
        let largest = (0..gaps.len()).map(size).fold(0.0, f64::max);
        let mut tries = [(0.2, 1e-5), (0.05, 1e-4), (0.01, 1e-3), (0.0, 1e-3)].into_iter();
        tries.find_map(|(fraction, compliance)| {
            self.close(start, &|arc| {
                compliance * f64::from(size(arc) > fraction * largest)
            })
        })
    }

    /// The velocity is left free to jump at the end of each arc that has any `freedom`, which is the compliance of that jump.
    pub fn close(&self, start: &[Offset], freedom: &dyn Fn(usize) -> f64) -> Option<Steered> {
        let (chain, mut offsets, mut last) = (self.chain, start.to_vec(), f64::INFINITY);
        let mut first = None;
        for iteration in 0..MOST_ITERATIONS {
            // The last steps are far shorter than the regions' margins.
            let watched = if last > 1e-6 { self.watched } else { &[] };
            let mut links = Links::new(chain, self.model, &offsets, watched)?;
            let mut jumps = Vec::new();
            for (arc, gap) in links
                .gaps
                .iter_mut()
                .enumerate()
                .filter(|it| freedom(it.0) > 0.0)
            {
                jumps.push((arc + 1, gap.fixed_rows::<3>(3) * (-1e3 * chain.units[3])));
                gap.fixed_rows_mut::<3>(3).fill(0.0);
            }
            let squares: f64 = links.gaps.iter().map(Vector6::norm_squared).sum();
            let misfit = (squares / links.gaps.len() as f64).sqrt();
            let gaps = links.gaps.iter().map(|gap| gap.component_mul(&chain.units));
            if is_closed(gaps, misfit > 0.5 * last) {
                let nodes = chain.samples(self.model, &offsets);
                let dated = |&(node, delta_v_m_s): &(usize, _)| Burn {
                    t_s: nodes[node].0,
                    delta_v_m_s,
                };
                let burns = jumps.iter().map(dated).collect();
                return self.keeps_out(&nodes).then_some(Steered { nodes, burns });
            }
            if misfit > 0.1 * *first.get_or_insert(misfit) && iteration >= PATIENCE {
                return None;
            }
            let step = links.step(&Cost {
                weights: chain.weights,
                pull: &|_| Offset::zeros(),
                compliance: 3.0 * misfit * misfit + 1e-14,
                burn_compliance: freedom,
            })?;
            let longest = step.iter().map(Offset::amax).fold(0.0, f64::max);
            offsets = moved(&offsets, &step, (LONGEST_STEP / longest).min(1.0));
            if offsets
                .iter()
                .zip(start)
                .any(|(now, first)| (now - first).amax() > LONGEST_MOVE)
            {
                return None;
            }
            last = misfit;
        }
        None
    }

    /// Whether every arc is outside the regions, though it may have used some of their margins.
    fn keeps_out(&self, nodes: &[Sample]) -> bool {
        nodes.windows(2).all(|ends| {
            let states = keep_out::arc(self.model, &ends[0], ends[1].0);
            let clears = |region: &KeepOut| {
                let closest = states
                    .as_ref()
                    .ok()
                    .and_then(|it| region.closest(self.model, it).ok());
                closest.is_some_and(|(_, spare_km)| spare_km > -0.8 * region.margin_km())
            };
            self.regions.iter().all(clears)
        })
    }
}
