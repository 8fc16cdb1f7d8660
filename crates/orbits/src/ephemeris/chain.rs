//! Copies of a periodic orbit laid end to end on the ephemeris primaries, as nodes that may move.

use std::f64::consts::PI;

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, OrbitState, Reference};
use nalgebra::{Matrix6, SMatrix, SVector, Vector6};

use super::pattern::Pattern;
use super::shooting::units;
use crate::Sample;

/// How far a node has moved: in its synodic state, scaled, and last in its date, in periods.
pub(super) type Offset = SVector<f64, 7>;
pub(super) const SLIP: usize = 6;

/// Where a node lies before it moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    t_s: f64,
    synodic: OrbitState,
}

/// How the nodes' dates are laid out and held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    /// The cost of a squared slip, against that of the other offsets.
    pub weight: f64,
    /// The dates are first moved by a sine of this many half waves, which keeps the first and the last.
    pub half_waves: f64,
    /// The greatest fraction by which that changes the period.
    pub swing: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub anchors: Vec<Anchor>,
    /// Sizes that make position and velocity comparable.
    pub units: Vector6<f64>,
    period_s: f64,
    /// What each component of an offset costs, squared.
    pub weights: Offset,
    /// Whether the first node is kept at an apolune.
    pub from_apolune: bool,
}

impl Chain {
    /// From a phase of the orbit at t = 0, until `end_s`.
    pub fn new(pattern: &Pattern, start_phase: f64, end_s: f64, timing: Timing) -> Self {
        let (period_s, count) = (pattern.period_s, pattern.phases.len());
        let rate_rad_s = PI * timing.half_waves / end_s;
        let anchor = |phase: f64| {
            let even_s = (phase - start_phase) * period_s;
            let t_s = even_s + timing.swing * (rate_rad_s * even_s).sin() / rate_rad_s;
            Anchor {
                t_s: t_s.round().min(end_s),
                synodic: pattern.circular.state_at(phase * period_s),
            }
        };
        let margin = 0.25 / count as f64;
        let later = (1..)
            .map(|node: usize| (node / count) as f64 + pattern.phases[node % count])
            .skip_while(|phase| *phase < start_phase + margin)
            .take_while(|phase| (phase + margin - start_phase) * period_s <= end_s);
        let mut anchors = Vec::from_iter(std::iter::once(start_phase).chain(later).map(anchor));
        // Where the start falls on a close pass, the first arc is flown backward to it from the next node.
        if anchors.len() > 2 && !pattern.is_roomy(start_phase) {
            anchors.remove(0);
        }
        // Where the end falls on a close pass, the last arc coasts on to it from the node before.
        let end_phase = start_phase + end_s / period_s;
        if anchors.len() == 1 || pattern.is_roomy(end_phase) {
            anchors.push(anchor(end_phase));
        }
        Self {
            anchors,
            units: units(pattern.apolune_km(), period_s),
            period_s,
            weights: Vector6::repeat(1.0).push(timing.weight),
            from_apolune: start_phase == 0.0 && pattern.has_plain_apsides(),
        }
    }

    pub fn samples(&self, model: &Ephemeris, offsets: &[Offset]) -> Vec<Sample> {
        let sample = |(node, offset)| self.sample(model, node, offset);
        offsets.iter().enumerate().map(sample).collect()
    }

    /// A node's date and state.
    fn sample(&self, model: &Ephemeris, node: usize, offset: &Offset) -> Sample {
        let change = offset.fixed_rows::<6>(0).component_mul(&self.units);
        let synodic = OrbitState::from_vector(&(self.anchors[node].synodic.to_vector() + change));
        let t_s = self.anchors[node].t_s + offset[SLIP] * self.period_s;
        (t_s, model.lay_circular(t_s, &synodic))
    }

    /// The derivative, by a node's offset, of the trajectory through it at the node's present date.
    pub fn response(&self, model: &Ephemeris, node: usize, offset: &Offset) -> SMatrix<f64, 6, 7> {
        const STEP: f64 = 1e-7;
        let (t_s, state) = self.sample(model, node, offset);
        let column = |index| {
            let moved = self
                .sample(model, node, &(offset + Offset::ith(index, STEP)))
                .1;
            (moved.to_vector() - state.to_vector()) / STEP
        };
        let mut response = Matrix6::zeros().insert_column(SLIP, 0.0);
        (0..=SLIP).for_each(|index| response.set_column(index, &column(index)));
        let (v, a) = (state.velocity_km_s, model.acceleration_km_s2(t_s, &state));
        let rate = Vector6::new(v.x, v.y, v.z, a.x, a.y, a.z);
        response.set_column(SLIP, &(response.column(SLIP) - rate * self.period_s));
        response
    }
}
