//! A trajectory stored as states close enough to interpolate.

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, OrbitState};
use nalgebra::Vector3;

use crate::OrbitError;

/// A time in seconds from the model's epoch, and the state then.
pub type Sample = (f64, OrbitState);

/// The widest spacing of stored states, in the model's local time scale.
const SPACING: f64 = 0.06;
/// Hermite interpolation over this many states has degree 7.
const STENCIL: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Smooth pieces in order of their starts, each of at least two states.
    arcs: Vec<Vec<Sample>>,
}

impl Path {
    /// Coasts from each start until the next, and from the last until `end_s`.
    pub fn coasting(model: &Ephemeris, starts: &[Sample], end_s: f64) -> Result<Self, OrbitError> {
        let ends = starts.iter().skip(1).map(|next| next.0).chain([end_s]);
        let arcs = starts.iter().zip(ends).map(|(start, end_s)| coast(model, start, end_s, STENCIL));
        Ok(Self { arcs: arcs.collect::<Result<_, _>>()? })
    }

    /// Passes through the given states, and follows the model between those that are far apart.
    pub fn fill(model: &Ephemeris, given: &[Vec<Sample>]) -> Result<Self, OrbitError> {
        let mut arcs: Vec<Vec<Sample>> = Vec::new();
        for arc in given.iter().filter(|arc| arc.len() > 1) {
            let mut filled = vec![arc[0]];
            for pair in arc.windows(2) {
                let (from, to) = (&pair[0], &pair[1]);
                if to.0 - from.0 > 2.0 * SPACING * model.time_scale_s(from.0, &from.1.position_km) {
                    filled.extend(bridge(model, from, to)?);
                } else if to.0 > from.0 {
                    filled.push(*to);
                } else {
                    return Err(OrbitError::invalid("a state's time", to.0, "later than the one before it in its arc"));
                }
            }
            arcs.push(filled);
        }
        arcs.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
        // An arc that ends inside an earlier one would hide the rest of that.
        arcs.dedup_by(|next, kept| next[next.len() - 1].0 < kept[kept.len() - 1].0);
        for index in (1..arcs.len()).rev() {
            let (last, next) = (arcs[index - 1][arcs[index - 1].len() - 1], arcs[index][0]);
            if next.0 - last.0 > 1.0 {
                arcs.insert(index, coast(model, &last, next.0, 1)?);
            }
        }
        if arcs.is_empty() {
            return Err(OrbitError::invalid("the number of states in an arc", 1, "at least 2"));
        }
        Ok(Self { arcs })
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.arcs.iter().flatten()
    }

    pub fn end_s(&self) -> f64 {
        self.arcs.last().and_then(|arc| arc.last()).map_or(0.0, |sample| sample.0)
    }

    /// The state at a time; beyond the end, the last one.
    pub fn state_at(&self, t_s: f64) -> OrbitState {
        let arc = &self.arcs[self.arcs.partition_point(|arc| arc[0].0 <= t_s).saturating_sub(1)];
        interpolate(arc, t_s.min(self.end_s()))
    }

    /// The largest jumps in position and in velocity from one arc to the next.
    pub fn largest_jumps(&self) -> [f64; 2] {
        self.arcs.windows(2).fold([0.0; 2], |[position, velocity], pair| {
            let (t_s, after) = pair[1][0];
            let before = interpolate(&pair[0], t_s);
            [position.max((after.position_km - before.position_km).norm()), velocity.max((after.velocity_km_s - before.velocity_km_s).norm())]
        })
    }
}

/// States from `start` to `end_s` inclusive, in at least `fewest` steps.
fn coast(model: &Ephemeris, start: &Sample, end_s: f64, fewest: usize) -> Result<Vec<Sample>, OrbitError> {
    let (mut t_s, mut state) = *start;
    let mut samples = vec![*start];
    while t_s < end_s {
        let longest_s = (SPACING * model.time_scale_s(t_s, &state.position_km)).min((end_s - start.0) / fewest as f64);
        // Sharing out what is left avoids a last step of almost nothing.
        let steps = ((end_s - t_s) / longest_s).ceil();
        let next_s = if steps > 1.0 { t_s + (end_s - t_s) / steps } else { end_s };
        (t_s, state) = (next_s, model.coast(t_s, &state, next_s)?);
        samples.push((t_s, state));
    }
    Ok(samples)
}

/// The states after `from` up to `to`: a coast, eased by a cubic onto the state that ends it.
fn bridge(model: &Ephemeris, from: &Sample, to: &Sample) -> Result<Vec<Sample>, OrbitError> {
    let mut samples = coast(model, from, to.0, 1)?.split_off(1);
    let reached = samples.last().map_or(from.1, |sample| sample.1);
    let miss = OrbitState::from_vector(&(to.1.to_vector() - reached.to_vector()));
    if miss.position_km.norm() > 0.01 * to.1.position_km.norm() {
        return Err(OrbitError::NotCoasting { days: [from.0, to.0].map(|t_s| t_s / 86_400.0), miss_km: miss.position_km.norm() });
    }
    for (t_s, state) in &mut samples {
        let easing = interpolate(&[(from.0, OrbitState::default()), (to.0, miss)], *t_s);
        *state = OrbitState::from_vector(&(state.to_vector() + easing.to_vector()));
    }
    Ok(samples)
}

/// Hermite's polynomial through the states nearest `t_s`, in Newton's form.
pub(super) fn interpolate(arc: &[Sample], t_s: f64) -> OrbitState {
    let count = arc.len().min(STENCIL);
    let first = arc.partition_point(|sample| sample.0 <= t_s).saturating_sub(STENCIL / 2).min(arc.len() - count);
    // Each state counts twice: once for its position and once for its velocity.
    let sample = |index: usize| &arc[first + index / 2];
    let mut terms = [Vector3::zeros(); 2 * STENCIL];
    for (index, term) in terms.iter_mut().enumerate().take(2 * count) {
        *term = sample(index).1.position_km;
    }
    for order in 1..2 * count {
        for index in (order..2 * count).rev() {
            terms[index] = if order == 1 && index % 2 == 1 {
                sample(index).1.velocity_km_s
            } else {
                (terms[index] - terms[index - 1]) * (1.0 / (sample(index).0 - sample(index - order).0))
            };
        }
    }
    let mut state = OrbitState::default();
    for index in (0..2 * count).rev() {
        let elapsed_s = t_s - sample(index).0;
        state.velocity_km_s = state.velocity_km_s * elapsed_s + state.position_km;
        state.position_km = state.position_km * elapsed_s + terms[index];
    }
    state
}
