//! The search along one weight, whose growth loosens a law.

use std::ops::RangeInclusive;

use super::Forecast;

/// A law this near its bound is loose enough.
const NEAR: f64 = 0.985;
/// A law is not loosened to save less than this fraction: room inside the bound is worth more.
const WORTHWHILE: f64 = 0.002;
const MOST_FACTOR: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub looseness: f64,
    pub forecast: Forecast,
}

/// The cheapest of at most `trials` that keeps the bound, or else the one that comes nearest.
pub(crate) fn calibrate(
    bound_km: f64,
    (start, range): (f64, RangeInclusive<f64>),
    trials: usize,
    mut fly: impl FnMut(f64) -> Forecast,
) -> Trial {
    let mut attempt = |looseness: f64| Trial {
        looseness,
        forecast: fly(looseness),
    };
    let mut last = attempt(start.clamp(*range.start(), *range.end()));
    // The loosest trial that keeps the bound, and the tightest that does not.
    let (mut best, mut bracket, mut slope) = (last, [None::<Trial>; 2], 0.8);
    for _ in 1..trials {
        let (error_km, aim_km) = (last.forecast.error_km, 0.5 * (1.0 + NEAR) * bound_km);
        if (NEAR * bound_km..=bound_km).contains(&error_km) {
            break;
        }
        bracket[usize::from(error_km > bound_km)] = Some(last);
        let looseness = match bracket {
            [Some(inside), Some(outside)] => {
                let [low, high] =
                    [inside, outside].map(|it| it.forecast.error_km.max(1e-9 * bound_km));
                let fraction = ((aim_km / low).ln() / (high / low).ln()).clamp(0.15, 0.9);
                inside.looseness
                    * (outside.looseness / inside.looseness).powf(if high.is_finite() {
                        fraction
                    } else {
                        0.5
                    })
            }
            _ => {
                last.looseness
                    * (aim_km / error_km)
                        .powf(1.0 / slope)
                        .clamp(MOST_FACTOR.recip(), MOST_FACTOR)
            }
        };
        let looseness = looseness.clamp(*range.start(), *range.end());
        let step = (looseness / last.looseness).ln();
        if step.abs() < 1e-3 {
            break;
        }
        let next = attempt(looseness);
        let measured = (next.forecast.error_km / error_km).ln() / step;
        slope = if measured.is_finite() {
            measured.clamp(0.02, 2.0)
        } else {
            slope
        };
        let is_looser = looseness > best.looseness;
        if next
            .forecast
            .is_better(&best.forecast, bound_km, WORTHWHILE * f64::from(is_looser))
        {
            best = next;
        } else if is_looser && next.forecast.error_km <= bound_km {
            break;
        }
        last = next;
    }
    best
}
