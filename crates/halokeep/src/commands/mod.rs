//! One module for each command, with its `Args` and its `run`.

mod bench;
mod budget;
mod calibrate;
mod campaign;
mod common;
mod compare;
mod completions;
mod merge;
mod orbit;
mod run;
mod scenario;
mod sensitivity;
mod tune;

pub use common::read_scenario;

use crate::{console::Console, failure::Failure};

/// The commands. Each takes its help from its `Args`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Orbit(orbit::Args),
    Scenario(scenario::Args),
    Run(run::Args),
    Campaign(campaign::Args),
    Budget(budget::Args),
    Merge(merge::Args),
    Compare(compare::Args),
    Tune(tune::Args),
    Sensitivity(sensitivity::Args),
    Bench(bench::Args),
    Calibrate(calibrate::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<(), Failure> {
        match self {
            Command::Orbit(args) => orbit::run(args, console),
            Command::Scenario(args) => scenario::run(args, console),
            Command::Run(args) => run::run(args, console),
            Command::Campaign(args) => campaign::run(args, console),
            Command::Budget(args) => budget::run(args, console),
            Command::Merge(args) => merge::run(args, console),
            Command::Compare(args) => compare::run(args, console),
            Command::Tune(args) => tune::run(args, console),
            Command::Sensitivity(args) => sensitivity::run(args, console),
            Command::Bench(args) => bench::run(args, console),
            Command::Calibrate(args) => calibrate::run(args, console),
            Command::Completions(args) => completions::run(args, console),
        }
    }
}
