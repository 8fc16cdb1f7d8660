//! The minimum-fuel designs that a rehearsal makes.

use super::{FuelDesign, derive};
use crate::burns::{FuelSettings, Rehearsal};
use crate::{DesignError, Forecast};

/// A plan that is relinearised bears more curvature than a classical law.
const CURVED: f64 = 12.0;

impl Rehearsal {
    /// The cheapest design that keeps the apolune error within `bound_km`, or else the tightest, and the settings that
    /// stand nearest to it. Of the given `settings`, it keeps those that are not weights.
    pub fn bounded(
        &self,
        mut settings: FuelSettings,
        bound_km: f64,
    ) -> Result<(FuelDesign, FuelSettings, Forecast), DesignError> {
        let (weights, forecast) =
            self.in_linear_range(bound_km, CURVED, |aim_km| derive::from_bound(self, aim_km))?;
        let (scales, per_km) = (weights.scales, self.grid.km_per_m_s().recip());
        (settings.horizon_revolutions, settings.tube_km) =
            (scales.horizon_revolutions, scales.tube_km);
        (settings.tube_price_m_s_km, settings.terminal_radius_km) = (scales.penalty * per_km, None);
        settings.position_cost_m_s_km2 = 0.5 * weights.shape.position * per_km;
        let mut design = FuelDesign::with_weights(self, settings, weights)?;
        design.alarm_km = bound_km.max(scales.tube_km);
        let settings = design.settings.clone();
        Ok((design, settings, forecast))
    }

    /// The design for the settings' own weights, with the bias that a cone calls for.
    pub fn biased(&self, settings: FuelSettings) -> Result<FuelDesign, DesignError> {
        let weights = derive::from_settings(self, &settings)?;
        FuelDesign::with_weights(self, settings, weights)
    }
}
