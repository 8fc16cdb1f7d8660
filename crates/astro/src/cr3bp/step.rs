//! One step of a propagation: a polynomial that can be read, and searched, anywhere inside it.

use nalgebra::{Matrix6, Vector6};

use super::taylor::{self, Series, Variations};
use super::{CanonicalTime, SynodicState};

/// A stretch of trajectory, as accurate inside as at its ends.
#[derive(Clone, Debug)]
pub struct Step {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The smaller primary's x, from which the series counts.
    pub(super) origin: f64,
    pub(super) series: Series,
    pub(super) variations: Option<Variations>,
}

impl Step {
    /// When the step starts, counted from the start of the propagation.
    pub fn start(&self) -> CanonicalTime {
        CanonicalTime(self.start)
    }

    /// When the step ends.
    pub fn end(&self) -> CanonicalTime {
        CanonicalTime(self.end)
    }

    /// The state at a time inside the step.
    pub fn state_at(&self, time: CanonicalTime) -> SynodicState {
        let [r, v] = taylor::evaluate_state(&self.series, time.0 - self.start);
        SynodicState(Vector6::new(
            r[0] + self.origin,
            r[1],
            r[2],
            v[0],
            v[1],
            v[2],
        ))
    }

    /// The state transition matrix from the start of the propagation, if it carries one.
    pub fn stm_at(&self, time: CanonicalTime) -> Option<Matrix6<f64>> {
        let rows = taylor::evaluate_variations(self.variations.as_ref()?, time.0 - self.start);
        Some(Matrix6::from_fn(|row, column| {
            rows[row / 3][row % 3][column / 3][column % 3]
        }))
    }

    /// The time at which `event` changes sign, if it differs between the step's ends.
    ///
    /// A zero at the very start does not count, so no event is found twice. A step covers a small
    /// part of any turn of the trajectory; only a graze can hide two zeros in one.
    pub fn event(&self, event: impl Fn(&SynodicState) -> f64) -> Option<CanonicalTime> {
        self.zero_before(self.end(), event)
    }

    pub(super) fn zero_before(
        &self,
        end: CanonicalTime,
        event: impl Fn(&SynodicState) -> f64,
    ) -> Option<CanonicalTime> {
        let [r, v] = [self.series.position[0], self.series.position[1]];
        let first = SynodicState(Vector6::new(
            r[0] + self.origin,
            r[1],
            r[2],
            v[0],
            v[1],
            v[2],
        ));
        let (mut a, mut b) = (self.start, end.0);
        let (mut at_a, mut at_b) = (event(&first), event(&self.state_at(end)));
        if at_a == 0.0 || at_a * at_b > 0.0 {
            return None;
        }
        // Regula falsi with Anderson and Björck's scaling, which keeps both ends moving.
        for _ in 0..60 {
            let next = b - at_b * (b - a) / (at_b - at_a);
            if !next.is_finite() || next == b {
                break;
            }
            let at_next = event(&self.state_at(CanonicalTime(next)));
            if at_next * at_b < 0.0 {
                (a, at_a) = (b, at_b);
            } else {
                let shrink = 1.0 - at_next / at_b;
                at_a *= if shrink > 0.0 { shrink } else { 0.5 };
            }
            (b, at_b) = (next, at_next);
        }
        Some(CanonicalTime(b))
    }
}
