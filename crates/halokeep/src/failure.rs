//! How a command fails: a message and an exit status.

use std::{fmt::Display, io::Write};

use halokeep::formats::{files::FileError, text::TextError};
use halokeep::study::{StudyError, campaign::CampaignError, scenario::ScenarioError};

use crate::printable::printable;

/// Why a command did not finish.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// The user must change an argument or a file: exit status 2.
    pub fn input(message: impl Display) -> Self {
        Self {
            status: 2,
            message: message.to_string(),
        }
    }

    /// The input was acceptable but the work failed: exit status 1.
    pub fn computation(message: impl Display) -> Self {
        Self {
            status: 1,
            message: message.to_string(),
        }
    }

    fn blaming(input: bool, message: impl Display) -> Self {
        if input {
            Self::input(message)
        } else {
            Self::computation(message)
        }
    }

    /// Whether the user must change an argument or a file.
    pub fn is_bad_input(&self) -> bool {
        self.status == 2
    }

    /// The message, as it is printed.
    pub fn message(&self) -> String {
        printable(&self.message)
    }

    /// Prints the message and gives the status.
    pub fn report(self) -> u8 {
        // With standard error closed, the status alone must tell.
        let _ = writeln!(std::io::stderr(), "error: {}", self.message());
        self.status
    }
}

impl From<TextError> for Failure {
    fn from(error: TextError) -> Self {
        Self::input(error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::blaming(error.is_bad_path(), error)
    }
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        Self::blaming(error.is_bad_input(), error)
    }
}

impl From<CampaignError> for Failure {
    fn from(error: CampaignError) -> Self {
        Self::blaming(error.is_bad_input(), error)
    }
}

impl From<ScenarioError> for Failure {
    fn from(error: ScenarioError) -> Self {
        Self::input(error)
    }
}
