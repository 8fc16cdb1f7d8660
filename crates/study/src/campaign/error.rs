use std::path::PathBuf;

use halokeep_formats::files::FileError;

use crate::{StudyError, scenario::ScenarioError};

/// Why a campaign could not be flown, resumed or merged. A run that fails is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CampaignError {
    /// The study could not be prepared.
    #[error(transparent)]
    Study(#[from] StudyError),
    /// A result could not be written.
    #[error(transparent)]
    File(#[from] FileError),
    /// What was asked for cannot be done; the text says what is allowed.
    #[error("{0}")]
    Request(String),
    /// A journal is unreadable, or does not fit.
    #[error("{} {problem}", path.display())]
    Journal {
        /// The journal.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
}

impl CampaignError {
    /// Whether the input was at fault, and not the computation or the disk.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Study(error) => error.is_bad_input(),
            Self::File(error) => error.is_bad_path(),
            Self::Request(_) | Self::Journal { .. } => true,
        }
    }
}

impl From<ScenarioError> for CampaignError {
    fn from(error: ScenarioError) -> Self {
        Self::Study(error.into())
    }
}

/// Refuses a count outside 1 to `most`.
pub(super) fn check_count(what: &str, count: u64, most: u64) -> Result<(), CampaignError> {
    match (1..=most).contains(&count) {
        true => Ok(()),
        false => Err(CampaignError::Request(format!(
            "{count} {what} is out of range; it must be from 1 to {most}"
        ))),
    }
}
