//! The scenario's `[[dispersions]]`, `[compare]` and `[tune]` sections.

use std::fmt::Debug;
use std::str::FromStr;

use halokeep_bus::section;
use halokeep_formats::text::{excerpt, parse_number};
use serde::{Deserialize, Serialize};

use crate::scenario::ControllerKind;
use crate::scenario::check::{Checked, keys, range, that};

const LARGEST: f64 = 1e15;
pub(crate) const MOST_CASES: usize = 32;

/// A scenario value that each run of a campaign draws afresh.
///
/// `key` is written as for `--set`. Each number of an array is drawn independently.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Dispersion {
    /// Gaussian about the scenario's value.
    Normal {
        /// The scenario key.
        key: String,
        /// One standard deviation, in the key's unit; 0 or more.
        sigma: f64,
    },
    /// Uniform between two values.
    Uniform {
        /// The scenario key.
        key: String,
        /// The least value.
        low: f64,
        /// The greatest value.
        high: f64,
    },
    /// Uniform in the logarithm, between two positive values.
    LogUniform {
        /// The scenario key.
        key: String,
        /// The least value.
        low: f64,
        /// The greatest value.
        high: f64,
    },
    /// One of a list, all equally likely.
    Choice {
        /// The scenario key.
        key: String,
        /// From 1 to 10,000 values, of any type.
        values: Vec<toml::Value>,
    },
}

section! {
    /// What `compare` flies, if not every law with the scenario's settings.
    pub struct CompareSettings {
        /// The rows of the comparison.
        cases: Vec<Case> = Vec::new() => Count(0..=MOST_CASES),
        /// Beside `controller.max_error_km`: the other multiples of it to which each law is tuned for its curve;
        /// 0.5, 0.7, 1.4 and 2 if left out.
        bound_factors: Option<Vec<f64>> = None => Count(0..=16); 0.01..=100.0,
    }
}

section! {
    /// One row of a comparison.
    pub struct Case {
        /// Its name in the table, which no other case may have.
        name: String,
        /// The scenario keys that it changes, such as `{ controller.kind = "lqr" }`.
        #[serde(default)]
        set: toml::Table,
    }
}

section! {
    /// What `tune` searches.
    pub struct TuneSettings {
        /// The largest apolune error that any run may have.
        #[serde(skip_serializing_if = "Option::is_none")]
        max_error_km: Option<f64> = None => 1e-6..=1e9,
        /// The settings to vary.
        parameters: Vec<Parameter> = Vec::new() => Count(0..=64),
    }
}

section! {
    /// One setting that `tune` varies. A positive range wider than tenfold is searched in its logarithm.
    pub struct Parameter {
        /// The scenario key.
        key: String,
        /// The least value.
        low: f64 => -LARGEST..=LARGEST,
        /// The greatest value.
        high: f64,
        /// If given, the setting is varied only under this `controller.kind`.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        controller: Option<String>,
    }
}

impl Dispersion {
    /// The scenario key that it draws.
    pub fn key(&self) -> &str {
        let (Self::Normal { key, .. }
        | Self::Uniform { key, .. }
        | Self::LogUniform { key, .. }
        | Self::Choice { key, .. }) = self;
        key
    }
}

/// Reads `KEY=LOW:HIGH`.
impl FromStr for Parameter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, (low, high)) = text
            .split_once('=')
            .and_then(|(key, range)| Some((key, range.split_once(':')?)))
            .ok_or_else(|| format!("`{}` is not KEY=LOW:HIGH", excerpt(text)))?;
        let number = |text| parse_number(text).map_err(|error| error.to_string());
        Ok(Self {
            key: key.trim().into(),
            low: number(low)?,
            high: number(high)?,
            controller: None,
        })
    }
}

/// The checks that need nothing but these sections. Their keys are tried when they are used.
pub(crate) fn validate(
    dispersions: &[Dispersion],
    compare: Option<&CompareSettings>,
    tune: Option<&TuneSettings>,
) -> Checked {
    for (index, dispersion) in dispersions.iter().enumerate() {
        let at = |field: &str| format!("dispersions.{index}.{field}");
        variable(&at("key"), dispersion.key())?;
        let first = dispersions[..index]
            .iter()
            .all(|other| other.key() != dispersion.key());
        that(first, &at("key"), "is already dispersed")?;
        match *dispersion {
            Dispersion::Normal { sigma, .. } => range(&at("sigma"), sigma, 0.0..=LARGEST)?,
            Dispersion::Uniform { low, high, .. } => interval(at, -LARGEST, low, high)?,
            Dispersion::LogUniform { low, high, .. } => interval(at, 1e-30, low, high)?,
            Dispersion::Choice { ref values, .. } => {
                range(&at("values (their number)"), values.len(), 1..=10_000)?
            }
        }
    }
    if let Some(compare) = compare {
        for (index, case) in compare.cases.iter().enumerate() {
            let first = compare.cases[..index]
                .iter()
                .all(|other| other.name != case.name);
            that(
                first && !case.name.is_empty(),
                &format!("compare.cases.{index}.name"),
                "must be a name that no other case has",
            )?;
        }
    }
    tune.map_or(Ok(()), TuneSettings::validate)
}

impl TuneSettings {
    pub(crate) fn validate(&self) -> Checked {
        // The command line may have changed the section since it was loaded.
        keys("tune.", self)?;
        for (index, parameter) in self.parameters.iter().enumerate() {
            let at = |field: &str| format!("tune.parameters.{index}.{field}");
            variable(&at("key"), &parameter.key)?;
            range(&at("high"), parameter.high, parameter.low..=LARGEST)?;
            let mut laws = ControllerKind::LAWS.iter().map(|law| law.name());
            let known = parameter
                .controller
                .as_ref()
                .is_none_or(|name| laws.any(|law| law == name));
            that(
                known,
                &at("controller"),
                "must be a law that controller.kind can name",
            )?;
        }
        Ok(())
    }
}

fn interval(at: impl Fn(&str) -> String, least: f64, low: f64, high: f64) -> Checked {
    range(&at("low"), low, least..=LARGEST)?;
    range(&at("high"), high, low..=LARGEST)
}

/// Whether `key` is something that may differ from run to run or from trial to trial.
pub(crate) fn variable(at: &str, key: &str) -> Checked {
    const FIXED: [&str; 7] = [
        "format",
        "name",
        "seed",
        "run",
        "dispersions",
        "compare",
        "tune",
    ];
    let parts: Vec<&str> = key.split('.').collect();
    let sound = parts.len() <= 8 && !parts.contains(&"") && !FIXED.contains(&parts[0]);
    that(
        sound,
        at,
        &format!(
            "`{}` is not a setting that can vary; name one such as vehicle.mass_kg",
            excerpt(key)
        ),
    )
}
