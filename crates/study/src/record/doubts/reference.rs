//! What is doubtful about a reference, above all one that comes from a file.

use crate::Study;
use crate::record::Warning;
use crate::reference::site::asked_duration_s;
use crate::units::DAY_S;

/// Segments from separate orbit determinations meet within about this.
const LARGEST_JUMP_KM: f64 = 5.0;
/// About half of what the cheapest built-in study spends.
const LARGEST_UNEXPLAINED_M_S_PER_YEAR: f64 = 0.2;

impl Study {
    pub(super) fn reference_warnings(&self) -> impl Iterator<Item = Warning> {
        let made = (self.site().three_body.as_ref()).zip(self.scenario().orbit.as_ref());
        let transition =
            made.map(|(built, settings)| built.transition_warnings(settings, self.duration_s()));
        [self.jumps(), self.manoeuvres(), self.cut_short()]
            .into_iter()
            .flatten()
            .chain(transition.unwrap_or_default())
    }

    fn jumps(&self) -> Option<Warning> {
        let (_, reference) = self.site().three_body.as_ref()?.real.as_ref()?;
        let jump_km = reference.outline(1).position_jump_km;
        (jump_km > LARGEST_JUMP_KM).then(|| {
            let detail = format!("the reference jumps by up to {jump_km:.0} km between segments; a run that meets the jump counts it as error, and spends Δv on it");
            Warning::new("reference-jumps", detail)
        })
    }

    fn manoeuvres(&self) -> Option<Warning> {
        let legs = &self.site().three_body.as_ref()?.unexplained_m_s;
        let met = legs.partition_point(|leg| leg.0 < self.duration_s());
        let flown = &legs[..legs.len().min(met + 1)];
        let total_m_s: f64 = flown.iter().map(|leg| leg.1).sum();
        let per_year = total_m_s * 365.25 * DAY_S / flown.last()?.0;
        (per_year > LARGEST_UNEXPLAINED_M_S_PER_YEAR).then(|| {
            let detail = format!("these forces leave about {per_year:.1} m/s a year of the reference unexplained, and a law that follows it pays for that; `orbit fit` finds its manoeuvres and its sunlit area, and orbit.coasting = true takes both differences out");
            Warning::new("reference-not-coasting", detail)
        })
    }

    fn cut_short(&self) -> Option<Warning> {
        let asked_s = asked_duration_s(self.scenario(), self.site().reference()?.as_ref());
        (asked_s > self.duration_s()).then(|| {
            let [flown, asked] = [self.duration_s(), asked_s].map(|span_s| span_s / DAY_S);
            let detail = format!("orbit.file ends after {flown:.2} days, so the run lasts that long and not {asked:.2}; a law holds less tightly as the end comes near");
            Warning::new("duration-shortened", detail)
        })
    }
}
