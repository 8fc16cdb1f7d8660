//! The periodic orbit that a reference is made from.

use halokeep_astro::Reference;
use halokeep_astro::cr3bp::Primary;

use super::shooting::NODES_PER_REVOLUTION;
use crate::{OrbitError, PeriodicOrbit, PeriodicReference};

/// The longest arc, nondimensional. An offset grows some fivefold along it near a libration point.
const LONGEST_ARC: f64 = 0.7;
/// The orbit's radius is looked at this many times in a revolution.
const PROBES: usize = 200;

/// A periodic orbit in time, with what the shooting needs to know of its shape.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub circular: PeriodicReference,
    pub period_s: f64,
    /// The distances from the smaller primary at equal times, from the orbit's own state.
    radii_km: Vec<f64>,
    /// The phases of a revolution's nodes.
    pub phases: Vec<f64>,
}

impl Pattern {
    pub fn new(orbit: &PeriodicOrbit) -> Result<Self, OrbitError> {
        let (circular, system) = (PeriodicReference::new(orbit)?, &orbit.system);
        let period_s = circular.period_s();
        let distances_km = |body| {
            let centre_km = system.position_of(body) * system.length_km();
            let at = |probe| circular.state_at(period_s * probe as f64 / PROBES as f64);
            Vec::from_iter((0..PROBES).map(|probe| (at(probe).position_km - centre_km).norm()))
        };
        let [larger_km, radii_km] = Primary::BOTH.map(distances_km);
        let count = (orbit.period.0 / LONGEST_ARC)
            .ceil()
            .max(NODES_PER_REVOLUTION) as usize;
        // At a close pass a small slip in time is a large one in velocity, so a node moves off it.
        let room_km = |probe: usize| radii_km[probe % PROBES].min(larger_km[probe % PROBES]);
        let phase = |node: usize| {
            let (even, reach) = (PROBES + node * PROBES / count, PROBES / (3 * count));
            let roomiest =
                (even - reach..=even + reach).max_by(|&a, &b| room_km(a).total_cmp(&room_km(b)));
            let probe = roomiest.filter(|&it| room_km(even) < 0.6 * room_km(it));
            probe.unwrap_or(even) as f64 / PROBES as f64 - 1.0
        };
        Ok(Self {
            phases: (0..count).map(phase).collect(),
            circular,
            period_s,
            radii_km,
        })
    }

    pub fn apolune_km(&self) -> f64 {
        self.radii_km.iter().copied().fold(0.0, f64::max)
    }

    pub fn perilune_km(&self) -> f64 {
        self.radii_km.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The distance from the smaller primary near a phase.
    fn radius_km(&self, phase: f64) -> f64 {
        self.radii_km[(phase * PROBES as f64).round() as usize % PROBES]
    }

    /// Whether a phase is far enough from the smaller primary for a node.
    pub fn is_roomy(&self, phase: f64) -> bool {
        self.radius_km(phase) > (0.4 * self.apolune_km()).min(4.0 * self.perilune_km())
    }

    /// Whether it starts far from the smaller primary and has its one perilune half a period later, as a halo does.
    pub fn has_plain_apsides(&self) -> bool {
        let (first_km, half_km) = (self.radius_km(0.0), self.radius_km(0.5));
        half_km == self.perilune_km() && (first_km == self.apolune_km() || first_km > 1.5 * half_km)
    }
}
