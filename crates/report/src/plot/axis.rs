//! Axes: their ranges, ticks and tick labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use serde_json::{Value, json};

/// A logarithmic axis shows at most this many decades; smaller values lie on its floor.
const MOST_DECADES: f64 = 10.0;
/// Larger values would overflow in differences.
const LARGEST: f64 = 1e150;

/// What one axis of a chart shows.
#[derive(Clone, Debug, Default)]
pub struct Axis {
    pub(super) label: String,
    /// The unit, if it is the time axis of a history.
    pub(super) time_unit: Option<&'static str>,
    log: bool,
    lanes: Vec<String>,
    included: Vec<f64>,
    fixed: Option<(f64, f64)>,
    ticks: Vec<f64>,
}

impl Axis {
    /// A linear axis. Put the unit in the label: `time (d)`.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    /// The time axis of a history, along which a page's reader can zoom.
    pub fn time(unit: &'static str) -> Self {
        Self {
            time_unit: Some(unit),
            ..Self::linear(format!("time ({unit})"))
        }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    /// Named lanes at 0, 1, 2, …, from the top down: the vertical axis of a timeline.
    pub fn lanes(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            lanes: names.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Widens the range to hold `value`, usually zero.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Shows exactly this range. Lines are cut at its edges.
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.fixed = Some((low, high));
        self
    }

    /// Puts the ticks at these values.
    pub fn ticks(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.ticks = values.into_iter().collect();
        self
    }

    /// Where `value` lies along the axis, in a measure that is linear on the page.
    fn measure(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    /// Fits the axis to `values`, with a `margin` (a fraction of their span) on both sides.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let span = |values: &mut dyn Iterator<Item = f64>| {
            let usable = values
                .map(|value| self.measure(value))
                .filter(|at| at.abs() < LARGEST);
            usable.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), at| {
                (low.min(at), high.max(at))
            })
        };
        let (mut low, mut high) = match self.fixed {
            _ if !self.lanes.is_empty() => (self.lanes.len() as f64 - 0.4, -0.6),
            Some((low, high)) => span(&mut [low, high].into_iter()),
            None => {
                let (low, high) = span(&mut values.chain(self.included.iter().copied()));
                let low = if self.log {
                    low.max(high - MOST_DECADES)
                } else {
                    low
                };
                let pad = margin * (high - low);
                let pinned = |at: f64| self.included.iter().any(|&value| self.measure(value) == at);
                (if pinned(low) { low } else { low - pad }, high + pad)
            }
        };
        if !(low.is_finite() && high.is_finite()) {
            (low, high) = (0.0, 1.0);
        } else if (high - low).abs() <= 1e-12 * low.abs().max(1e-138) {
            let pad = if self.log || low.abs() < 1e-138 {
                1.0
            } else {
                0.1 * low.abs()
            };
            (low, high) = (low - pad, high + pad);
        }
        Scale {
            axis: self.clone(),
            low,
            high,
            ticks: Vec::new(),
        }
    }
}

/// An axis with its range settled. `low` and `high` are in the axis's measure.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    axis: Axis,
    pub low: f64,
    pub high: f64,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// 0 at the low end and 1 at the high end; not finite where the value cannot be shown.
    pub fn fraction(&self, value: f64) -> f64 {
        let at = self.axis.measure(value);
        let floored = self.axis.log && self.axis.fixed.is_none() && at.is_finite();
        (if floored { at.max(self.low) } else { at } - self.low) / (self.high - self.low)
    }

    /// Chooses at most about `most` ticks.
    pub fn with_ticks(mut self, most: f64) -> Self {
        let most = most.max(3.0);
        self.ticks = if !self.axis.lanes.is_empty() {
            (0..)
                .map(f64::from)
                .zip(
                    self.axis
                        .lanes
                        .iter()
                        .map(|name| super::text::tidy(name, 24)),
                )
                .collect()
        } else if !self.axis.ticks.is_empty() {
            self.axis
                .ticks
                .iter()
                .map(|&value| (value, shortest(value)))
                .collect()
        } else if !self.axis.log {
            linear_ticks(self.low, self.high, most)
        } else if self.high - self.low < 0.8 {
            linear_ticks(10f64.powf(self.low), 10f64.powf(self.high), most)
        } else {
            log_ticks(self.low, self.high, most)
        };
        let (axis, ends) = (
            &self.axis,
            self.low.min(self.high)..=self.low.max(self.high),
        );
        let slack = 1e-9 * (ends.end() - ends.start());
        self.ticks.retain(|tick| {
            (ends.start() - slack..=ends.end() + slack).contains(&axis.measure(tick.0))
        });
        self
    }

    /// `AxisData` of `script/types.d.ts`.
    pub fn describe(&self) -> Value {
        let axis = &self.axis;
        json!({
            "label": axis.time_unit.unwrap_or(&axis.label),
            "log": axis.log,
            "lanes": axis.lanes,
            "low": self.low,
            "high": self.high,
        })
    }

    /// The width of the widest tick label, in pixels.
    pub fn label_width(&self) -> f64 {
        self.ticks
            .iter()
            .map(|(_, label)| super::text::text_width(label))
            .fold(0.0, f64::max)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, all with the same number of decimals.
fn linear_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / most);
    let step_power = (step.log10() + 1e-9).floor();
    let power = low.abs().max(high.abs()).log10().floor();
    let first = (low / step - 1e-9).ceil();
    let values = (0..=most as u32 + 1).map(|k| (first + f64::from(k)) * step);
    let label = |value: f64| match value {
        0.0 => "0".to_owned(),
        _ if (-3.0..6.0).contains(&power) => format!("{value:.*}", (-step_power).max(0.0) as usize),
        _ => format!(
            "{value:.*e}",
            ((value.abs().log10() + 1e-9).floor() - step_power).max(0.0) as usize
        ),
    };
    values
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
pub(super) fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * decade >= least)
        .unwrap_or(10.0)
        * decade
}

fn log_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let stride = ((high - low) / most).ceil().max(1.0) as i32;
    let factors: &[f64] = if 3.0 * (high - low) <= most || high - low < 2.0 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let decades = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0);
    let plain = low >= -4.0 && high < 6.0;
    let tick = move |factor: f64, power: i32| {
        let value = factor * 10f64.powi(power);
        (
            value,
            if plain {
                shortest(value)
            } else {
                format!("{factor}e{power}").replace('-', "−")
            },
        )
    };
    decades
        .flat_map(|power| factors.iter().map(move |&factor| tick(factor, power)))
        .collect()
}

fn shortest(value: f64) -> String {
    (value as f32).to_string().replace('-', "−")
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.fraction(*value).clamp(0.0, 1.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|tick| tick.0);
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            ticks.collect()
        }
    }

    fn range(&self) -> Range<f64> {
        let value = |at: f64| if self.axis.log { 10f64.powf(at) } else { at };
        value(self.low)..value(self.high)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    fn labels(axis: Axis, low: f64, high: f64) -> String {
        let scale = axis.fit([low, high].into_iter(), 0.0).with_ticks(6.0);
        scale
            .ticks
            .into_iter()
            .map(|tick| tick.1)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(labels(Axis::linear(""), -0.25, 0.61), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(
            labels(Axis::linear(""), 3.0741, 3.0744),
            "3.07410 3.07415 3.07420 3.07425 3.07430 3.07435 3.07440"
        );
        assert_eq!(
            labels(Axis::linear(""), 0.0, 2.2e-7),
            "0 5e−8 1.0e−7 1.5e−7 2.0e−7"
        );
        assert_eq!(labels(Axis::log(""), 0.004, 130.0), "0.01 0.1 1 10 100");
    }
}
