//! References in the ephemeris model: made from a three-body orbit, or from a mission's own states.

mod chain;
mod closing;
mod eclipses;
mod flown;
mod homotopy;
mod keep_out;
mod links;
mod path;
mod pattern;
mod phases;
mod phasing;
mod shadow;
mod shooting;
mod steering;
mod transition;

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{OrbitState, Reference};
use nalgebra::Vector3;

use crate::{OrbitError, Sample};
pub use eclipses::{Eclipse, EclipseLog};
use path::Path;
use phases::Rhythm;

/// A trajectory of finite length in the ephemeris model's frame.
#[derive(Clone, Debug)]
pub struct EphemerisReference {
    path: Path,
    /// The times of apolunes and perilunes in turn, from the apolune at or before t = 0.
    apsides_s: Vec<f64>,
    period_s: f64,
    /// Whether its whole and half phases are apsides.
    has_apsides: bool,
    burns: Vec<Burn>,
}

/// A jump in a reference's velocity, without which it would not stay near its orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burn {
    /// When. The reference's state at that instant is the one after it.
    pub t_s: f64,
    /// The jump, in the model's axes.
    pub delta_v_m_s: Vector3<f64>,
}

/// What a reference looks like as a whole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The least, mean and greatest of its perilune radii.
    pub perilune_km: [f64; 3],
    /// The least, mean and greatest of its apolune radii.
    pub apolune_km: [f64; 3],
    /// The largest jump in position where two arcs join.
    pub position_jump_km: f64,
    /// The largest jump in velocity there, burns apart.
    pub velocity_jump_km_s: f64,
}

impl EphemerisReference {
    /// A reference through given states. It starts at their first apolune from `from_s` on, and the
    /// time of that is returned too: the reference suits a model whose epoch is so much later.
    ///
    /// Each arc is a run of states in order of time with no manoeuvre between them. Where the states
    /// are too far apart to interpolate, the model fills in between. A later arc overrides an earlier one.
    pub fn through(
        model: &Ephemeris,
        arcs: &[Vec<Sample>],
        from_s: f64,
    ) -> Result<(f64, Self), OrbitError> {
        let always = [f64::NEG_INFINITY, f64::INFINITY];
        Self::through_spans(model, arcs.iter().map(|arc| (&arc[..], always)), from_s)
    }

    /// As [`through`](Self::through), with the span of time in which each arc is in force. Its
    /// states outside that span serve only for interpolation.
    pub fn through_spans<'a>(
        model: &Ephemeris,
        arcs: impl IntoIterator<Item = (&'a [Sample], [f64; 2])>,
        from_s: f64,
    ) -> Result<(f64, Self), OrbitError> {
        let mut path = Path::fill(model, arcs.into_iter())?;
        let start_s =
            phases::first_apolune_s(&path, from_s).ok_or_else(|| phases::too_short(&path))?;
        path.rebase(start_s);
        let period_s = phases::period_s(&path)?;
        Ok((start_s, Self::along(path, Rhythm::from_apolune(period_s))))
    }

    fn along(path: Path, rhythm: Rhythm) -> Self {
        let apsides_s = phases::apsides_s(&path, rhythm);
        let whole = (apsides_s.len() - 1) / 2;
        let period_s = if whole == 0 {
            rhythm.period_s
        } else {
            (apsides_s[2 * whole] - apsides_s[0]) / whole as f64
        };
        Self {
            path,
            apsides_s,
            period_s,
            has_apsides: rhythm.has_apsides,
            burns: Vec::new(),
        }
    }

    /// The burns that were designed into it, in order of time. Those in a mission's own states are not among them.
    pub fn burns(&self) -> &[Burn] {
        &self.burns
    }

    /// The Δv of its burns before `until_s`, for each 365.25 days.
    pub fn delta_v_m_s_per_year(&self, until_s: f64) -> f64 {
        let made = self.burns.iter().take_while(|burn| burn.t_s < until_s);
        made.fold(0.0, |sum, burn| {
            sum + burn.delta_v_m_s.norm() * 365.25 * 86_400.0 / until_s
        })
    }

    /// Its eclipses from t = 0 to `until_s`.
    pub fn eclipses(&self, model: &Ephemeris, until_s: f64) -> Vec<Eclipse> {
        self.passages(EclipseLog::new(model), until_s)
    }

    /// What `log` finds along it from t = 0 to `until_s`.
    pub fn passages(&self, mut log: EclipseLog, until_s: f64) -> Vec<Eclipse> {
        let [first, last] = [0.0, until_s.min(self.end_s())].map(|t_s| (t_s, self.state_at(t_s)));
        let inner = self.path.samples().filter(|it| 0.0 < it.0 && it.0 < last.0);
        [first]
            .into_iter()
            .chain(inner)
            .chain([last])
            .for_each(|it| log.note(it));
        log.eclipses()
    }

    /// The least and the greatest radius in the revolution from a phase on.
    fn extremes_km(&self, phase: f64) -> [f64; 2] {
        // An apsis at the revolution's own ends may fall just outside it.
        let span_s = [(phase - 0.05).max(0.0), phase + 1.05]
            .map(|phase| self.time_at_phase_s(phase).clamp(0.0, self.end_s()));
        phases::extremes_km(&self.path, span_s)
    }

    /// Measures the first `revolutions`.
    pub fn outline(&self, revolutions: usize) -> Outline {
        let radii = |offset: f64| {
            let (count, first) = (revolutions.max(1), (self.start_phase() - offset).ceil());
            let radius = |index: usize| {
                if !self.has_apsides {
                    return self.extremes_km(self.start_phase() + index as f64)
                        [usize::from(offset == 0.0)];
                }
                self.state_at(self.time_at_phase_s(first + index as f64 + offset))
                    .position_km
                    .norm()
            };
            let start = [f64::INFINITY, 0.0, 0.0];
            (0..count)
                .map(radius)
                .fold(start, |[least, mean, most], r| {
                    [least.min(r), mean + r / count as f64, most.max(r)]
                })
        };
        let [position_jump_km, velocity_jump_km_s] = self
            .path
            .largest_jumps(|t_s| self.burns.iter().any(|burn| burn.t_s == t_s));
        Outline {
            perilune_km: radii(0.5),
            apolune_km: radii(0.0),
            position_jump_km,
            velocity_jump_km_s,
        }
    }
}

impl Reference for EphemerisReference {
    fn state_at(&self, t_s: f64) -> OrbitState {
        self.path.state_at(t_s.max(0.0))
    }

    fn period_s(&self) -> f64 {
        self.period_s
    }

    fn end_s(&self) -> f64 {
        self.path.end_s()
    }

    fn start_phase(&self) -> f64 {
        let started = self.apsides_s.windows(2).position(|half| half[1] > 0.0);
        started.map_or(0.0, |index| {
            let [from_s, to_s] = [self.apsides_s[index], self.apsides_s[index + 1]];
            0.5 * (index as f64 + from_s / (from_s - to_s))
        })
    }

    /// Between apsides phase runs evenly; beyond the last, at the mean period.
    fn time_at_phase_s(&self, revolutions: f64) -> f64 {
        let halves = 2.0 * revolutions;
        let index = (halves as usize).min(self.apsides_s.len() - 1);
        let half_s = self
            .apsides_s
            .get(index + 1)
            .map_or(0.5 * self.period_s, |next_s| next_s - self.apsides_s[index]);
        (self.apsides_s[index] + (halves - index as f64) * half_s).max(0.0)
    }
}
