//! One module for each command, with its `Args` and its `run`.

mod bench;
mod completions;
mod orbit;

use crate::{console::Console, failure::Failure};

/// The commands. Each takes its help from its `Args`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Orbit(orbit::Args),
    Bench(bench::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<(), Failure> {
        match self {
            Command::Orbit(args) => orbit::run(args, console),
            Command::Bench(args) => bench::run(args, console),
            Command::Completions(args) => completions::run(args, console),
        }
    }
}
