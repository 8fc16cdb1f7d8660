//! Campaigns.

use serde::{Deserialize, Serialize};

use crate::Scenario;
use crate::scenario::check::Checked;

/// The top-level sections that this module reads.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sections {}

impl Sections {
    pub(crate) const KEYS: &[&str] = &[];

    pub(crate) fn validate(&self, _scenario: &Scenario) -> Checked {
        Ok(())
    }
}
