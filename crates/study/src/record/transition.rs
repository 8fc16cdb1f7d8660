//! What is doubtful about a reference that was carried into the ephemeris model.

use halokeep_astro::Reference;
use halokeep_astro::ephemeris::Centre;

use super::Warning;
use crate::reference::{Built, OrbitSettings};

/// A reference resembles its orbit while its perilunes are within these multiples of the orbit's own.
const PERILUNE_RANGE: [f64; 2] = [0.4, 2.2];
/// The same for its apolunes.
const APOLUNE_RANGE: [f64; 2] = [0.75, 1.33];

impl Built {
    /// The reasons to doubt its first `until_s`, if it was made from a periodic orbit by `settings`.
    pub(crate) fn transition_warnings(
        &self,
        settings: &OrbitSettings,
        until_s: f64,
    ) -> Vec<Warning> {
        let eclipses = (settings.avoid_eclipses == Some(true)).then(|| self.eclipses_left(until_s));
        let warnings = [
            self.burns(until_s),
            self.strays(until_s),
            eclipses.flatten(),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn burns(&self, until_s: f64) -> Option<Warning> {
        let (_, reference) = self.real.as_ref()?;
        let count = reference.burns().partition_point(|burn| burn.t_s < until_s);
        (count > 0).then(|| {
            let yearly_m_s = reference.delta_v_m_s_per_year(until_s);
            let burns = if count == 1 { "a burn".into() } else { format!("{count} burns") };
            let detail = format!("no coast was found that stays near this orbit, so the reference has {burns}, of {yearly_m_s:.2} m/s a year; a run's Δv includes what its law spends to follow them");
            Warning::new("reference-not-coasting", detail)
        })
    }

    fn strays(&self, until_s: f64) -> Option<Warning> {
        let ((_, reference), own) = (self.real.as_ref()?, self.orbit?.properties().ok()?);
        let outline = reference.outline((until_s / reference.period_s()).round() as usize);
        let apsides = [
            (
                "perilunes",
                outline.perilune_km,
                own.perilune_km,
                PERILUNE_RANGE,
            ),
            (
                "apolunes",
                outline.apolune_km,
                own.apolune_km,
                APOLUNE_RANGE,
            ),
        ];
        let strays =
            |(_, [least_km, _, most_km], own_km, [low, high]): &(_, [f64; 3], f64, [f64; 2])| {
                *least_km < low * own_km || *most_km > high * own_km
            };
        let (name, [least_km, _, most_km], own_km, _) = apsides.into_iter().find(strays)?;
        let detail = format!(
            "the reference's {name} range from {least_km:.0} to {most_km:.0} km, where the periodic orbit has {own_km:.0} km"
        );
        Some(Warning::new("reference-strays", detail))
    }

    fn eclipses_left(&self, until_s: f64) -> Option<Warning> {
        let (model, reference) = self.real.as_ref()?;
        let mut eclipses = reference.eclipses(model, until_s);
        eclipses.retain(|eclipse| eclipse.body == Centre::EARTH);
        let minutes = eclipses
            .iter()
            .map(|it| it.duration_s / 60.0)
            .reduce(f64::max)?;
        let detail = format!(
            "no phase of this orbit was found that misses the Earth's shadow for so long; the best still has {} eclipses by the Earth, of up to {minutes:.0} minutes",
            eclipses.len()
        );
        Some(Warning::new("eclipses-not-avoided", detail))
    }
}
