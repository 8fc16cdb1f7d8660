//! `halokeep merge`.

use std::path::PathBuf;

use halokeep::{
    formats::files::OutputFolder,
    study::campaign::{JOURNAL, merge},
};

use super::campaign::{FILES, publish};
use crate::{console::Console, failure::Failure};

/// Join the shards of a campaign into what one machine would have written
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  halokeep merge shards/0 shards/1 shards/2 shards/3 --out runs/whole"
)]
pub struct Args {
    /// The folder of every shard, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace another campaign that the folder already holds
    #[arg(long)]
    replace: bool,
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    let results = merge(&args.shards)?;
    let mut folder = OutputFolder::begin(&args.out, "campaign", &FILES)?;
    let is_same = || {
        merge(&[&args.out]).is_ok_and(|held| {
            held.summary() == results.summary() && held.scenario() == results.scenario()
        })
    };
    if args.out.join(JOURNAL).exists() && !args.replace && !is_same() {
        let out = args.out.display();
        return Err(Failure::input(format!(
            "{out} holds a shard or another campaign; give another --out, or --replace to discard it"
        )));
    }
    folder.write_with(JOURNAL, |file| results.write_journal(file))?;
    publish(&results, folder, console)
}
