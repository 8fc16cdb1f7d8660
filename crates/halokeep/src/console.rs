//! Everything that a command prints.

use std::{
    fmt::Display,
    io::{self, Write},
};

use halokeep::study::{Study, record::Warning};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{failure::Failure, printable::printable};

/// Standard output and standard error, as `--json` and the terminal want them.
#[derive(Debug)]
pub struct Console {
    json: bool,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self { json }
    }

    /// Prints the command's one result: `document` under `--json`, otherwise `for_people`.
    pub fn result(
        &self,
        document: &impl Serialize,
        for_people: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        let text = match self.json {
            true => serde_json::to_string_pretty(document).map_err(Failure::computation)?,
            false => printable(&for_people()),
        };
        let mut out = io::stdout().lock();
        match writeln!(out, "{}", text.trim_end()).and_then(|()| out.flush()) {
            // A reader such as `head` that has seen enough is no failure.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::computation(
                format!("cannot write to standard output: {error}"),
            )),
            _ => Ok(()),
        }
    }

    /// Prints a remark on standard error.
    pub fn note(&self, message: impl Display) {
        let _ = writeln!(io::stderr(), "note: {}", printable(&message.to_string()));
    }

    /// Prints each warning on standard error, with or without `--json`.
    pub fn warn(&self, warnings: &[Warning]) {
        for warning in warnings {
            let _ = writeln!(io::stderr(), "warning: {}", printable(&warning.to_string()));
        }
    }

    /// A bound that will not hold is worth knowing of before a long flight.
    pub fn forewarn(&self, study: &Study) {
        if let Some(problem) = study.shortfall() {
            self.note(format!("controller.max_error_km: {problem}"));
        }
    }

    /// A bar of `steps` steps on standard error, drawn only on a terminal and cleared when dropped.
    pub fn progress(&self, label: &str, steps: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(steps)
            .with_style(style)
            .with_message(printable(label))
            .with_finish(ProgressFinish::AndClear)
    }
}

/// Rows of cells as aligned columns, one row a line.
pub fn table<Cell: AsRef<str>>(rows: impl IntoIterator<Item = impl AsRef<[Cell]>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.as_ref().get(column));
        cells
            .map(|cell| cell.as_ref().chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(|row| row.as_ref().len()).max().unwrap_or(0))
        .map(width)
        .collect();
    let line = |row: &[Cell]| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{:width$}  ", cell.as_ref()));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(|row| line(row.as_ref())).collect()
}
