//! `halokeep bench`.

use crate::{console::Console, failure::Failure};

/// Time the solvers on the controller's own problems
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep bench --horizons 8,16,32")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Result<(), Failure> {
    Err(Failure::computation("`bench` is not built yet"))
}
