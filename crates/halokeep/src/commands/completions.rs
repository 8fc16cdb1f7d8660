//! `halokeep completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{cli::Cli, console::Console, failure::Failure};

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep completions bash > halokeep.bash")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "halokeep", &mut script);
    let script = String::from_utf8_lossy(&script);
    let document = serde_json::json!({ "shell": args.shell.to_string(), "script": script });
    console.result(&document, || script.to_string())
}
