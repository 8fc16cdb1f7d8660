//! What `controller.max_error_km` asks, and what is expected of it.

use halokeep_mpc::Forecast;
use serde::Serialize;
use serde_json::Value;

use super::Onboard;

/// A law aims at this fraction of the bound, since a tube gathers many runs' worst errors at its wall.
pub(super) const AIM: f64 = 0.97;
/// A run of this many mean periods has two revolutions.
const TWO_REVOLUTIONS: f64 = 1.8;

impl Onboard {
    /// The bound, if there is one, beside what a law has made of it.
    pub(super) fn requirement(
        &self,
        forecast: Forecast,
        derived: Option<Value>,
    ) -> Option<Requirement> {
        Some(Requirement {
            max_error_km: self.controller.max_error_km?,
            from_s: self.bound_from_s(),
            forecast,
            derived,
        })
    }

    /// When the bound begins to hold. The tracking MPC, and any law that starts outside it, has the first half of the run to
    /// get there, and at least a revolution.
    pub fn bound_from_s(&self) -> f64 {
        let starts_outside = self
            .controller
            .max_error_km
            .is_some_and(|bound_km| self.outlook.initial[0].position_km.norm() > bound_km);
        match self.reference.as_ref().map(|path| path.period_s()) {
            Some(period_s)
                if self.duration_s < TWO_REVOLUTIONS * period_s
                    && (self.tracking || starts_outside) =>
            {
                period_s
            }
            _ => 0.5 * self.duration_s * f64::from(self.tracking || starts_outside),
        }
    }
}

/// What was made of `controller.max_error_km`, before any run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// The bound.
    pub max_error_km: f64,
    /// When it begins to hold: at once, or else when the law has had time to reach it. A run may end first.
    pub from_s: f64,
    /// What the linearised model expects of the law.
    pub forecast: Forecast,
    /// The keys of `[controller]` that the bound has set, by table; `None` if the law flies its own weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derived: Option<Value>,
}

impl Requirement {
    pub(crate) fn shortfall(&self) -> Option<String> {
        let (bound_km, error_km) = (self.max_error_km, self.forecast.error_km);
        if error_km <= bound_km {
            return None;
        }
        let lost = format!(
            "{:.0} % of runs are lost",
            100.0 * self.forecast.lost_fraction
        );
        Some(match (self.derived.is_some(), error_km.is_finite()) {
            (true, true) => format!(
                "{bound_km} km cannot be held by this law under these errors, opportunities and limits; the least that can is {} km",
                rounded_up(error_km / AIM)
            ),
            (true, false) => format!(
                "no bound can be held by this law under these errors, opportunities and limits: at its tightest, {lost}. Add opportunities or ease the limits; under a one-sided cone, start on the side that it can correct"
            ),
            (false, true) => format!(
                "the law's own weights are expected to hold {} km, and not {bound_km} km; leave out its table for the bound to set them",
                rounded_up(error_km)
            ),
            (false, false) => format!(
                "on the law's own weights, {lost} in the forecast; leave out its table for the bound to set them"
            ),
        })
    }
}

/// Up to the next number of two significant digits.
fn rounded_up(value: f64) -> f64 {
    let step = 10_f64.powf(value.log10().floor() - 1.0);
    format!("{:.1e}", (value / step).ceil() * step)
        .parse()
        .unwrap_or(value)
}
