use std::{fmt, str::FromStr};

use halokeep_formats::text::excerpt;
use serde::{Deserialize, Serialize};

/// One of several equal parts of a campaign, written `I/N`: every `N`th run, starting at run `I`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    /// The whole campaign.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
    const MOST: u64 = 100_000;

    /// Its runs, in a campaign of `runs`.
    pub(super) fn runs(self, runs: u64) -> impl Iterator<Item = u64> + Send {
        (self.index..runs).step_by(self.count as usize)
    }

    /// The place of `run` among its runs, if it is one of them.
    pub(super) fn place(self, run: u64) -> Option<usize> {
        (run % self.count == self.index).then_some((run / self.count) as usize)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
        match parts {
            Some((index, count)) if index < count && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "`{}` is not a shard; write I/N, with I from 0 to N − 1 and N at most {}",
                excerpt(text),
                Self::MOST
            )),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
