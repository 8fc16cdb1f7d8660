//! Derives the horizon's costs from the stated errors, and from a bound on the error or the user's own weights.

use nalgebra::Vector3;

use super::condensed::decisions;
use super::shape::{Emphasis, Shape};
use super::weights::{Scales, Weights};
use crate::burns::band::{self, Band, Step};
use crate::burns::rehearsal::Flights;
use crate::burns::{FuelSettings, Rehearsal};
use crate::forecast::{MIRRORED, Trial, calibrate};
use crate::{DesignError, Forecast};

/// The smoothing, over the usual burn.
const SMOOTHING: f64 = 1.4;
/// An error of the tube's radius costs half this fraction of a revolution's burns. The higher ones are for a bound that
/// the tube's wall would meet too late.
const POSITIONS: [f64; 4] = [0.3, 1.5, 7.5, 40.0];
/// Passing the tube by its own radius costs the burns of this many revolutions, and a km at least this many km of burn.
/// A harder wall saves nothing.
const PENALTY: [f64; 2] = [5.0, 0.25];
/// The cost-to-go is that of the same problem, so a longer horizon gains nothing.
const HORIZON_REVOLUTIONS: f64 = 2.0;
/// A bias must outlast errors that the mode's own model leaves out, so these multiples of its noise are tried.
const CAUTIONS: [f64; 3] = [1.0, 1.25, 1.6];
/// A node stands out if it has this many times its share of the burns, or of the worst errors.
const OUTSTANDING: [f64; 2] = [2.0, 4.0];

/// The law as it stands, between rehearsals.
#[derive(Clone)]
struct Draft<'a> {
    rehearsal: &'a Rehearsal,
    steps: Vec<Step>,
    bands: Vec<Band>,
    /// The usual burn at an opportunity.
    burn_km: f64,
    emphases: Vec<Emphasis>,
    position: f64,
    /// The user's weights, if no bound sets them.
    given: Option<&'a FuelSettings>,
}

impl<'a> Draft<'a> {
    fn new(rehearsal: &'a Rehearsal, bound_km: f64, given: Option<&'a FuelSettings>) -> Self {
        let steps = band::steps(rehearsal);
        Self {
            rehearsal,
            bands: band::bands(&steps, CAUTIONS[0], bound_km),
            steps,
            burn_km: rehearsal.usual_km().max(1e-4 * bound_km).max(1e-9),
            emphases: vec![[1.0; 2]; rehearsal.allowed.len()],
            position: POSITIONS[0],
            given,
        }
    }

    fn weights(&self, tube_km: f64) -> Result<Weights, DesignError> {
        let (grid, allowed) = (&self.rehearsal.grid, &self.rehearsal.allowed);
        let burns = allowed.iter().flatten().count().max(1) * grid.per_revolution();
        let revolution_km = self.burn_km * burns as f64 / allowed.len() as f64;
        let (smoothing_km, km_per_m_s) = (SMOOTHING * self.burn_km, grid.km_per_m_s());
        let (costs, penalty, horizon_revolutions) = match self.given {
            Some(given) => (
                [
                    smoothing_km.min(given.hedge_m_s.max(1e-6) * km_per_m_s),
                    2.0 * given.position_cost_m_s_km2 * km_per_m_s,
                ],
                given.tube_price_m_s_km * km_per_m_s,
                given.horizon_revolutions,
            ),
            None => (
                [
                    smoothing_km,
                    self.position * revolution_km / (tube_km * tube_km),
                ],
                (PENALTY[0] * revolution_km / tube_km).max(PENALTY[1]),
                HORIZON_REVOLUTIONS,
            ),
        };
        let shape = Shape::new(grid, costs, &self.emphases, &self.steps, &self.bands);
        Weights::new(
            grid,
            Scales {
                tube_km,
                penalty,
                horizon_revolutions,
            },
            shape,
        )
    }

    fn fly(&self, tube_km: f64, runs: usize) -> Option<Flights> {
        let decisions = decisions(self.rehearsal, &self.weights(tube_km).ok()?).ok()?;
        let law = |node: usize, error: &_| {
            decisions[node]
                .as_ref()
                .map_or_else(Vector3::zeros, |it| it.burn(error))
        };
        Some(self.rehearsal.fly(runs, law))
    }

    fn forecast(&self, tube_km: f64, runs: usize) -> Forecast {
        self.fly(tube_km, runs)
            .map_or(Forecast::HOPELESS, |flights| flights.forecast)
    }

    /// Sizes the smoothing by a few runs, and returns their error. Burns after insertion or a blackout have their own.
    fn settle(&mut self, tube_km: f64) -> f64 {
        let Some(flights) = self.fly(tube_km, MIRRORED) else {
            return f64::INFINITY;
        };
        let flown = flights.burns_km.iter().zip(&self.rehearsal.allowed);
        let burns_km: Vec<f64> = flown
            .filter_map(|(&burn_km, allowed)| allowed.map(|_| burn_km))
            .collect();
        let mean_km = |most_km: f64| {
            burns_km
                .iter()
                .map(|burn_km| burn_km.min(most_km))
                .sum::<f64>()
                / burns_km.len() as f64
        };
        let usual_km = mean_km(OUTSTANDING[0] * mean_km(f64::INFINITY));
        if flights.forecast.error_km.is_finite() {
            self.burn_km = usual_km.max(0.1 * self.burn_km).min(100.0 * self.burn_km);
            for (emphasis, burn_km) in self.emphases.iter_mut().zip(&flights.burns_km) {
                emphasis[0] = (burn_km / (OUTSTANDING[0] * self.burn_km)).max(1.0);
            }
        }
        flights.forecast.error_km
    }

    /// Biases further for as long as that pays.
    fn take_caution(&mut self, tube_km: f64, bound_km: f64) {
        if self.steps.is_empty() || self.rehearsal.grid.settings.sun_angle_deg.is_none() {
            return;
        }
        let runs = self.rehearsal.draws.runs / 2;
        let mut best = self.forecast(tube_km, runs);
        for caution in &CAUTIONS[1..] {
            let kept = std::mem::replace(
                &mut self.bands,
                band::bands(&self.steps, *caution, bound_km),
            );
            let forecast = self.forecast(tube_km, runs);
            if !forecast.is_better(&best, 2.0 * bound_km, 0.0) {
                self.bands = kept;
                return;
            }
            best = forecast;
        }
    }

    /// The same with more weight on the nodes at which the worst tenth of runs have their worst, if any stand out.
    fn emphasised(&self, tube_km: f64, runs: usize) -> Option<Self> {
        let mut tallies = self.fly(tube_km, runs)?.tallies;
        tallies.sort_by(|a, b| b.worst_km.total_cmp(&a.worst_km));
        let (worst, mut counts) = (
            &tallies[..tallies.len() / 10],
            vec![0.0; self.emphases.len()],
        );
        worst
            .iter()
            .for_each(|tally| counts[tally.worst_node] += 1.0);
        let judged = self
            .rehearsal
            .scoring
            .iter()
            .filter(|(is_judged, _)| *is_judged)
            .count();
        // Fewer than a handful may be chance.
        let (share, mut draft) = (worst.len() as f64 / judged as f64, self.clone());
        for (emphasis, &count) in draft.emphases.iter_mut().zip(&counts) {
            if count > (OUTSTANDING[1] * share).max(5.0) {
                emphasis[1] *= count / share;
            }
        }
        (draft.emphases != self.emphases).then_some(draft)
    }
}

/// The cheapest weights that keep the bound, or else the tightest.
pub(super) fn from_bound(
    rehearsal: &Rehearsal,
    bound_km: f64,
) -> Result<(Weights, Forecast), DesignError> {
    // A bound far below the errors would only spoil the arithmetic.
    let scale_km = bound_km.max(rehearsal.usual_km()).min(rehearsal.lost_km);
    let (mut draft, mut tube_km) = (Draft::new(rehearsal, scale_km, None), 0.9 * scale_km);
    draft.settle(tube_km);
    draft.take_caution(tube_km, bound_km);
    tube_km *= (bound_km / draft.settle(tube_km)).clamp(0.5, 1.2);

    let fit = |draft: &Draft, tube_km: f64, runs: usize, trials: usize| -> Trial {
        let range = 0.01 * scale_km..=20.0 * scale_km;
        calibrate(bound_km, (tube_km, range), trials, |tube_km| {
            draft.forecast(tube_km, runs)
        })
    };
    let runs = (rehearsal.draws.runs / 3).max(MIRRORED);
    let mut best = fit(&draft, tube_km, runs, 5);
    let try_out = |other: Option<_>, stretch: f64, draft: &mut _, best: &mut Trial| {
        let Some(other) = other else { return false };
        let trial = fit(
            &other,
            (stretch * best.looseness).max(0.5 * scale_km),
            runs,
            5,
        );
        let is_better = trial.forecast.is_better(&best.forecast, bound_km, 0.003);
        if is_better {
            (*draft, *best) = (other, trial);
        }
        is_better
    };
    for _ in 0..2 {
        if !try_out(
            draft.emphasised(best.looseness, runs),
            1.0,
            &mut draft,
            &mut best,
        ) {
            break;
        }
    }
    for position in &POSITIONS[1..] {
        // With the tube at the bound or beyond, its radius already sets the position's weight freely.
        let other =
            (best.looseness < 0.93 * bound_km || best.forecast.error_km > bound_km).then(|| {
                Draft {
                    position: *position,
                    ..draft.clone()
                }
            });
        if !try_out(other, 1.2, &mut draft, &mut best) {
            break;
        }
    }
    let best = fit(&draft, best.looseness, usize::MAX, 6);
    Ok((draft.weights(best.looseness)?, best.forecast))
}

/// The user's weights, with the bias that the errors call for.
pub(super) fn from_settings(
    rehearsal: &Rehearsal,
    settings: &FuelSettings,
) -> Result<Weights, DesignError> {
    let tube_km = settings.tube_km;
    let mut draft = Draft::new(rehearsal, tube_km.min(rehearsal.lost_km), Some(settings));
    draft.settle(tube_km);
    draft.take_caution(tube_km, rehearsal.lost_km);
    draft.settle(tube_km);
    draft.weights(tube_km)
}
