//! The passages of a trajectory through shadows.

use halokeep_astro::Gravity;
use halokeep_astro::ephemeris::{Centre, Ephemeris};

use super::shadow::Shadow;
use crate::samples::{Sample, interpolate};

/// A passage shorter than this may be missed. The ends of the rest are interpolated within it.
const RESOLUTION_S: f64 = 4.0;
/// No cone moves faster than this in the model's frame, within three million km of the Earth.
const CONE_SPEED_KM_S: f64 = 1.8;
/// Over this angle of an orbit, a cubic through two states is good to 1e-6 of its radius.
const CUBIC_RAD: f64 = 0.15;

/// A time in which a body hides some of the Sun's disc, so with the penumbra.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eclipse {
    /// The Earth or the Moon.
    pub body: Centre,
    /// When it starts, or when the trajectory does if that is later.
    pub start_s: f64,
    /// How long it lasts, until the trajectory's end at most.
    pub duration_s: f64,
}

/// Finds eclipses along a trajectory that is given state by state, however far apart those are.
#[derive(Clone, Debug)]
pub struct EclipseLog {
    model: Ephemeris,
    watches: Vec<Watch>,
    found: Vec<Eclipse>,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    shadow: Shadow,
    last: Option<Probe>,
    entered_s: f64,
}

#[derive(Clone, Copy, Debug)]
struct Probe {
    sample: Sample,
    clearance_km: f64,
    /// A bound on the mean rate at which the clearance can be used up.
    closing_km_s: f64,
    /// The time in which an orbit there turns by a radian.
    radian_s: f64,
}

impl EclipseLog {
    /// A log of the eclipses of the Sun by the Earth and by the Moon.
    pub fn new(model: &Ephemeris) -> Self {
        Self::of(model, &[Shadow::Earth, Shadow::Moon])
    }

    /// A log of the times at which the Moon hides the Earth's centre instead.
    pub fn of_earth(model: &Ephemeris) -> Self {
        Self::of(model, &[Shadow::FarSide])
    }

    fn of(model: &Ephemeris, shadows: &[Shadow]) -> Self {
        let watch = |&shadow| Watch {
            shadow,
            last: None,
            entered_s: 0.0,
        };
        Self {
            model: model.point_masses(),
            watches: shadows.iter().map(watch).collect(),
            found: Vec::new(),
        }
    }

    /// Adds the next state. The trajectory is taken to have coasted to it since the one before.
    pub fn note(&mut self, sample: Sample) {
        for index in 0..self.watches.len() {
            let mut watch = self.watches[index];
            let next = self.probe(watch.shadow, sample);
            match watch.last {
                Some(last) => self.search(&mut watch, &last, &next),
                None => watch.entered_s = sample.0,
            }
            watch.last = Some(next);
            self.watches[index] = watch;
        }
    }

    /// Those so far, in the order of their starts.
    pub fn eclipses(&self) -> Vec<Eclipse> {
        let under_way = self.watches.iter().filter_map(|watch| {
            let last = watch.last.filter(|last| last.clearance_km < 0.0)?;
            Some(watch.until(last.sample.0))
        });
        let mut all: Vec<Eclipse> = self.found.iter().copied().chain(under_way).collect();
        all.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        all
    }

    fn probe(&self, shadow: Shadow, sample: Sample) -> Probe {
        let (t_s, state) = sample;
        let (mut escape_km_s, mut radian_s) = (0.0_f64, f64::INFINITY);
        for body in self.model.earth_and_moon(t_s) {
            let distance_km = (state.position_km - body.position_km).norm();
            let circular_km_s = (body.gm_km3_s2 / distance_km).sqrt();
            escape_km_s = escape_km_s.max(2_f64.sqrt() * circular_km_s);
            radian_s = radian_s.min(distance_km / circular_km_s.max(state.velocity_km_s.norm()));
        }
        Probe {
            sample,
            clearance_km: (shadow.cone(&self.model, t_s)).clearance_km(&state.position_km),
            // A fall to a body's centre averages 1.5 times the escape speed at its start.
            closing_km_s: state.velocity_km_s.norm() + 1.5 * escape_km_s + CONE_SPEED_KM_S,
            radian_s,
        }
    }

    /// Halves an interval until no edge of the shadow can be in it, or one is located.
    fn search(&mut self, watch: &mut Watch, from: &Probe, to: &Probe) {
        let (from_s, to_s) = (from.sample.0, to.sample.0);
        let (span_s, distance_km) = (
            to_s - from_s,
            from.clearance_km.abs() + to.clearance_km.abs(),
        );
        let crosses = (from.clearance_km < 0.0) != (to.clearance_km < 0.0);
        if !crosses && distance_km > span_s * from.closing_km_s.max(to.closing_km_s) {
            return;
        }
        if span_s > RESOLUTION_S && distance_km.is_finite() {
            let t_s = from_s + 0.5 * span_s;
            // Backward, since a burn may follow the earlier state.
            let coasted = (span_s > CUBIC_RAD * from.radian_s.min(to.radian_s))
                .then(|| self.model.coast(to_s, &to.sample.1, t_s).ok());
            let state =
                (coasted.flatten()).unwrap_or_else(|| interpolate(&[from.sample, to.sample], t_s));
            let middle = self.probe(watch.shadow, (t_s, state));
            self.search(watch, from, &middle);
            self.search(watch, &middle, to);
        } else if crosses {
            let edge_s = from_s + span_s * from.clearance_km.abs() / distance_km;
            match to.clearance_km < 0.0 {
                true => watch.entered_s = edge_s,
                false => self.found.push(watch.until(edge_s)),
            }
        }
    }
}

impl Watch {
    fn until(&self, end_s: f64) -> Eclipse {
        Eclipse {
            body: self.shadow.body(),
            start_s: self.entered_s,
            duration_s: end_s - self.entered_s,
        }
    }
}
