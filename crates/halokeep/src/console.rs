//! A command's link with its caller: all that it prints, or hands back to a program.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::{Mutex, PoisonError},
};

use halokeep::study::{Study, campaign::Hook, record::Warning};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::{failure::Failure, printable::printable};

/// What a command would have printed.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// Its document under `--json`.
    pub json: String,
    /// Its tables for people.
    pub text: String,
    /// Its notes and warnings, each as a line of standard error.
    pub remarks: Vec<String>,
}

/// Standard output and standard error, as `--json` and the terminal want them; or else a reply.
#[derive(Debug)]
pub struct Console {
    json: bool,
    kept: Option<Mutex<Reply>>,
    /// The calling program's own laws.
    pub laws: Vec<Hook>,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self {
            json,
            kept: None,
            laws: Vec::new(),
        }
    }

    /// One that prints nothing.
    pub fn keeping(laws: Vec<Hook>) -> Self {
        Self {
            json: true,
            kept: Some(Mutex::default()),
            laws,
        }
    }

    pub fn into_reply(self) -> Reply {
        let kept = self.kept.unwrap_or_default();
        kept.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints the command's one result: `document` under `--json`, otherwise `for_people`.
    pub fn result(
        &self,
        document: &impl Serialize,
        for_people: impl FnOnce() -> String,
    ) -> Result<(), Failure> {
        let json = || serde_json::to_string_pretty(document).map_err(Failure::computation);
        if let Some(kept) = &self.kept {
            let mut reply = kept.lock().unwrap_or_else(PoisonError::into_inner);
            (reply.json, reply.text) = (json()?, printable(&for_people()));
            return Ok(());
        }
        let text = match self.json {
            true => json()?,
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
        self.remark(format!("note: {message}"));
    }

    /// Prints each warning on standard error, with or without `--json`.
    pub fn warn(&self, warnings: &[Warning]) {
        for warning in warnings {
            self.remark(format!("warning: {warning}"));
        }
    }

    fn remark(&self, line: String) {
        let line = printable(&line);
        match &self.kept {
            Some(kept) => (kept.lock().unwrap_or_else(PoisonError::into_inner).remarks).push(line),
            None => drop(writeln!(io::stderr(), "{line}")),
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
        if self.kept.is_some() {
            return ProgressBar::hidden();
        }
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
