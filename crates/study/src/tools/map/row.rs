//! One member of a map.

use halokeep_astro::ephemeris::{Centre, Ephemeris, EphemerisError};
use halokeep_orbits::{Eclipse, EclipseLog, PeriodicOrbit};
use serde::Serialize;

use crate::campaign::{Campaign, CampaignError};
use crate::record::Warning;
use crate::reference::{self, Built};
use crate::scenario::{OrbitSettings, ReferenceError};
use crate::units::DAY_S;
use crate::{Scenario, Study, StudyError};

const YEAR_S: f64 = 365.25 * DAY_S;

/// A member's figures. One that could not be had is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapRow {
    /// The periodic orbit's nondimensional state.
    pub state: [f64; 6],
    /// Its nondimensional period.
    pub period: f64,
    /// The same in days.
    pub period_days: f64,
    /// Its least distance from the smaller primary's centre.
    pub perilune_km: f64,
    /// Its stability index.
    pub stability_index: f64,
    /// The mean yearly Δv of the completed runs.
    pub delta_v_m_s_per_year: Option<f64>,
    /// Its 95th percentile.
    pub delta_v_p95_m_s_per_year: Option<f64>,
    /// The yearly Δv of an ephemeris reference's own burns, which the runs have paid for.
    pub reference_delta_v_m_s_per_year: Option<f64>,
    /// The runs that did not complete.
    pub lost: Option<usize>,
    /// The runs that carry a warning.
    pub warned: Option<usize>,
    /// The time over which the shadows were looked for: that of a run, or in the circular model a year.
    pub shadow_span_days: Option<f64>,
    /// The reference's longest eclipse by either body, penumbra included.
    pub longest_eclipse_s: Option<f64>,
    /// That by the Earth.
    pub longest_earth_eclipse_s: Option<f64>,
    /// The time in each year for which the Moon hides the Earth's centre.
    pub hidden_s_per_year: Option<f64>,
    /// The longest stretch of that.
    pub longest_hidden_s: Option<f64>,
    /// Why the member could not be flown.
    pub problem: Option<String>,
}

impl MapRow {
    pub(super) fn fly(
        (orbit, scenario): &(PeriodicOrbit, Scenario),
        runs: u64,
        jobs: u64,
    ) -> Result<(Self, Vec<Warning>), CampaignError> {
        let failed = |error: ReferenceError| StudyError::Reference(error);
        let properties = orbit.properties().map_err(|error| failed(error.into()))?;
        let mut row = Self {
            state: orbit.state.into(),
            period: orbit.period.0,
            period_days: orbit.system.days(orbit.period),
            perilune_km: properties.perilune_km,
            stability_index: properties.stability.index,
            ..Self::default()
        };
        let settings = scenario.orbit.clone().unwrap_or_default();
        let (is_circular, mut scenario) = (
            settings.model != Some(reference::Model::Ephemeris),
            scenario.clone(),
        );
        // Circular runs would warn that they ignore these, but the shadows do not.
        if let Some(orbit) = scenario.orbit.as_mut().filter(|_| is_circular) {
            (orbit.epoch, orbit.kernel) = (None, None);
        }
        let study = match Study::prepare(scenario) {
            Ok(study) => study,
            Err(error) => {
                // The circular orbit's shadows do not need a law that can be designed.
                if is_circular {
                    let built = reference::build(&settings, |_| 0.0).map_err(failed)?;
                    row.look(&settings, &built, YEAR_S).map_err(failed)?;
                }
                row.problem = Some(error.to_string());
                return Ok((
                    row,
                    vec![Warning::new("member-not-flown", error.to_string())],
                ));
            }
        };
        if let Some(built) = &study.site().three_body {
            let span_s = if built.real.is_some() {
                study.duration_s()
            } else {
                YEAR_S
            };
            row.look(&settings, built, span_s).map_err(failed)?;
        }
        let summary = Campaign::new(study, runs, Some(jobs))?
            .fly(|| {})?
            .summary();
        let yearly = summary.delta_v_m_s_per_year.as_ref();
        (row.delta_v_m_s_per_year, row.delta_v_p95_m_s_per_year) =
            yearly.map(|it| (it.mean, it.p95)).unzip();
        (row.lost, row.warned) = (Some(summary.lost), Some(summary.warned));
        let lost = (summary.lost > 0).then(|| {
            let detail = format!("{} of {runs} runs were lost, and its Δv is of the rest alone; a more unstable orbit needs more burns a revolution", summary.lost);
            Warning::new("runs-lost", detail)
        });
        Ok((row, lost.into_iter().chain(summary.warnings).collect()))
    }

    /// Fills in the shadows, if the system is one of the ephemeris model.
    fn look(
        &mut self,
        settings: &OrbitSettings,
        built: &Built,
        span_s: f64,
    ) -> Result<(), ReferenceError> {
        let sky = match &built.real {
            Some((model, reference)) => {
                self.reference_delta_v_m_s_per_year = Some(reference.delta_v_m_s_per_year(span_s));
                model.clone()
            }
            None => match Ephemeris::new(
                &settings.load_kernel()?,
                &built.system,
                settings.date()?,
                span_s,
            ) {
                Err(EphemerisError::UnknownSystem(_)) => return Ok(()),
                sky => sky?,
            },
        };
        let [eclipses, hidden] = [EclipseLog::new(&sky), EclipseLog::of_earth(&sky)]
            .map(|log| built.passages(&sky, log, span_s));
        let longer = |longest_s: f64, it: &Eclipse| longest_s.max(it.duration_s);
        let by_earth = eclipses.iter().filter(|it| it.body == Centre::EARTH);
        self.shadow_span_days = Some(span_s / DAY_S);
        self.longest_eclipse_s = Some(eclipses.iter().fold(0.0, longer));
        self.longest_earth_eclipse_s = Some(by_earth.fold(0.0, longer));
        self.hidden_s_per_year = Some(
            hidden
                .iter()
                .fold(0.0, |sum, it| sum + it.duration_s * YEAR_S / span_s),
        );
        self.longest_hidden_s = Some(hidden.iter().fold(0.0, longer));
        Ok(())
    }
}
