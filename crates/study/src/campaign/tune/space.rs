//! The tuned settings as a unit cube.

use toml::Value;

use crate::Scenario;
use crate::campaign::{CampaignError, Parameter, dispersion::look_up};
use crate::scenario::{Override, ScenarioError};

/// One setting's range, as an edge of the cube.
#[derive(Debug)]
pub(super) struct Edge {
    pub key: String,
    low: f64,
    high: f64,
    whole: bool,
    /// Where the scenario's own value lies, or the middle if it has none.
    pub start: f64,
}

impl Edge {
    pub fn new(scenario: &Scenario, parameter: &Parameter) -> Result<Self, CampaignError> {
        let &Parameter {
            ref key, low, high, ..
        } = parameter;
        let (value, whole) = match look_up(&scenario.to_table()?, key) {
            Some(&Value::Float(value)) => (Some(value), false),
            Some(&Value::Integer(value)) => (Some(value as f64), true),
            Some(_) => {
                return Err(ScenarioError::key(
                    key,
                    "is not one number, so it cannot be tuned; pick from a list as in KEY.0",
                )
                .into());
            }
            None => (None, false),
        };
        if low >= high {
            return Err(ScenarioError::key(
                key,
                format!("has the empty range {low} to {high}; give a low end below the high end"),
            )
            .into());
        }
        let mut edge = Self {
            key: key.clone(),
            low,
            high,
            whole,
            start: 0.5,
        };
        if let Some(value) = value.map(|value| value.clamp(low, high)) {
            edge.start = if edge.is_wide() {
                (value / low).ln() / (high / low).ln()
            } else {
                (value - low) / (high - low)
            };
        }
        // The ends try the key's spelling, and that the range is allowed.
        for end in [0.0, 1.0] {
            scenario.with(&[edge.set(edge.value(end))])?;
        }
        Ok(edge)
    }

    fn is_wide(&self) -> bool {
        self.low > 0.0 && self.high > 10.0 * self.low
    }

    /// The setting at a place along the edge, in few enough digits to be written into a scenario.
    pub fn value(&self, place: f64) -> f64 {
        let place = place.clamp(0.0, 1.0);
        let exact = if self.is_wide() {
            self.low * (self.high / self.low).powf(place)
        } else {
            self.low + place * (self.high - self.low)
        };
        let short = if self.whole {
            exact.round()
        } else {
            format!("{exact:.4e}").parse().unwrap_or(exact)
        };
        short.clamp(self.low, self.high)
    }

    pub fn set(&self, value: f64) -> Override {
        if self.whole {
            Override::new(&self.key, value.round() as i64)
        } else {
            Override::new(&self.key, value)
        }
    }
}

/// `centre`, and one step from it along each edge, toward the roomier side.
pub(super) fn simplex(centre: &[f64], step: f64) -> Vec<Vec<f64>> {
    let moved = |edge: usize| {
        let mut corner = centre.to_vec();
        corner[edge] += if centre[edge] < 0.5 { step } else { -step };
        corner
    };
    std::iter::once(centre.to_vec())
        .chain((0..centre.len()).map(moved))
        .collect()
}
