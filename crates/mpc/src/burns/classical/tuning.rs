//! Tunes a classical law to a bound, on the same rehearsal that designs the MPC.

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Serialize;

use super::LinearLaw;
use crate::burns::{Grid, LqrSettings, Rehearsal, TargetPointSettings, TargetingSettings, band};
use crate::forecast::{MIRRORED, Trial, calibrate};
use crate::{DesignError, Forecast};

/// The triggers that are tried, in mean burns, and the biases, in burns that move the mode by its noise.
const TRIGGERS: [f64; 6] = [0.0, 0.3, 0.6, 1.0, 1.5, 2.2];
const BIASES: [f64; 9] = [0.0, 0.5, 1.0, 1.5, 2.2, 3.0, 4.0, 5.5, 8.0];
const GAINS: [f64; 4] = [1.0, 0.92, 0.82, 0.7];
const REVOLUTIONS_AHEAD: [usize; 4] = [5, 2, 8, 12];
const TARGETS: [&[f64]; 5] = [
    &[1.0, 2.0, 3.0, 4.0, 5.0],
    &[1.0],
    &[1.0, 2.0],
    &[2.0, 3.0],
    &[4.0, 5.0],
];

/// See [`Rehearsal::in_linear_range`].
const CURVED: f64 = 4.0;

/// A classical law's settings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Classical {
    /// See [`LinearLaw::lqr`].
    Lqr(LqrSettings),
    /// See [`LinearLaw::floquet`].
    Floquet(TargetingSettings),
    /// See [`LinearLaw::x_crossing`].
    XCrossing(TargetingSettings),
    /// See [`LinearLaw::target_point`].
    TargetPoint(TargetPointSettings),
}

/// A place in each list above: the law's own two, then the bias and the trigger.
type Places = [usize; 4];

impl Classical {
    /// The law that they describe.
    pub fn law(&self, grid: &Arc<Grid>) -> Result<LinearLaw, DesignError> {
        match self {
            Self::Lqr(settings) => LinearLaw::lqr(grid, settings),
            Self::Floquet(settings) => LinearLaw::floquet(grid, settings),
            Self::XCrossing(settings) => LinearLaw::x_crossing(grid, settings),
            Self::TargetPoint(settings) => LinearLaw::target_point(grid, settings),
        }
    }

    /// What they do in a rehearsal.
    pub fn forecast(&self, rehearsal: &Rehearsal) -> Forecast {
        self.rehearse(rehearsal, usize::MAX)
    }

    /// The same law with the cheapest settings found that keep the bound, or else the tightest.
    pub fn tuned(
        &self,
        rehearsal: &Rehearsal,
        bound_km: f64,
    ) -> Result<(Self, Forecast), DesignError> {
        rehearsal.in_linear_range(bound_km, CURVED, |aim_km| {
            Ok(self.searched(rehearsal, aim_km))
        })
    }

    /// Each setting is tried in turn, and for each value the law's main weight is fitted to the bound.
    fn searched(&self, rehearsal: &Rehearsal, bound_km: f64) -> (Self, Forecast) {
        let (grid, steps) = (&rehearsal.grid, band::steps(rehearsal));
        let noises_km = steps.iter().map(|step| step.spread / step.effect.norm());
        let bias_km = noises_km.sum::<f64>() / steps.len().max(1) as f64;
        let is_biased = grid.settings.sun_angle_deg.is_some() && bias_km > 0.0;
        let (start, range, [first, second]) =
            self.space(bound_km * grid.km_per_m_s() / rehearsal.usual_km().max(1e-4 * bound_km));
        let counts = [
            first,
            second,
            if is_biased { BIASES.len() } else { 1 },
            TRIGGERS.len(),
        ];
        let settings = |places: Places, burn_km: f64, looseness: f64| {
            let [bias_m_s, trigger_m_s] =
                [BIASES[places[2]] * bias_km, TRIGGERS[places[3]] * burn_km]
                    .map(|km| (km / grid.km_per_m_s()).min(1e3));
            self.with(
                places,
                looseness,
                trigger_m_s,
                is_biased.then_some(bias_m_s),
            )
        };
        let fit = |places: Places, burn_km: f64, start: f64, [runs, trials]: [usize; 2]| {
            calibrate(bound_km, (start, range.clone()), trials, |looseness| {
                settings(places, burn_km, looseness).rehearse(rehearsal, runs)
            })
        };
        let quick = [(rehearsal.draws.runs / 3).max(MIRRORED), 4];
        let (mut places, mut burn_km) = ([0; 4], 0.0);
        let mut best: Trial = fit(places, burn_km, start, [quick[0], 7]);
        // Without its bias a law may be lost whatever else is tried, so that comes first, and again last.
        for axis in [2, 0, 1, 3, 2] {
            if axis == 3 {
                burn_km = rehearsal.mean_burn_km(&best.forecast).unwrap_or(0.0);
            }
            let before = places;
            for place in (0..counts[axis]).filter(|&place| place != before[axis]) {
                let mut other = before;
                other[axis] = place;
                let from = if best.forecast.error_km.is_finite() {
                    best.looseness
                } else {
                    start
                };
                let trial = fit(other, burn_km, from, quick);
                if trial.forecast.is_better(&best.forecast, bound_km, 0.0) {
                    (places, best) = (other, trial);
                } else if axis >= 2
                    && place > places[axis] + 1
                    && best.forecast.error_km <= bound_km
                {
                    break;
                }
            }
        }
        let best = fit(places, burn_km, best.looseness, [usize::MAX, 6]);
        (settings(places, burn_km, best.looseness), best.forecast)
    }

    fn rehearse(&self, rehearsal: &Rehearsal, runs: usize) -> Forecast {
        self.law(&rehearsal.grid)
            .map_or(Forecast::HOPELESS, |law| law.forecast(rehearsal, runs))
    }

    /// Where its main weight starts, its range, and how many values its own two settings take.
    fn space(&self, km_per_m_s: f64) -> (f64, RangeInclusive<f64>, [usize; 2]) {
        match self {
            Self::Lqr(_) => (km_per_m_s, 1e-2..=1e9, [1, 1]),
            Self::TargetPoint(_) => (km_per_m_s / 3.0, 1e-2..=1e9, [TARGETS.len(), 1]),
            Self::Floquet(_) | Self::XCrossing(_) => {
                (6.0, 1.0..=1e3, [GAINS.len(), REVOLUTIONS_AHEAD.len()])
            }
        }
    }

    fn with(
        &self,
        places: Places,
        looseness: f64,
        trigger_m_s: f64,
        bias_m_s: Option<f64>,
    ) -> Self {
        let targeting = || TargetingSettings {
            gain: GAINS[places[0]],
            phase_gain: looseness.recip(),
            revolutions_ahead: REVOLUTIONS_AHEAD[places[1]],
            trigger_m_s,
            bias_m_s,
        };
        match self {
            Self::Lqr(_) => Self::Lqr(LqrSettings {
                error_km_per_m_s: looseness,
                trigger_m_s,
                bias_m_s,
            }),
            Self::Floquet(_) => Self::Floquet(targeting()),
            Self::XCrossing(_) => Self::XCrossing(targeting()),
            Self::TargetPoint(_) => Self::TargetPoint(TargetPointSettings {
                targets_revolutions: TARGETS[places[0]].into(),
                error_km_per_m_s: looseness,
                trigger_m_s,
                bias_m_s,
            }),
        }
    }
}
