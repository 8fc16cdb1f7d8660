//! The unit of a time axis.

use serde_json::{Value, json};

use crate::{number::figure, plot::Axis};

/// Seconds, minutes, hours or days, as suits a duration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    unit: &'static str,
    unit_s: f64,
    duration_s: f64,
}

impl Clock {
    pub fn new(duration_s: f64) -> Self {
        let units = [
            ("d", 86_400.0, 2.0),
            ("h", 3600.0, 4.0),
            ("min", 60.0, 30.0),
        ];
        let (unit, unit_s, _) = units
            .into_iter()
            .find(|(_, unit_s, least)| duration_s >= least * unit_s)
            .unwrap_or(("s", 1.0, 0.0));
        Self {
            unit,
            unit_s,
            duration_s,
        }
    }

    pub fn at(self, t_s: f64) -> f64 {
        t_s / self.unit_s
    }

    pub fn end(self) -> f64 {
        self.at(self.duration_s)
    }

    pub fn axis(self) -> Axis {
        Axis::time(self.unit).range(0.0, self.end())
    }

    /// The unit, for the page's script.
    pub fn describe(self) -> Value {
        json!({ "unit": self.unit, "unit_s": self.unit_s })
    }

    pub fn text(self, t_s: f64) -> String {
        format!("{} {}", figure(self.at(t_s)), self.unit)
    }
}

/// A length of time in the unit that suits it.
pub(crate) fn duration(span_s: f64) -> String {
    Clock::new(span_s).text(span_s)
}
