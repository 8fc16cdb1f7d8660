//! The system that a table's constants describe.

use halokeep_astro::cr3bp::{Cr3bp, Primary, SystemError};

/// The constants that a table states.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Constants {
    pub mu: Option<f64>,
    pub length_km: Option<f64>,
    pub time_s: Option<f64>,
    /// The larger body's and the smaller body's.
    pub radii_km: [Option<f64>; 2],
}

impl Constants {
    /// The system, and whether its units are known.
    ///
    /// JPL's CSV gives no unit of length, and its unit of time only as the ratio of two columns.
    /// That ratio, or else the mass ratio, tells which known system is meant.
    pub fn system(&self) -> Result<(Option<Cr3bp>, bool), SystemError> {
        let catalogue = Cr3bp::earth_moon().with_units(389_703.264_829_278, 382_981.289_129_055)?;
        let near = |stated: Option<f64>, known: f64| {
            stated.is_none_or(|value| (value / known - 1.0).abs() < 1e-3)
        };
        let known = [Cr3bp::earth_moon(), catalogue, Cr3bp::sun_earth()]
            .into_iter()
            .find(|known| {
                self.mu.or(self.time_s).is_some()
                    && near(self.mu, known.mu())
                    && near(self.time_s, known.time_s())
            });
        let mut system = match (known, self.mu) {
            (Some(known), mu) => known.with_mu(mu.unwrap_or(known.mu()))?,
            (None, Some(mu)) => Cr3bp::from_mu(mu)?,
            (None, None) => return Ok((None, false)),
        };
        if let (Some(length_km), Some(time_s)) = (self.length_km, self.time_s) {
            system = system.with_units(length_km, time_s)?;
        } else if known.is_none() {
            return Ok((Some(system), false));
        }
        for (body, radius_km) in Primary::BOTH.into_iter().zip(self.radii_km) {
            system = system.with_radius_km(body, radius_km.unwrap_or(system.radius_km(body)))?;
        }
        Ok((Some(system), true))
    }
}
