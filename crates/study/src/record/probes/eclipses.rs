//! The shadows that the vehicle itself passes through, and the Δv that its reference asks for.

use std::sync::Arc;

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::time::Epoch;
use halokeep_orbits::{EclipseLog, EphemerisReference};

use crate::record::{DatedEclipse, Probe, Summary, View};

#[derive(Debug)]
pub(crate) struct EclipseProbe {
    log: EclipseLog,
    epoch: Epoch,
    reference: Arc<EphemerisReference>,
}

impl EclipseProbe {
    pub fn new(model: &Ephemeris, reference: &Arc<EphemerisReference>) -> Self {
        Self {
            // Between two rows the small forces move an eclipse by milliseconds.
            log: EclipseLog::new(&model.simplified().unwrap_or_else(|| model.clone())),
            epoch: model.epoch(),
            reference: Arc::clone(reference),
        }
    }
}

impl Probe for EclipseProbe {
    /// Every burn has a row, so the vehicle coasts or thrusts gently between two.
    fn sample(&mut self, view: &View<'_>, _: &mut Vec<f64>) {
        let truth = view.plant.truth();
        self.log.note((truth.t_s, truth.orbit));
    }

    fn finish(&mut self, _: &View<'_>, summary: &mut Summary) {
        let eclipses = DatedEclipse::list(&self.log.eclipses(), self.epoch);
        summary.longest_eclipse_s = Some(DatedEclipse::longest_s(&eclipses));
        summary.eclipses = Some(eclipses);
        let designed = self.reference.delta_v_m_s_per_year(summary.duration_s);
        summary.reference_delta_v_m_s_per_year = (designed > 0.0).then_some(designed);
    }
}
