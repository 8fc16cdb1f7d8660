//! Arguments that several commands share.

use std::path::{Path, PathBuf};

use halokeep::study::{Scenario, Study, campaign::Campaign, scenario::Override};

use crate::failure::Failure;

/// A scenario, and changes to it.
#[derive(Debug, clap::Args)]
pub struct ScenarioArgs {
    /// A built-in name (see `scenario list`), a TOML file, or lines of TOML
    #[arg(value_name = "SCENARIO")]
    source: PathBuf,
    /// The seed of every random draw [default: the scenario's]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(i64).range(0..))]
    seed: Option<i64>,
    /// Change a scenario key; the value is TOML, or a bare word
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<Override>,
}

impl ScenarioArgs {
    /// Whether the scenario is to be taken as it stands.
    pub fn is_unchanged(&self) -> bool {
        self.seed.is_none() && self.changes.is_empty()
    }

    /// Adds a change after the user's own.
    pub fn change(&mut self, change: Override) {
        self.changes.push(change);
    }

    pub fn source(&self) -> &Path {
        &self.source
    }

    /// The scenario with the changes, and with `run` if that is given.
    pub fn load(&self, run: Option<i64>) -> Result<Scenario, Failure> {
        let numbers = [("seed", self.seed), ("run", run)]
            .into_iter()
            .filter_map(|(key, number)| Some(Override::new(key, number?)));
        let changes: Vec<Override> = self.changes.iter().cloned().chain(numbers).collect();
        read_scenario(&self.source, &changes)
    }

    /// The scenario and a campaign of it.
    pub fn campaign(&self, runs: u64, threads: &Threads) -> Result<(Scenario, Campaign), Failure> {
        Campaign::check_size(runs, threads.jobs)?;
        let scenario = self.load(Some(0))?;
        Ok((
            scenario.clone(),
            Campaign::new(Study::prepare(scenario)?, runs, threads.jobs)?,
        ))
    }
}

/// Reads what a command takes as its scenario: a built-in name, a file, or lines of TOML.
pub fn read_scenario(source: &Path, changes: &[Override]) -> Result<Scenario, Failure> {
    let is_text = |text: &&str| text.contains('\n') && !source.exists();
    Ok(match source.to_str().filter(is_text) {
        Some(text) => Scenario::parse_with(text, changes)?,
        None => Scenario::load(source, changes)?,
    })
}

#[derive(Debug, clap::Args)]
pub struct Threads {
    /// Threads to use; results do not depend on it [default: every core]
    #[arg(long, value_name = "J", allow_negative_numbers = true)]
    jobs: Option<u64>,
}

/// The folder given or else `runs/NAME{suffix}`, where no scenario's name can lead elsewhere.
pub fn out_folder(given: Option<PathBuf>, scenario: &Scenario, suffix: &str) -> PathBuf {
    let name: String = scenario
        .name
        .chars()
        .take(48)
        .map(|c| {
            if c.is_alphanumeric() || c == '-' {
                c
            } else {
                '_'
            }
        })
        .collect();
    given.unwrap_or_else(|| PathBuf::from("runs").join(name + suffix))
}

/// The last line that a command prints for people.
pub fn report_line(folder: &Path) -> String {
    format!("\nReport: {}\n", folder.join("report.html").display())
}

/// A plot's path.
pub fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    path_ending(text, "svg").ok_or("plots are SVG, so the name must end in .svg")
}

/// A page's path.
pub fn html_path(text: &str) -> Result<PathBuf, &'static str> {
    path_ending(text, "html").ok_or("reports are HTML, so the name must end in .html")
}

/// Insisting on the extension keeps a slip from replacing a data file.
fn path_ending(text: &str, extension: &str) -> Option<PathBuf> {
    let path = PathBuf::from(text);
    path.extension()?
        .eq_ignore_ascii_case(extension)
        .then_some(path)
}
