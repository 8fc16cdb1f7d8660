//! Gyros, judged by their own signals, by each other and by the attitude sensors.

use alloc::vec::Vec;

use halokeep_bus::sensors::{Sample, SensorKind, Triad};
use halokeep_geometry::so3;
use nalgebra::{UnitQuaternion, Vector3};

use super::triads::{Triads, bias_limit};
use crate::redundancy::{Group, Persistence, Standing};
use crate::{AttitudeFilter, Settings, Tick};

/// The difference between two gyros is averaged over this many samples, and compared with its
/// own mean over [`SLOW_S`].
const FAST_SAMPLES: f64 = 20.0;
const SLOW_S: f64 = 300.0;

fn slow_s(tick: &Tick) -> f64 {
    SLOW_S.max(10.0 * FAST_SAMPLES * tick.step_s)
}

#[derive(Clone, Debug)]
pub(crate) struct Gyros {
    triads: Triads,
    twins: Vec<Twin>,
    /// The gyro that the twins' offsets are taken from.
    base: usize,
    peak_rate_rad_s: f64,
    biased: Persistence,
    confirmed_rad_s: Option<f64>,
    /// No two gyros have begun to part.
    pub calm: bool,
}

/// One gyro against the one in use.
#[derive(Clone, Copy, Debug, Default)]
struct Twin {
    count: f64,
    fast_rad_s: Vector3<f64>,
    slow_rad_s: Vector3<f64>,
    disagrees: bool,
    shadow: Shadow,
    last_rad_s: Vector3<f64>,
}

/// The attitude by one gyro alone since all last agreed, and its bias then.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shadow {
    pub inertial_from_body: UnitQuaternion<f64>,
    pub bias_rad_s: Vector3<f64>,
    /// The variance of that bias, if the gyro has been in service ever since.
    pub variance_rad2_s2: Option<f64>,
}

/// The sample of the gyro in use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate<'a> {
    pub measured_rad_s: Vector3<f64>,
    pub sheet: &'a Triad,
    /// It has just taken over.
    pub handover: Option<Shadow>,
    pub delay_s: f64,
    /// A second gyro bears it out, to within this.
    pub confirmed_rad_s: Option<f64>,
}

impl Gyros {
    pub fn new(sheets: &[Triad], settings: &Settings) -> Self {
        let triads = Triads::new(SensorKind::Gyro, sheets, settings);
        Self {
            base: triads.group.selected.unwrap_or(0),
            triads,
            twins: alloc::vec![Twin::default(); sheets.len()],
            peak_rate_rad_s: 0.0,
            biased: Persistence::default(),
            confirmed_rad_s: None,
            calm: true,
        }
    }

    pub fn group(&self) -> &Group {
        &self.triads.group
    }

    pub fn group_mut(&mut self) -> &mut Group {
        &mut self.triads.group
    }

    /// This step's sample from each gyro in service.
    pub fn rates(&self) -> impl Iterator<Item = &Vector3<f64>> {
        let units = self.triads.values.iter().zip(&self.triads.group.units);
        units.filter_map(|(value, unit)| value.as_ref().filter(|_| unit.is_usable()))
    }

    pub fn step(&mut self, samples: &[Sample<Vector3<f64>>], tick: &mut Tick) -> Option<Rate<'_>> {
        self.triads.receive(samples);
        if tick.settings.fdi {
            self.judge(tick);
        }
        if !tick.health.failed.is_empty() {
            self.heed_others(tick);
        }
        let group = &mut self.triads.group;
        if let (true, Some(index)) = (
            group.select(tick, |_, unit| unit.monitor.is_live()),
            group.selected,
        ) {
            self.rebase(index);
        }
        (self.confirmed_rad_s, self.calm) = (None, true);
        if tick.settings.fdi {
            self.compare(tick);
        }
        let chosen = self.triads.selected()?;
        Some(Rate {
            measured_rad_s: chosen.value,
            sheet: chosen.sheet,
            delay_s: chosen.delay_s,
            handover: chosen.first.then_some(self.twins[self.base].shadow),
            confirmed_rad_s: self.confirmed_rad_s,
        })
    }

    /// A real motion, even an impact, shakes every gyro alike, so the quietest bounds the others.
    fn judge(&mut self, tick: &mut Tick) {
        let Triads { group, values, .. } = &mut self.triads;
        let span_s = tick.step_s * tick.settings.window as f64;
        let reach_rad_s = (tick.settings.max_angular_acceleration_rad_s2
            + self.peak_rate_rad_s * self.peak_rate_rad_s)
            * span_s;
        let alone = reach_rad_s * reach_rad_s / 12.0;
        let change =
            |index: usize| Some((values[index]? - self.twins[index].last_rad_s).norm_squared());
        // The least variance among a gyro's peers, with this step's change on top.
        let shared = |group: &Group, index: usize| {
            let peers = group.units.iter().enumerate();
            let sound = peers.filter(|&(other, unit)| {
                other != index && unit.is_usable() && unit.monitor.is_live()
            });
            let variances = sound
                .filter_map(|(other, unit)| Some(unit.monitor.mean_variance()? + change(other)?));
            variances.reduce(f64::min).unwrap_or(alone)
        };
        for (index, value) in values.iter().enumerate() {
            if let Some(value) = value {
                let variance = shared(group, index);
                group.units[index].monitor.vary(value, 0.0, variance);
            }
        }
        // Only now has every monitor counted this step's sample. A smooth change is left to the
        // shadows: control holds a drifting gyro's output still, so it is the sound one that moves.
        for index in 0..values.len() {
            let variance = if group.units[index].monitor.has_jumped() {
                shared(group, index)
            } else {
                alone
            };
            group.units[index].monitor.share(variance);
        }
        for unit in &mut group.units {
            unit.review(tick);
        }
    }

    /// Retires a gyro that another block, such as the observer bank, has isolated.
    #[cold]
    fn heed_others(&mut self, tick: &mut Tick) {
        let selected = self.triads.group.selected;
        for (index, unit) in self.triads.group.units.iter_mut().enumerate() {
            let is_named = |failed: &_| {
                *failed == unit.component()
                    || (selected == Some(index)
                        && (0..3).any(|axis| *failed == SensorKind::Gyro.axis(axis)))
            };
            if unit.standing() == Standing::InService && tick.health.failed.iter().any(is_named) {
                unit.withdraw(tick);
            }
        }
    }

    fn rebase(&mut self, index: usize) {
        let Twin {
            fast_rad_s,
            slow_rad_s,
            count,
            ..
        } = self.twins[index];
        self.twins[self.base].count = count;
        for twin in &mut self.twins {
            twin.fast_rad_s -= fast_rad_s;
            twin.slow_rad_s -= slow_rad_s;
            twin.disagrees = false;
        }
        self.base = index;
    }

    /// Follows each gyro's offset from the one in use, which motion does not change and a slow fault does.
    fn compare(&mut self, tick: &Tick) {
        let Triads {
            group,
            values,
            sheets,
            ..
        } = &mut self.triads;
        let slow_s = slow_s(tick);
        let base = values
            .get(self.base)
            .copied()
            .flatten()
            .filter(|_| group.selected.is_some());
        self.peak_rate_rad_s = base
            .map_or(0.0, |rate| rate.norm())
            .max(self.peak_rate_rad_s * (1.0 - 0.5 * tick.step_s / slow_s));
        for (index, twin) in self.twins.iter_mut().enumerate() {
            twin.disagrees = false;
            if !group.units[index].is_usable() {
                twin.shadow.variance_rad2_s2 = None;
            }
            let Some(value) = values[index] else { continue };
            let mean_rad_s = (value + core::mem::replace(&mut twin.last_rad_s, value)) * 0.5;
            twin.shadow.inertial_from_body *=
                so3::exp(&((mean_rad_s - twin.shadow.bias_rad_s) * tick.step_s));
            let live = group.units[self.base].monitor.is_live()
                && group.units[index].standing() != Standing::Blocked;
            let Some(base) = base.filter(|_| index != self.base && live) else {
                continue;
            };
            let both = |error: fn(&Triad) -> f64| {
                error(&sheets[index]) * error(&sheets[index])
                    + error(&sheets[self.base]) * error(&sheets[self.base])
            };
            let moving = both(|sheet| sheet.bias_walk) * slow_s
                + both(|sheet| sheet.scale_error) * self.peak_rate_rad_s * self.peak_rate_rad_s;
            let limit_squared = 64.0 * (both(|sheet| sheet.noise) / FAST_SAMPLES + moving);
            twin.count += 1.0;
            twin.fast_rad_s += (value - base - twin.fast_rad_s) / twin.count.min(FAST_SAMPLES);
            let apart_squared = if twin.count > FAST_SAMPLES {
                (twin.fast_rad_s - twin.slow_rad_s).norm_squared()
            } else {
                0.0
            };
            let calm = 4.0 * apart_squared <= limit_squared;
            if apart_squared <= limit_squared {
                twin.slow_rad_s += (value - base - twin.slow_rad_s)
                    / twin.count.min(slow_s / tick.step_s.max(1e-9));
            }
            let unit = &mut group.units[index];
            if unit.is_usable() {
                self.calm &= calm;
                twin.disagrees = apart_squared > limit_squared;
                let alike_now = (value - base - twin.slow_rad_s).norm_squared()
                    < 36.0 * (both(|sheet| sheet.noise) + moving);
                if calm && alike_now && unit.monitor.is_live() {
                    self.confirmed_rad_s = Some(libm::sqrt(limit_squared));
                }
            } else if apart_squared > limit_squared && unit.monitor.mean_variance().is_some() {
                unit.accuse(None);
            }
        }
    }

    /// Restarts every shadow from the filter's attitude and bias.
    pub fn cast_shadows(&mut self, filter: &AttitudeFilter, tick: &Tick) {
        let (sheets, slow_s) = (&self.triads.sheets, slow_s(tick));
        for (twin, sheet) in self.twins.iter_mut().zip(sheets) {
            let samples = twin.count.min(slow_s / tick.step_s.max(1e-9));
            let error = |sheet: &Triad| {
                sheet.noise * sheet.noise / samples + sheet.bias_walk * sheet.bias_walk * slow_s
            };
            twin.shadow = Shadow {
                inertial_from_body: filter.inertial_from_body,
                bias_rad_s: filter.bias_rad_s + twin.slow_rad_s,
                variance_rad2_s2: (samples > FAST_SAMPLES).then(|| {
                    filter.biases.diagonal().max() + error(sheet) + error(&sheets[self.base])
                }),
            };
        }
    }

    /// The attitude by the gyro in use alone, since the shadows were cast.
    pub fn shadow(&self) -> Option<&UnitQuaternion<f64>> {
        Some(
            &self.twins[self.triads.group.selected?]
                .shadow
                .inertial_from_body,
        )
    }

    /// Of two gyros that disagree, accuses the one whose shadow has clearly left the measured
    /// attitude. `distance` is in standard deviations.
    pub fn arbitrate(&mut self, distance: impl Fn(&UnitQuaternion<f64>) -> f64) {
        for index in (0..self.twins.len()).filter(|&index| self.twins[index].disagrees) {
            let pair = [self.base, index];
            if let Some(worse) = super::clearly_worse(
                pair.map(|index| distance(&self.twins[index].shadow.inertial_from_body)),
            ) {
                self.triads.group.units[pair[worse]].accuse(None);
            }
        }
    }

    /// Accuses a gyro without a twin whose estimated bias has left its data sheet far behind.
    pub fn check_bias(&mut self, bias_rad_s: &Vector3<f64>, sigma_rad_s: f64, tick: &Tick) {
        let Some(index) = self
            .triads
            .group
            .selected
            .filter(|_| self.rates().count() == 1)
        else {
            return;
        };
        let sheet = &self.triads.sheets[index];
        let limit_rad_s = bias_limit(sheet, tick.t_s)
            + 8.0 * (sigma_rad_s + sheet.scale_error * self.peak_rate_rad_s)
            + sheet.noise;
        if self
            .biased
            .holds(bias_rad_s.norm() > limit_rad_s, tick.step_s, 10.0)
        {
            let one_axis = bias_rad_s.amax() > 0.95 * bias_rad_s.norm();
            self.triads.group.units[index].accuse(one_axis.then(|| bias_rad_s.iamax()));
        }
    }
}
