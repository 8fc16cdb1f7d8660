//! `halokeep orbit`.

mod check;
mod correct;
mod describe;
mod ephemeris_options;
mod export;
mod exported;
mod failures;
mod family;
mod find;
mod fit;
mod map;
mod options;
mod origin;
mod propagate;
mod trajectory;

use crate::{console::Console, failure::Failure};

/// Compute, check, map and export orbits; propagate a state; fit a flown trajectory
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit find --resonance 9:2")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    Family(family::Args),
    Find(find::Args),
    Correct(correct::Args),
    Check(check::Args),
    Export(Box<export::Args>),
    Map(map::Args),
    Propagate(propagate::Args),
    Fit(fit::Args),
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    match args.action {
        Action::Family(args) => family::run(&args, console),
        Action::Find(args) => find::run(&args, console),
        Action::Correct(args) => correct::run(&args, console),
        Action::Check(args) => check::run(&args, console),
        Action::Export(args) => export::run(&args, console),
        Action::Map(args) => map::run(args, console),
        Action::Propagate(args) => propagate::run(&args, console),
        Action::Fit(args) => fit::run(&args, console),
    }
}
