//! Range checks whose errors name the key, the value and what is allowed. NaN fails them all.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use super::ScenarioError;

/// The outcome of a check.
pub(crate) type Checked = Result<(), ScenarioError>;

/// Checks a value, or an optional one if it is there.
pub(crate) fn range<T: PartialOrd + Debug>(
    key: &str,
    value: impl Into<Option<T>>,
    allowed: RangeInclusive<T>,
) -> Checked {
    match value.into() {
        Some(value) if !allowed.contains(&value) => Err(ScenarioError::key(
            key,
            format!(
                "{value:?} is out of range; it must be from {:?} to {:?}",
                allowed.start(),
                allowed.end()
            ),
        )),
        _ => Ok(()),
    }
}

/// Checks every number of a list.
pub(crate) fn each(key: &str, values: &[f64], allowed: RangeInclusive<f64>) -> Checked {
    values
        .iter()
        .try_for_each(|&value| range(key, value, allowed.clone()))
}

/// Fails with `problem` unless `holds`.
pub(crate) fn that(holds: bool, key: &str, problem: &str) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(ScenarioError::key(key, problem))
    }
}
