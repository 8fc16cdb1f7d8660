//! Absolute time: set by each fix, and carried between them by the onboard clock.

/// The clock's rate is measured over at least the first of these spans, and at most the second.
const BASELINES_S: (f64, f64) = (20.0, 2_000.0);
const LONGEST_S: f64 = 1e12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timekeeper {
    /// This step's reading of the clock.
    clock_s: f64,
    /// A clock reading with the true time less it: the latest, and two that start the baseline.
    latest: Option<(f64, f64)>,
    earlier: [(f64, f64); 2],
    /// The growth of that difference, per second of the clock.
    rate: f64,
}

impl Timekeeper {
    /// A reading that no clock could give is replaced by the count of steps.
    pub fn read(&mut self, clock_s: f64, step_s: f64) {
        self.clock_s = if clock_s.abs() < LONGEST_S {
            clock_s
        } else {
            self.clock_s + step_s
        };
    }

    pub fn time_s(&self) -> f64 {
        let clock_s = self.clock_s;
        clock_s
            + self.latest.map_or(0.0, |(then_s, offset_s)| {
                offset_s + self.rate * (clock_s - then_s)
            })
    }

    pub fn set(&mut self, true_s: f64) {
        let clock_s = self.clock_s;
        let now = (clock_s, true_s - clock_s);
        if !now.1.is_finite() {
            return;
        }
        if self.latest.replace(now).is_none() {
            self.earlier = [now; 2];
        }
        let (then_s, offset_s) = self.earlier[0];
        if clock_s - then_s >= BASELINES_S.0 {
            self.rate = (now.1 - offset_s) / (clock_s - then_s);
        }
        if clock_s - self.earlier[1].0 >= 0.5 * BASELINES_S.1 {
            self.earlier = [self.earlier[1], now];
        }
    }
}
