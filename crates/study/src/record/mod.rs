//! What a run leaves behind: its summary, its rows and events, and how to plot them.

mod alarms;
mod causes;
mod doubts;
mod eclipses;
mod probe;
pub(crate) mod probes;
mod recorder;
mod sink;
mod slews;
mod steady;
mod summary;
mod trajectory;
mod transition;
mod warning;

use halokeep_bus::{EventKind, Monitor};
use halokeep_mpc::SolveLog;
use halokeep_plant::ImpulseKind;
use nalgebra::Vector3;

pub use eclipses::DatedEclipse;
pub use probe::{Panel, Probe, Series, Style, View, axis_columns};
pub(crate) use recorder::Recorder;
pub use sink::{CsvSink, Sink};
pub use summary::*;
pub use warning::Warning;

/// One run's results. Its size is bounded, however long the run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// The headline figures.
    pub summary: Summary,
    /// The names of the columns of `trajectory.csv`.
    pub columns: Vec<String>,
    /// Its rows: all of them, or an even sample of at most 8,192 and the last. NaN marks a missing value.
    pub rows: Vec<Vec<f64>>,
    /// The first 20,000 events.
    pub events: Vec<LoggedEvent>,
    /// The first 20,000 velocity jumps.
    pub impulses: Vec<LoggedImpulse>,
    /// The time and position error of each apolune passed.
    pub apolune_errors_km: Vec<(f64, f64)>,
    /// The plots that suit this run.
    pub panels: Vec<Panel>,
    /// The solver's record, with wall-clock times.
    pub solves: Option<SolveLog>,
    /// The wall-clock time of the loop.
    pub wall_s: f64,
}

impl Record {
    /// One column of [`rows`](Self::rows).
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(|row| row[index]).collect())
    }
}

/// A row of `events.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoggedEvent {
    /// When it happened.
    pub t_s: f64,
    /// Its kind.
    pub kind: EventKind,
    /// The part, a few words and any number.
    pub detail: String,
    /// The monitor behind a detection or an isolation.
    pub monitor: Option<Monitor>,
}

/// A row of `impulses.csv`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoggedImpulse {
    /// When it happened.
    pub t_s: f64,
    /// Its cause.
    pub kind: ImpulseKind,
    /// The jump in the true velocity, in synodic axes.
    pub delta_v_m_s: Vector3<f64>,
}
