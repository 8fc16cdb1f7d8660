//! A law's Δv against its error, from campaigns at several bounds.

use serde::Serialize;

use super::{DELTA_V, Distribution, Percentile, Results};
use crate::{Requirement, Study};

/// The figure that a bound is judged by.
const JUDGED: &str = "requirement.error_km";

/// One law, tuned to the bound and to several multiples of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// From the tightest to the loosest.
    pub points: Vec<CurvePoint>,
    /// The least yearly Δv on the curve at which 95 % of runs keep the bound, read between its points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matched_delta_v_m_s_per_year: Option<Distribution>,
    /// That less the first case's, run by run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matched_extra_delta_v_m_s_per_year: Option<Distribution>,
    /// Each run's part in it.
    #[serde(skip)]
    matched: Vec<f64>,
}

/// One campaign of a law.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The bound that it was tuned to, and what that set.
    #[serde(flatten)]
    pub requirement: Option<Requirement>,
    /// The runs that kept that bound.
    pub kept: usize,
    /// The runs that did not complete.
    pub lost: usize,
    /// The 95th percentile of the error. A lost run counts as beyond all others, so this may be missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_km: Option<Percentile>,
    /// Yearly Δv, over the completed runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta_v_m_s_per_year: Option<Distribution>,
    #[serde(skip)]
    each_m_s_per_year: Vec<f64>,
}

impl CurvePoint {
    pub(super) fn new(study: &Study, results: &Results) -> Self {
        let bound_km = study
            .scenario()
            .controller
            .max_error_km
            .unwrap_or(f64::INFINITY);
        let (each_m_s_per_year, mut errors_km) =
            (results.completed(DELTA_V), results.completed(JUDGED));
        errors_km.resize(results.flown(), f64::NAN);
        errors_km
            .iter_mut()
            .filter(|km| km.is_nan())
            .for_each(|km| *km = f64::MAX);
        let worst_km = errors_km
            .iter()
            .copied()
            .filter(|&km| km < f64::MAX)
            .fold(0.0, f64::max);
        let percentile = Percentile::usual(&errors_km)
            .into_iter()
            .find(|it| it.percent == 95.0 && it.value <= worst_km);
        Self {
            requirement: study.requirement().cloned(),
            kept: errors_km.iter().filter(|&&km| km <= bound_km).count(),
            lost: results.losses().count(),
            error_km: percentile.map(|it| Percentile {
                high: it.high.filter(|&km| km <= worst_km),
                ..it
            }),
            delta_v_m_s_per_year: Distribution::of(&each_m_s_per_year),
            each_m_s_per_year,
        }
    }
}

impl Curve {
    /// `first` is the curve of the comparison's first case.
    pub(super) fn new(points: Vec<CurvePoint>, bound_km: f64, first: Option<&Self>) -> Self {
        let error_km = |point: &CurvePoint| point.error_km.map_or(f64::INFINITY, |it| it.value);
        let inside = points
            .iter()
            .filter(|point| error_km(point) <= bound_km)
            .map(|point| point.each_m_s_per_year.clone());
        let crossings = points.array_windows().filter_map(|[tight, loose]| {
            // Δv falls about linearly in the logarithm of the error.
            let fraction =
                (bound_km / error_km(tight)).ln() / (error_km(loose) / error_km(tight)).ln();
            let pairs = tight.each_m_s_per_year.iter().zip(&loose.each_m_s_per_year);
            (fraction > 0.0 && fraction < 1.0).then(|| {
                pairs
                    .map(|(tight, loose)| tight + fraction * (loose - tight))
                    .collect()
            })
        });
        let mean = |each: &Vec<f64>| Distribution::of(each).map_or(f64::INFINITY, |it| it.mean);
        let matched = inside
            .chain(crossings)
            .min_by(|a, b| mean(a).total_cmp(&mean(b)))
            .unwrap_or_default();
        let extra = first.map(|first| {
            matched
                .iter()
                .zip(&first.matched)
                .map(|(own, first)| own - first)
                .collect::<Vec<_>>()
        });
        Self {
            matched_delta_v_m_s_per_year: Distribution::of(&matched),
            matched_extra_delta_v_m_s_per_year: extra.and_then(|extra| Distribution::of(&extra)),
            points,
            matched,
        }
    }
}
