//! The fourth-order Butterworth filter of Colagrossi and Lavagna's section 3.1.

use core::f64::consts::PI;

use biquad::{Biquad, Coefficients, DirectForm2Transposed, Type};
use nalgebra::Vector3;

/// A low-pass filter for three axes. It starts steady on its first sample.
#[derive(Clone, Copy, Debug)]
pub struct Butterworth {
    sections: [[DirectForm2Transposed<f64>; 2]; 3],
    first: Option<Vector3<f64>>,
    delay_s: f64,
}

impl Butterworth {
    /// `None` unless the cut-off lies between zero and half the sampling rate.
    pub fn new(cutoff_hz: f64, step_s: f64) -> Option<Self> {
        let cycles = cutoff_hz * step_s;
        if !(cycles > 0.0 && cycles < 0.5 && step_s > 0.0) {
            return None;
        }
        // The poles lie 22.5° and 67.5° from the real axis; each pair has 1/Q = 2 cos of that.
        let damping = [2.0 * libm::cos(PI / 8.0), 2.0 * libm::cos(3.0 * PI / 8.0)];
        let section = |damping: f64| {
            Coefficients::from_normalized_params(Type::LowPass, 2.0 * cycles, 1.0 / damping)
                .ok()
                .map(DirectForm2Transposed::new)
        };
        Some(Self {
            sections: [[section(damping[0])?, section(damping[1])?]; 3],
            first: None,
            delay_s: (damping[0] + damping[1]) * step_s / (2.0 * libm::tan(PI * cycles)),
        })
    }

    /// How long a slow signal is delayed.
    pub fn delay_s(&self) -> f64 {
        self.delay_s
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.first = None;
        self.sections
            .as_flattened_mut()
            .iter_mut()
            .for_each(Biquad::reset_state);
    }

    /// Filters one sample. One that is not finite is handed back, and leaves no trace.
    pub fn run(&mut self, sample: &Vector3<f64>) -> Vector3<f64> {
        if !sample.sum().is_finite() {
            return *sample;
        }
        let first = *self.first.get_or_insert(*sample);
        first
            + Vector3::from_fn(|axis, _| {
                let sections = self.sections[axis].iter_mut();
                sections.fold(sample[axis] - first[axis], |value, section| {
                    section.run(value)
                })
            })
    }
}
