//! The scenario's `[[dispersions]]`, `[compare]` and `[tune]` sections.

use serde::{Deserialize, Serialize};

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
        /// One standard deviation, in the key's unit.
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
        /// Values of any type.
        values: Vec<toml::Value>,
    },
}

/// What `compare` flies, if not every law with the scenario's settings.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareSettings {
    /// The rows of the comparison.
    pub cases: Vec<Case>,
}

/// One row of a comparison.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Case {
    /// Its name in the table.
    pub name: String,
    /// The scenario keys that it changes, such as `{ controller.kind = "lqr" }`.
    #[serde(default)]
    pub set: toml::Table,
}

/// What `tune` searches.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TuneSettings {
    /// The largest apolune error that any run may have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_error_km: Option<f64>,
    /// The settings to vary.
    pub parameters: Vec<Parameter>,
}

/// One setting that `tune` varies. A positive range wider than tenfold is searched in its logarithm.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Parameter {
    /// The scenario key.
    pub key: String,
    /// The least value.
    pub low: f64,
    /// The greatest value.
    pub high: f64,
    /// If given, the setting is varied only under this `controller.kind`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub controller: Option<String>,
}
