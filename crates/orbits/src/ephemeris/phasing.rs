//! The phase at which to start an orbit, so that it is away from the Earth's shadow whenever that sweeps past.

use halokeep_astro::Reference;
use halokeep_astro::ephemeris::Ephemeris;
use nalgebra::Vector3;

use super::pattern::Pattern;
use super::shadow::Shadow;

const PHASES: usize = 100;
/// The times that are looked at in a revolution, for each phase that is tried.
const STEPS_PER_PHASE: usize = 4;
/// An ephemeris trajectory strays from the periodic orbit by about this fraction of its apolune radius.
const SCATTER: f64 = 0.03;

/// Of a hundred phases, the one from which the periodic orbit, laid on the ephemeris primaries, best clears the shadow.
pub(super) fn sunniest_phase(model: &Ephemeris, pattern: &Pattern) -> f64 {
    let (steps, apolune_km) = (PHASES * STEPS_PER_PHASE, pattern.apolune_km());
    let time_s = |step: usize| pattern.period_s * step as f64 / steps as f64;
    let states = Vec::from_iter((0..steps).map(|step| pattern.circular.state_at(time_s(step))));
    let mut risks = [0.0; PHASES];
    for step in (0..).take_while(|&step| time_s(step) <= model.end_s()) {
        let cone = Shadow::Earth.cone(model, time_s(step));
        if cone.clearance_km(&Vector3::zeros()) > 1.3 * apolune_km {
            continue;
        }
        for (phase, risk) in risks.iter_mut().enumerate() {
            let place = model.lay_circular(
                time_s(step),
                &states[(step + phase * STEPS_PER_PHASE) % steps],
            );
            let clearance_km = cone.clearance_km(&place.position_km);
            // A logistic step: time in the shadow counts in full, and a near miss in part.
            *risk += 1.0 / (1.0 + (clearance_km / (SCATTER * apolune_km)).exp());
        }
    }
    // The first node must not be at a close pass. Without any risk the orbit starts as it otherwise would.
    let phase = |index: usize| index as f64 / PHASES as f64;
    let is_roomy = |index: &usize| *index == 0 || pattern.is_roomy(phase(*index));
    let best = (0..PHASES)
        .filter(is_roomy)
        .min_by(|&a, &b| risks[a].max(1e-3).total_cmp(&risks[b].max(1e-3)));
    phase(best.unwrap_or(0))
}
