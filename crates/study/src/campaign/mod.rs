//! Many runs of one scenario: Monte Carlo campaigns, comparisons and tuning.
//!
//! A run depends on the scenario, the seed, any [`Hook`] and its own number, and on nothing else. So
//! results are the same for any number of threads, any sharding and any pattern of interruptions.

mod compare;
mod curve;
mod dispersion;
mod error;
mod fly;
mod header;
mod hook;
mod journal;
mod merge;
mod results;
mod row;

mod sensitivity;
mod shard;
mod statistics;
mod summary;
pub(crate) mod threads;
mod tune;
mod warnings;

pub use compare::{Comparison, Entry};
pub use curve::{Curve, CurvePoint};
pub use dispersion::replay;
pub use error::CampaignError;
pub use fly::Campaign;
pub use hook::Hook;
pub use journal::JOURNAL;
pub use merge::merge;
pub(crate) use merge::merge_journals;
pub use results::{Envelope, Results};

pub use crate::scenario::{Case, CompareSettings, Dispersion, Parameter, TuneSettings};
pub use sensitivity::{DetectionLimit, FaultTrial, Sensitivity};
pub use shard::Shard;
pub(crate) use statistics::student_975;
pub use statistics::{Distribution, Percentile};
pub use summary::{CampaignSummary, FaultCounts};
pub use tune::{Check, Search, Trial, Tuned};

/// The version of the campaign, comparison and tuning files that this release writes.
pub const FORMAT: u32 = 1;

/// The figure that campaigns are flown for.
pub const DELTA_V: &str = "delta_v_m_s_per_year";
/// The same over the second half of each run.
pub const STEADY_DELTA_V: &str = "steady_delta_v_m_s_per_year";
/// The figure that bounds it.
pub const APOLUNE_ERROR: &str = "apolune_error_km.max";

const MOST_RUNS: u64 = 1_000_000;
