//! A reference that is held near its orbit and out of some regions: a coast if one is found, or else with the least Δv.
//!
//! Between the wide halos and the NRHOs the homotopy's cost has many minima, and in a poor one a
//! single gap refuses to close. So several timings of the nodes are screened, and the best are finished.

use halokeep_astro::ephemeris::Ephemeris;

use super::chain::{Chain, Offset, Timing};
use super::closing::{Closing, Steered};
use super::homotopy::Homotopy;
use super::keep_out::KeepOut;
use super::pattern::Pattern;

/// The homotopy's stages: those that screen a timing, and those that finish it.
const SCREENING: [f64; 4] = [1e-2, 1e-3, 1e-4, 1e-5];
const FINISHING: [f64; 2] = [1e-6, 1e-7];
/// A timing that screening leaves with no larger gap is finished at once.
const PROMISING_GAP: f64 = 4e-4;
/// How many of the others are finished, best first.
const RUNNERS_UP: usize = 3;
/// Each of the last so many stages is a start from which the gaps may be closed.
const STARTS: usize = 4;
/// No stage counts that takes a node farther from its place than this fraction of the apolune radius.
const FARTHEST: f64 = 0.6;
/// Less Δv than this is not worth a second try; four times as much a third, and so on.
const SLIGHT_M_S_PER_YEAR: f64 = 0.5;
/// Timings are screened until their nodes come to this many.
const MOST_NODES: usize = 4000;
/// Weight, half waves and swing. A slip is cheap, since it leaves the orbit's shape alone.
const TIMINGS: [[f64; 3]; 10] = [
    [0.2, 1.0, 0.0],
    [0.03, 1.0, 0.0],
    [0.1, 1.0, 0.03],
    [0.1, 1.0, -0.03],
    [0.1, 2.0, 0.04],
    [0.1, 2.0, -0.04],
    [0.1, 3.0, 0.04],
    [0.1, 3.0, -0.04],
    [0.005, 1.0, 0.0],
    [0.6, 1.0, 0.0],
];

/// What is asked of a reference.
pub(super) struct Steering<'a> {
    /// Point masses, so that iterates may pass through a surface.
    pub model: Ephemeris,
    pub pattern: &'a Pattern,
    pub start_phase: f64,
    pub regions: &'a [KeepOut],
}

/// A homotopy under way.
struct Attempt {
    homotopy: Homotopy,
    /// The offsets after each stage.
    stages: Vec<Vec<Offset>>,
    /// The largest gap after the last; infinite if the next stage strayed.
    gap: f64,
}

impl Steering<'_> {
    /// The cheapest trajectory found. A `resonant` one keeps to the even timing, and so to its phase against the Sun.
    pub fn solve(&self, resonant: bool) -> Option<Steered> {
        let slight_m_s = SLIGHT_M_S_PER_YEAR * self.model.end_s() / (365.25 * 86_400.0);
        let rough = self
            .model
            .simplified()
            .unwrap_or_else(|| self.model.clone());
        let (mut finished, mut waiting, mut nodes) = (Vec::new(), Vec::new(), 0);
        let mut finishes = |attempt| {
            finished.extend(self.finish(attempt, &rough));
            let enough_m_s = slight_m_s * finished.len().pow(2) as f64;
            finished.iter().any(|it| it.delta_v_m_s() <= enough_m_s)
        };
        for [weight, half_waves, swing] in TIMINGS {
            let timing = Timing {
                weight,
                half_waves,
                swing,
            };
            let chain = Chain::new(self.pattern, self.start_phase, self.model.end_s(), timing);
            nodes += chain.anchors.len();
            let attempt = self.screen(chain, &rough);
            if attempt.gap > PROMISING_GAP {
                waiting.push(attempt);
            } else if finishes(attempt) {
                waiting.clear();
                break;
            }
            if resonant || nodes > MOST_NODES {
                break;
            }
        }
        waiting.sort_by(|a, b| a.gap.total_cmp(&b.gap));
        waiting.into_iter().take(RUNNERS_UP).any(finishes);
        finished
            .into_iter()
            .min_by(|a, b| a.delta_v_m_s().total_cmp(&b.delta_v_m_s()))
    }

    fn screen(&self, chain: Chain, model: &Ephemeris) -> Attempt {
        let mut attempt = Attempt {
            homotopy: Homotopy::new(chain),
            stages: Vec::new(),
            gap: 0.0,
        };
        for compliance in SCREENING {
            self.advance(&mut attempt, model, compliance);
        }
        attempt
    }

    fn advance(&self, attempt: &mut Attempt, model: &Ephemeris, compliance: f64) {
        if attempt.gap.is_infinite() {
            return;
        }
        let homotopy = &mut attempt.homotopy;
        let mut relax = || {
            let gap = homotopy.relax(model, compliance)?;
            match homotopy.watch(model, self.regions).ok()? {
                true => homotopy.relax(model, compliance),
                false => Some(gap),
            }
        };
        let gap = relax().filter(|_| {
            homotopy
                .offsets
                .iter()
                .all(|it| it.xyz().norm() <= FARTHEST)
        });
        attempt.stages.extend(gap.map(|_| homotopy.offsets.clone()));
        attempt.gap = gap.unwrap_or(f64::INFINITY);
    }

    fn finish(&self, mut attempt: Attempt, rough: &Ephemeris) -> Option<Steered> {
        for compliance in FINISHING {
            self.advance(&mut attempt, rough, compliance);
        }
        // The small forces only move the minimum a little.
        if self.model.simplified().is_some() {
            attempt.homotopy.most_iterations = 6;
            self.advance(&mut attempt, &self.model, FINISHING[1]);
        }
        let closing = Closing {
            model: &self.model,
            chain: &attempt.homotopy.chain,
            regions: self.regions,
            watched: &attempt.homotopy.watched,
        };
        let starts = || attempt.stages.iter().rev().take(STARTS);
        let coast = starts()
            .take(2)
            .find_map(|start| closing.close(start, &|_| 0.0));
        coast.or_else(|| starts().find_map(|start| closing.with_burns(start)))
    }
}
