//! A trajectory stored as states close enough to interpolate.

use halokeep_astro::OrbitState;
use halokeep_astro::ephemeris::Ephemeris;

use crate::OrbitError;
use crate::samples::{STENCIL, Sample, coast, densify, interpolate};

/// A longer gap between arcs is bridged by a coast; across a shorter one, the arc before it runs on.
const LONGEST_OVERRUN_S: f64 = 1.0;

/// The part of an arc that is in force.
#[derive(Clone, Debug)]
struct Piece {
    span_s: [f64; 2],
    /// At least two states. Those outside the span serve only for interpolation.
    states: Vec<Sample>,
}

impl Piece {
    fn whole(states: Vec<Sample>) -> Self {
        Self {
            span_s: [states[0].0, states[states.len() - 1].0],
            states,
        }
    }

    /// What lies within `span_s`, if anything does.
    fn within(&self, span_s: [f64; 2]) -> Option<Self> {
        let [from_s, to_s] = [span_s[0].max(self.span_s[0]), span_s[1].min(self.span_s[1])];
        let place = |t_s| self.states.partition_point(|state| state.0 < t_s);
        let end = (place(to_s) + STENCIL).min(self.states.len());
        (from_s < to_s).then(|| Self {
            span_s: [from_s, to_s],
            states: self.states[place(from_s).saturating_sub(STENCIL)..end].to_vec(),
        })
    }

    fn sample(&self, t_s: f64) -> Sample {
        (t_s, interpolate(&self.states, t_s))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Path {
    /// In order of time, with no overlap.
    pieces: Vec<Piece>,
}

impl Path {
    /// Coasts from each start until the next, and from the last until `end_s`.
    pub fn coasting(model: &Ephemeris, starts: &[Sample], end_s: f64) -> Result<Self, OrbitError> {
        let ends = starts.iter().skip(1).map(|next| next.0).chain([end_s]);
        let pieces = starts
            .iter()
            .zip(ends)
            .map(|(start, end_s)| coast(model, start, end_s, STENCIL).map(Piece::whole));
        Ok(Self {
            pieces: pieces.collect::<Result<_, _>>()?,
        })
    }

    /// Passes through each arc's states within its span, a later arc overriding an earlier one.
    /// It follows the model between states that are far apart.
    pub fn fill<'a>(
        model: &Ephemeris,
        arcs: impl Iterator<Item = (&'a [Sample], [f64; 2])>,
    ) -> Result<Self, OrbitError> {
        let mut laid = Vec::new();
        for (arc, span_s) in arcs.filter(|(arc, _)| arc.len() > 1) {
            if let Some(piece) = Piece::whole(densify(model, arc)?).within(span_s) {
                overlay(&mut laid, piece);
            }
        }
        let mut pieces: Vec<Piece> = Vec::new();
        for next in laid {
            if let Some(last) = pieces.last()
                && next.span_s[0] - last.span_s[1] > LONGEST_OVERRUN_S
            {
                let ends = [last.sample(last.span_s[1]), next.sample(next.span_s[0])];
                pieces.push(Piece::whole(densify(model, &ends)?));
            }
            pieces.push(next);
        }
        if pieces.is_empty() {
            return Err(OrbitError::invalid(
                "the number of states in an arc",
                1,
                "at least 2",
            ));
        }
        Ok(Self { pieces })
    }

    /// Makes `start_s` the new zero of time.
    pub fn rebase(&mut self, start_s: f64) {
        for Piece { span_s, states } in &mut self.pieces {
            let times_s = states.iter_mut().map(|state| &mut state.0).chain(span_s);
            times_s.for_each(|t_s| *t_s -= start_s);
        }
    }

    /// The states in force, with the two ends of each piece.
    pub fn samples(&self) -> impl Iterator<Item = Sample> {
        self.pieces.iter().flat_map(|piece| {
            let [from_s, to_s] = piece.span_s;
            let states = piece.states.iter().copied();
            std::iter::once(piece.sample(from_s))
                .chain(states.filter(move |state| from_s < state.0 && state.0 < to_s))
                .chain([piece.sample(to_s)])
        })
    }

    /// Goes on from its end, coasting until `end_s`.
    pub fn extend(&mut self, model: &Ephemeris, end_s: f64) -> Result<(), OrbitError> {
        let last = (self.end_s(), self.state_at(self.end_s()));
        self.pieces
            .push(Piece::whole(coast(model, &last, end_s, STENCIL)?));
        Ok(())
    }

    pub fn start_s(&self) -> f64 {
        self.pieces.first().map_or(0.0, |piece| piece.span_s[0])
    }

    pub fn end_s(&self) -> f64 {
        self.pieces.last().map_or(0.0, |piece| piece.span_s[1])
    }

    /// The state at a time; beyond the end, the last one.
    pub fn state_at(&self, t_s: f64) -> OrbitState {
        let started = self.pieces.partition_point(|piece| piece.span_s[0] <= t_s);
        self.pieces[started.saturating_sub(1)]
            .sample(t_s.min(self.end_s()))
            .1
    }

    /// The largest jumps in position and in velocity from one piece to the next, other than at the times of burns.
    pub fn largest_jumps(&self, is_burn: impl Fn(f64) -> bool) -> [f64; 2] {
        self.pieces
            .windows(2)
            .fold([0.0; 2], |[position, velocity], pair| {
                let (t_s, after) = pair[1].sample(pair[1].span_s[0]);
                let (_, before) = pair[0].sample(t_s);
                [
                    position.max((after.position_km - before.position_km).norm()),
                    velocity.max(
                        (after.velocity_km_s - before.velocity_km_s).norm()
                            * f64::from(!is_burn(t_s)),
                    ),
                ]
            })
    }
}

/// Lays a piece over the others. One that it interrupts resumes after it.
fn overlay(pieces: &mut Vec<Piece>, new: Piece) {
    let [from_s, to_s] = new.span_s;
    let first = pieces.partition_point(|piece| piece.span_s[1] <= from_s);
    let end = pieces.partition_point(|piece| piece.span_s[0] < to_s);
    let hidden = &pieces[first..end];
    let before = hidden
        .first()
        .and_then(|piece| piece.within([f64::NEG_INFINITY, from_s]));
    let after = hidden
        .last()
        .and_then(|piece| piece.within([to_s, f64::INFINITY]));
    pieces.splice(first..end, [before, Some(new), after].into_iter().flatten());
}
