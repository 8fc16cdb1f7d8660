//! What gyros, accelerometers and magnetometers share: rotation, scaling and the low-pass filter.

use alloc::vec::Vec;

use halokeep_bus::sensors::{Sample, SensorKind, Triad};
use nalgebra::Vector3;

use crate::redundancy::Group;
use crate::{Butterworth, Settings};

#[derive(Clone, Debug)]
pub(crate) struct Triads {
    pub group: Group,
    pub sheets: Vec<Triad>,
    /// This step's samples, in body axes and SI units.
    pub values: Vec<Option<Vector3<f64>>>,
    filters: Vec<Option<Butterworth>>,
}

/// One sample of the unit in use.
pub(super) struct Chosen<'a> {
    pub value: Vector3<f64>,
    pub sheet: &'a Triad,
    /// The filter's delay.
    pub delay_s: f64,
    /// It is the first since the unit took over, which may have been before its power came on.
    pub first: bool,
}

impl Triads {
    pub fn new(kind: SensorKind, sheets: &[Triad], settings: &Settings) -> Self {
        let filter = |sheet: &Triad| Butterworth::new(sheet.cutoff_hz?, settings.step_s);
        // Over one window the bias's walk is noise like any other.
        let walk = |sheet: &Triad| {
            sheet.bias_walk * libm::sqrt(settings.step_s * settings.window as f64 / 3.0)
        };
        Self {
            group: Group::new(
                kind,
                sheets
                    .iter()
                    .map(|sheet| libm::hypot(sheet.noise, walk(sheet))),
                settings,
            ),
            sheets: sheets.to_vec(),
            values: alloc::vec![None; sheets.len()],
            filters: sheets.iter().map(filter).collect(),
        }
    }

    #[inline]
    pub fn receive(&mut self, samples: &[Sample<Vector3<f64>>]) {
        for (index, unit) in self.group.units.iter_mut().enumerate() {
            let output = unit.receive(samples.get(index).unwrap_or(&Sample::Missing), |output| {
                (*output, output.sum())
            });
            self.values[index] = output.map(|output| self.sheets[index].to_body(output));
        }
    }

    /// The sample of the unit in use, filtered.
    #[inline]
    pub fn selected(&mut self) -> Option<Chosen<'_>> {
        let index = self.group.selected?;
        let (mut value, mut delay_s) = (self.values[index]?, 0.0);
        let first = core::mem::take(&mut self.group.fresh);
        if let Some(filter) = &mut self.filters[index] {
            if first {
                filter.reset();
            }
            (value, delay_s) = (filter.run(&value), filter.delay_s());
        }
        Some(Chosen {
            value,
            sheet: &self.sheets[index],
            delay_s,
            first,
        })
    }
}

/// The standard deviation of a unit's bias, before any estimate.
pub(crate) fn bias_sigma(sheet: &Triad, t_s: f64) -> f64 {
    libm::sqrt(sheet.bias * sheet.bias + sheet.bias_walk * sheet.bias_walk * t_s.abs())
}

/// The size that a healthy unit's bias never reaches.
pub(crate) fn bias_limit(sheet: &Triad, t_s: f64) -> f64 {
    8.0 * bias_sigma(sheet, t_s)
}
