//! One pseudo-sliding observer of Euler's equation, and the moving mean of its injection.

use alloc::vec::Vec;

use nalgebra::{Matrix3, Vector3};

/// What every observer of a bank shares.
#[derive(Clone, Debug)]
pub(super) struct Model {
    pub inertia_kg_m2: Matrix3<f64>,
    pub inverse_inertia: Matrix3<f64>,
    pub gain_rad_s2: f64,
    pub boundary_rad_s: f64,
    pub step_s: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Observer {
    pub rate_rad_s: Vector3<f64>,
    pub injection_rad_s2: Vector3<f64>,
}

impl Observer {
    /// Moves on one step under `torque_nm`, with the wheels holding `stored_nms` half way through it.
    pub fn predict(&mut self, model: &Model, torque_nm: &Vector3<f64>, stored_nms: &Vector3<f64>) {
        // ω̇ = J⁻¹ (τ − ω × (J ω + h)): eq. 7 and 8, whose B = I needs the J⁻¹.
        let slope = |rate: Vector3<f64>| {
            model.inverse_inertia
                * (torque_nm - rate.cross(&(model.inertia_kg_m2 * rate + stored_nms)))
        };
        let middle = self.rate_rad_s + slope(self.rate_rad_s) * (0.5 * model.step_s);
        self.rate_rad_s += slope(middle) * model.step_s;
    }

    /// Injects against the residual y − C ω̂.
    pub fn correct(&mut self, model: &Model, residual_rad_s: Vector3<f64>) {
        // v = ρ e/(‖e‖ + ε) (eq. 9)
        self.injection_rad_s2 =
            residual_rad_s * (model.gain_rad_s2 / (residual_rad_s.norm() + model.boundary_rad_s));
        self.rate_rad_s += self.injection_rad_s2 * model.step_s;
    }
}

/// The mean of exactly n samples; eq. 10 sums one too many. Those before the start count as zero.
#[derive(Clone, Debug)]
pub(super) struct MovingMean {
    samples: Vec<Vector3<f64>>,
    next: usize,
    sum: Vector3<f64>,
}

impl MovingMean {
    pub fn new(samples: usize) -> Self {
        Self {
            samples: alloc::vec![Vector3::zeros(); samples],
            next: 0,
            sum: Vector3::zeros(),
        }
    }

    pub fn push(&mut self, sample: Vector3<f64>) -> Vector3<f64> {
        self.sum += sample - core::mem::replace(&mut self.samples[self.next], sample);
        self.next += 1;
        if self.next == self.samples.len() {
            // Summing afresh once a lap keeps rounding from building up over months.
            (self.next, self.sum) = (0, self.samples.iter().sum());
        }
        self.sum / self.samples.len() as f64
    }

    pub fn clear(&mut self) {
        self.samples.fill(Vector3::zeros());
        self.sum = Vector3::zeros();
    }
}
