//! The command line, as the `halokeep` program and the Python package call it.

use std::ffi::OsString;

use clap::Parser;
use halokeep_study::campaign::Hook;

use crate::commands;
pub use crate::commands::read_scenario;
use crate::console::Console;
pub use crate::console::Reply;
pub use crate::failure::Failure;

/// Keep a spacecraft on a halo orbit: orbit families, convex MPC and closed-loop studies.
#[derive(Debug, Parser)]
#[command(
    name = "halokeep",
    version,
    after_help = "\
Examples:
  halokeep orbit find --resonance 9:2
  halokeep run halo-6dof

Exit status: 0 done, 1 the computation failed, 2 bad input."
)]
pub(crate) struct Cli {
    /// Print one JSON document instead of a table
    #[arg(long, global = true, display_order = 900)]
    json: bool,
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs a command and prints its result. Gives the exit status. The first argument is the program's name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Cli::try_parse_from(arguments) {
        Ok(cli) => (cli.command.run(&Console::new(cli.json))).map_or_else(Failure::report, |()| 0),
        Err(error) => {
            // With the stream closed, the status alone must tell.
            let _ = error.print();
            2 * u8::from(error.use_stderr())
        }
    }
}

/// Runs a command and prints nothing. `laws` fly in place of the scenario's own, or in a comparison beside the others.
pub fn call(arguments: Vec<OsString>, laws: Vec<Hook>) -> Result<Reply, Failure> {
    let cli = Cli::try_parse_from(["halokeep".into()].into_iter().chain(arguments));
    let cli = cli.map_err(|error| {
        let text = error.to_string();
        let is_advice = |line: &&str| line.starts_with("Usage:") || line.starts_with("For more");
        let lines = Vec::from_iter(text.lines().take_while(|line| !is_advice(line)));
        Failure::input(lines.join("\n").trim_start_matches("error: ").trim_end())
    })?;
    let console = Console::keeping(laws);
    cli.command.run(&console)?;
    Ok(console.into_reply())
}
