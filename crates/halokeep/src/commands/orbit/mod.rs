//! `halokeep orbit`.

use crate::{console::Console, failure::Failure};

/// Compute, correct, check and export periodic orbits
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit find --resonance 9:2")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<(), Failure> {
    Err(Failure::computation("`orbit` is not built yet"))
}
