//! Monitors that judge a sensor by its own signal (Colagrossi and Lavagna, section 3.3).

mod window;

use nalgebra::{Vector3, Vector4};

use window::Window;

/// The mean variance may reach this multiple of the noise's. By chance it does so less than once in 10¹² windows.
const NOISE_MARGIN: f64 = 9.0;
/// A change between two samples of this many standard deviations, on any axis, is a jump.
const JUMP_SIGMAS: f64 = 7.0;
/// So many lost samples, close together, raise an alarm.
const LOSSES: u32 = 3;

/// The classes of sensor fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symptom {
    /// Outliers that come and go.
    Spike,
    /// Jumps at most samples.
    Erratic,
    /// Too much change, without a jump.
    Drift,
    /// One jump that stays.
    Bias,
    /// Gaps in the output.
    DataLoss,
    /// An axis repeats its value exactly.
    Stuck,
    /// No output, or an axis that gives exactly zero.
    Dead,
}

impl Symptom {
    /// Its name in scenarios and events.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Spike => "spike",
            Self::Erratic => "erratic",
            Self::Drift => "drift",
            Self::Bias => "bias",
            Self::DataLoss => "data-loss",
            Self::Stuck => "stuck",
            Self::Dead => "dead",
        }
    }
}

/// Watches one three-axis signal.
///
/// Each sample goes to [`lost`](Self::lost) or [`received`](Self::received), and then, if it can be
/// compared with those before it, to [`vary`](Self::vary).
#[derive(Clone, Debug)]
pub struct SignalMonitor {
    length: u32,
    noise: f64,
    /// The signal, and the change that motion may cause in each sample.
    signal: Window<4>,
    /// Their variances (eq. 16).
    variances: Window<4>,
    /// The largest variance of the signal's true value, as the caller last gave it.
    shared_variance: f64,
    recent: [Vector3<f64>; 2],
    varied: u32,
    noise_variance: f64,
    output: Vector3<f64>,
    repeats: [u32; 3],
    evidence: Evidence,
}

/// What has been seen since the signal was last quiet.
#[derive(Clone, Copy, Debug, Default)]
struct Evidence {
    samples: u32,
    quiet: u32,
    losses: u32,
    losses_in_a_row: u32,
    jumps: u32,
    jumped_axes: [bool; 3],
    held: bool,
}

impl SignalMonitor {
    /// `length` is the paper's S, and `noise` the standard deviation of a healthy sample on each axis.
    pub fn new(length: usize, noise: f64) -> Self {
        let length = length.clamp(4, 10_000);
        Self {
            length: length as u32,
            noise,
            signal: Window::new(length),
            variances: Window::new(length),
            shared_variance: 0.0,
            recent: [Vector3::zeros(); 2],
            varied: 0,
            noise_variance: noise * noise,
            output: Vector3::repeat(f64::NAN),
            repeats: [0; 3],
            evidence: Evidence::default(),
        }
    }

    /// Forgets the past, as after a reboot.
    pub fn reset(&mut self) {
        self.signal.clear();
        self.variances.clear();
        (self.varied, self.repeats, self.evidence) = (0, [0; 3], Evidence::default());
        self.noise_variance = self.noise * self.noise;
    }

    /// A sample did not come, or was not finite. Unlike eq. 17, this is never inferred from a zero.
    pub fn lost(&mut self) {
        self.count();
        self.evidence.losses += 1;
        self.evidence.losses_in_a_row += 1;
        self.evidence.quiet = 0;
    }

    /// A sample came; `output` is three of its numbers, untouched.
    #[inline]
    pub fn received(&mut self, output: &Vector3<f64>) {
        self.count();
        self.evidence.losses_in_a_row = 0;
        // Eq. 16 looks for a variance of zero, which rounding hides. Equal bits cannot be missed.
        for (axis, repeats) in self.repeats.iter_mut().enumerate() {
            let repeated = output[axis] == self.output[axis] && self.noise > 0.0;
            *repeats = if repeated {
                repeats.saturating_add(1)
            } else {
                0
            };
        }
        self.output = *output;
    }

    #[inline]
    fn count(&mut self) {
        if !self.evidence.held && self.evidence.quiet >= 2 * self.length {
            self.evidence = Evidence {
                quiet: self.evidence.quiet,
                ..Evidence::default()
            };
        } else {
            self.evidence.quiet = self.evidence.quiet.saturating_add(1);
        }
        self.evidence.samples = self.evidence.samples.saturating_add(1);
    }

    /// Judges the sample just received. Motion may have changed it by `feasible_step` since the last
    /// one, and may besides give it `shared_variance` over the window.
    #[inline]
    pub fn vary(&mut self, signal: &Vector3<f64>, feasible_step: f64, shared_variance: f64) {
        let step = signal - self.recent[0];
        let limit = JUMP_SIGMAS * self.noise + feasible_step;
        if self.varied >= 1 && step.amax() > limit {
            let limit = limit + libm::sqrt(shared_variance);
            if step.amax() > limit {
                self.evidence.jumps += 1;
                self.evidence.quiet = 0;
                for (jumped, step) in self.evidence.jumped_axes.iter_mut().zip(&step) {
                    *jumped |= step.abs() > 0.5 * limit;
                }
            }
        }
        if self.varied >= 2 {
            // Second differences hold six variances of noise on each axis, and next to no motion.
            let seen = (step - (self.recent[0] - self.recent[1])).norm_squared() / 18.0;
            self.noise_variance +=
                (seen.min(NOISE_MARGIN * self.noise_variance) - self.noise_variance) / 200.0;
        }
        self.recent = [*signal, self.recent[0]];
        self.varied = self.varied.saturating_add(1);
        self.shared_variance = shared_variance;
        self.signal.push(signal.push(feasible_step.min(1e9)));
        if self.signal.is_full() {
            // A signal that moves by d in all has a variance of at most d²/4.
            let half_path = 0.5 * self.signal.mean().w * f64::from(self.length);
            self.variances.push(Vector4::from(
                self.signal.variance().xyz().push(half_path * half_path),
            ));
        }
    }

    /// Revises the `shared_variance` last given to [`vary`](Self::vary).
    #[inline]
    pub fn share(&mut self, shared_variance: f64) {
        self.shared_variance = shared_variance;
    }

    /// Whether the signal has jumped since it was last quiet.
    #[inline]
    pub fn has_jumped(&self) -> bool {
        self.evidence.jumps > 0
    }

    /// Whether a fault shows now.
    #[inline]
    pub fn is_alarmed(&self) -> bool {
        self.evidence.losses >= LOSSES
            || self.stuck_axes().contains(&true)
            || self.loud_axes().contains(&true)
    }

    /// Whether the last sample came, and differed on every axis from the one before.
    #[inline]
    pub fn is_live(&self) -> bool {
        self.repeats == [0; 3] && self.evidence.losses_in_a_row == 0
    }

    /// The running mean of the running variance, on the worst axis, once both windows are full.
    #[inline]
    pub fn mean_variance(&self) -> Option<f64> {
        self.variances
            .is_full()
            .then(|| self.variances.mean().xyz().max())
    }

    /// The variance of its noise alone, measured over some hundreds of samples.
    #[inline]
    pub fn noise_variance(&self) -> f64 {
        self.noise_variance
    }

    /// Keeps the evidence from now until the next [`reset`](Self::reset), and says whether there is enough to classify.
    pub fn gather(&mut self) -> bool {
        self.evidence.held = true;
        self.evidence.samples >= 4 * self.length
    }

    /// The class that fits the evidence, and the axis if only one is at fault.
    pub fn diagnosis(&self) -> (Symptom, Option<usize>) {
        let (seen, stuck) = (&self.evidence, self.stuck_axes());
        let (symptom, axes) = if seen.losses >= LOSSES {
            let silent = seen.losses_in_a_row == seen.losses;
            (
                if silent {
                    Symptom::Dead
                } else {
                    Symptom::DataLoss
                },
                [true; 3],
            )
        } else if let Some(axis) = stuck.iter().position(|&stuck| stuck) {
            (
                if self.output[axis] == 0.0 {
                    Symptom::Dead
                } else {
                    Symptom::Stuck
                },
                stuck,
            )
        } else {
            match seen.jumps {
                0 => (Symptom::Drift, self.loud_axes()),
                1 => (Symptom::Bias, seen.jumped_axes),
                jumps if 3 * jumps > 2 * seen.samples => (Symptom::Erratic, seen.jumped_axes),
                _ => (Symptom::Spike, seen.jumped_axes),
            }
        };
        let mut faulty = (0..3).filter(|&axis| axes[axis]);
        (symptom, faulty.next().filter(|_| faulty.next().is_none()))
    }

    #[inline]
    fn stuck_axes(&self) -> [bool; 3] {
        self.repeats.map(|repeats| repeats >= self.length)
    }

    #[inline]
    fn loud_axes(&self) -> [bool; 3] {
        if self.varied < 2 * self.length - 1 {
            return [false; 3];
        }
        let mean = self.variances.mean();
        let noise = self.noise * self.noise;
        // (a + b)² ≤ 2a² + 2b² covers the chance that noise and motion line up.
        let threshold = NOISE_MARGIN * noise + 2.0 * (mean.w + self.shared_variance);
        [mean.x, mean.y, mean.z].map(|variance| variance > threshold && noise > 0.0)
    }
}
