//! A trajectory stored as states close enough to interpolate.

use halokeep_astro::OrbitState;
use halokeep_astro::ephemeris::Ephemeris;

use crate::OrbitError;
use crate::samples::{STENCIL, Sample, coast, densify, interpolate};

#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Smooth pieces in order of their starts, each of at least two states.
    arcs: Vec<Vec<Sample>>,
}

impl Path {
    /// Coasts from each start until the next, and from the last until `end_s`.
    pub fn coasting(model: &Ephemeris, starts: &[Sample], end_s: f64) -> Result<Self, OrbitError> {
        let ends = starts.iter().skip(1).map(|next| next.0).chain([end_s]);
        let arcs = starts
            .iter()
            .zip(ends)
            .map(|(start, end_s)| coast(model, start, end_s, STENCIL));
        Ok(Self {
            arcs: arcs.collect::<Result<_, _>>()?,
        })
    }

    /// Passes through the given states, and follows the model between those that are far apart.
    pub fn fill(model: &Ephemeris, given: &[Vec<Sample>]) -> Result<Self, OrbitError> {
        let filled = given
            .iter()
            .filter(|arc| arc.len() > 1)
            .map(|arc| densify(model, arc));
        let mut arcs = filled.collect::<Result<Vec<_>, _>>()?;
        arcs.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
        // An arc that ends inside an earlier one would hide the rest of that.
        arcs.dedup_by(|next, kept| next[next.len() - 1].0 < kept[kept.len() - 1].0);
        for index in (1..arcs.len()).rev() {
            let (last, next) = (arcs[index - 1][arcs[index - 1].len() - 1], arcs[index][0]);
            if next.0 - last.0 > 1.0 {
                arcs.insert(index, densify(model, &[last, next])?);
            }
        }
        if arcs.is_empty() {
            return Err(OrbitError::invalid(
                "the number of states in an arc",
                1,
                "at least 2",
            ));
        }
        Ok(Self { arcs })
    }

    /// Makes `start_s` the new zero of time.
    pub fn rebase(&mut self, start_s: f64) {
        self.arcs
            .iter_mut()
            .flatten()
            .for_each(|sample| sample.0 -= start_s);
    }

    pub fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.arcs.iter().flatten()
    }

    pub fn end_s(&self) -> f64 {
        self.arcs
            .last()
            .and_then(|arc| arc.last())
            .map_or(0.0, |sample| sample.0)
    }

    /// The state at a time; beyond the end, the last one.
    pub fn state_at(&self, t_s: f64) -> OrbitState {
        let arc = &self.arcs[self
            .arcs
            .partition_point(|arc| arc[0].0 <= t_s)
            .saturating_sub(1)];
        interpolate(arc, t_s.min(self.end_s()))
    }

    /// The largest jumps in position and in velocity from one arc to the next.
    pub fn largest_jumps(&self) -> [f64; 2] {
        self.arcs
            .windows(2)
            .fold([0.0; 2], |[position, velocity], pair| {
                let (t_s, after) = pair[1][0];
                let before = interpolate(&pair[0], t_s);
                [
                    position.max((after.position_km - before.position_km).norm()),
                    velocity.max((after.velocity_km_s - before.velocity_km_s).norm()),
                ]
            })
    }
}
