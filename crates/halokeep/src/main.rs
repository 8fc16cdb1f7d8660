//! The command line.

use std::process::ExitCode;

fn main() -> ExitCode {
    halokeep::cli::main(std::env::args_os()).into()
}
