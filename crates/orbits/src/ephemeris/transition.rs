//! From a periodic three-body orbit to a continuous trajectory of the ephemeris model.
//!
//! Copies of the orbit are laid end to end on the ephemeris primaries, and multiple shooting closes
//! the gaps with the least change. The nodes keep their dates, so the mean period, and with it
//! any resonance, is kept too. Where that fails, the nodes are steered.

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, Reference};

use super::closing::Steered;
use super::keep_out::KeepOut;
use super::path::Path;
use super::pattern::Pattern;
use super::phases::{self, Rhythm};
use super::shooting::{NO_TRAJECTORY, NODES_PER_REVOLUTION, Shooting};
use super::steering::Steering;
use super::{EphemerisReference, phasing};
use crate::shooting::Mirror;
use crate::{OrbitError, PeriodicOrbit, Sample};

const MOST_REVOLUTIONS: f64 = 2000.0;
/// A steered reference keeps its perilunes above this fraction of the orbit's own radius there.
const LOWEST_PERILUNE: f64 = 0.45;
/// No more than this is spent on missing eclipses.
const MOST_M_S_PER_YEAR: f64 = 5.0;

impl EphemerisReference {
    /// A trajectory like `orbit` over the model's whole span, starting at the orbit's own state.
    ///
    /// It coasts if it can. Otherwise it has the [`burns`](Self::burns) that keep it near the orbit and above the surface.
    pub fn like(model: &Ephemeris, orbit: &PeriodicOrbit) -> Result<Self, OrbitError> {
        let pattern = pattern(model, orbit)?;
        let from_apsis = Mirror::closest(&orbit.state).holds(&orbit.state);
        Self::shot(model, &pattern, from_apsis)
            .or_else(|_| Self::steered(model, &pattern, 0.0, None))
    }

    /// As [`like`](Self::like), but starting at the phase that best misses the Earth's shadow, and steered round what is left of it.
    ///
    /// Few orbits can miss it for long, so see the result's [`eclipses`](Self::eclipses).
    pub fn avoiding_eclipses(model: &Ephemeris, orbit: &PeriodicOrbit) -> Result<Self, OrbitError> {
        let pattern = pattern(model, orbit)?;
        let phase = phasing::sunniest_phase(model, &pattern);
        Self::steered(model, &pattern, phase, Some(KeepOut::Eclipse))
            .ok()
            .filter(|it| it.delta_v_m_s_per_year(it.end_s()) <= MOST_M_S_PER_YEAR)
            .map_or_else(|| Self::steered(model, &pattern, phase, None), Ok)
    }

    fn shot(model: &Ephemeris, pattern: &Pattern, from_apsis: bool) -> Result<Self, OrbitError> {
        let period_s = pattern.period_s;
        let revolutions = model.end_s() / period_s;
        let last = (revolutions * NODES_PER_REVOLUTION + 1e-6).floor().max(1.0) as usize;
        let node = |index: usize| {
            let t_s = (period_s * index as f64 / NODES_PER_REVOLUTION).min(model.end_s());
            (
                t_s,
                model.lay_circular(t_s, &pattern.circular.state_at(t_s)),
            )
        };
        let guess: Vec<Sample> = (0..=last).map(node).collect();
        let radius_km = guess[0].1.position_km.norm();
        let nodes = Shooting::new(model, radius_km, period_s, from_apsis).close(guess)?;
        let path = Path::coasting(model, &nodes[..last], model.end_s())?;
        let mut rhythm = rhythm(pattern, 0.0);
        // Stored scenarios time their burns by the apsides, so those count wherever they keep time.
        rhythm.by_clock &= !(from_apsis && phases::apsides_keep_time(&path, period_s));
        Ok(Self::along(path, rhythm))
    }

    fn steered(
        model: &Ephemeris,
        pattern: &Pattern,
        start_phase: f64,
        also: Option<KeepOut>,
    ) -> Result<Self, OrbitError> {
        let least_km = LOWEST_PERILUNE * pattern.perilune_km();
        let regions = Vec::from_iter(also.into_iter().chain([KeepOut::Bodies { least_km }]));
        let steering = Steering {
            model: model.point_masses(),
            pattern,
            start_phase,
            regions: &regions,
        };
        let best = steering.solve(also.is_some());
        let Steered {
            mut nodes,
            mut burns,
        } = best.ok_or(OrbitError::Diverged {
            residual: f64::INFINITY,
            advice: NO_TRAJECTORY,
        })?;
        let (first_s, first) = nodes[0];
        if first_s > 0.0 {
            nodes.insert(0, (0.0, model.coast(first_s, &first, 0.0)?));
        }
        // The last arc coasts on to the end.
        let starts = &nodes[..nodes.len() - 1];
        burns.retain(|burn| burn.t_s < nodes[starts.len()].0);
        Ok(Self {
            burns,
            ..Self::along(
                Path::coasting(model, starts, model.end_s())?,
                rhythm(pattern, start_phase),
            )
        })
    }
}

fn pattern(model: &Ephemeris, orbit: &PeriodicOrbit) -> Result<Pattern, OrbitError> {
    let pattern = Pattern::new(orbit)?;
    let revolutions = model.end_s() / pattern.period_s;
    if revolutions > MOST_REVOLUTIONS {
        let allowed = format!("at most {MOST_REVOLUTIONS} in the ephemeris model");
        return Err(OrbitError::invalid(
            "the number of revolutions",
            revolutions.round(),
            allowed,
        ));
    }
    Ok(pattern)
}

fn rhythm(pattern: &Pattern, start_phase: f64) -> Rhythm {
    Rhythm {
        period_s: pattern.period_s,
        start_phase,
        has_apsides: pattern.has_plain_apsides(),
        by_clock: !pattern.has_plain_apsides(),
    }
}
