//! The tables of the reports, as rows of text for the command line to print.

pub use crate::campaign::comparison::comparison_table;
pub use crate::campaign::sensitivity::{false_alarm_line, sensitivity_table};
pub use crate::campaign::tables::{figures_table, headlines as campaign_headlines, is_score};
pub use crate::campaign::tuning::{tuned_settings, tuning_table};
pub use crate::run::details::details;
pub use crate::run::eclipses::eclipse_counts;
pub use crate::run::figures::{faults, headlines};
