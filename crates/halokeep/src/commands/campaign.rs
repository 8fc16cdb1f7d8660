//! `halokeep campaign`.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use halokeep::{
    formats::files::OutputFolder,
    report::campaign::page,
    report::terminal::{campaign_headlines, figures_table, is_score},
    study::campaign::{Campaign, CampaignSummary, FORMAT, JOURNAL, Results, Shard},
};

use super::common::{ScenarioArgs, Threads, out_folder, report_line};
use crate::{
    console::{Console, table},
    failure::Failure,
};

pub const FILES: [&str; 6] = [
    "scenario.toml",
    "summary.json",
    "timing.json",
    "runs.csv",
    JOURNAL,
    "report.html",
];

/// Fly many runs of a scenario, each with its own random draws
///
/// Repeat the command to resume it after an interruption.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  halokeep campaign nrho --runs 100
  halokeep campaign nrho --runs 1000 --shard 0/4 --out shards/0")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The runs of the whole campaign, up to 1000000
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: u64,
    #[command(flatten)]
    threads: Threads,
    /// Fly only part I of N, counted from 0, for `merge` to join
    #[arg(long, value_name = "I/N", allow_hyphen_values = true)]
    shard: Option<Shard>,
    /// The folder to write [default: runs/NAME-RUNS-DIGEST]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Discard the runs that the folder already holds
    #[arg(long)]
    restart: bool,
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    let started = Instant::now();
    let (scenario, campaign) = args.scenario.campaign(args.runs, &args.threads)?;
    console.forewarn(campaign.study());
    let campaign = with_own_laws(campaign, console).shard(args.shard.unwrap_or(Shard::WHOLE));
    let part = shard_suffix(args.shard);
    let out = match args.out {
        Some(given) => given,
        None => {
            let stem = out_folder(None, &scenario, &format!("-{}-", args.runs));
            default_folder(&campaign, &stem, &digest(&scenario.to_toml()?), &part)
        }
    };
    let mut folder = OutputFolder::begin(&out, "campaign", &FILES)?;
    let earlier = resume(&campaign, &out.join(JOURNAL), args.restart)?;
    let missing = note_resumed(std::slice::from_ref(&earlier), &out, console);
    let bar = console.progress(&scenario.name, missing as u64);
    let results = campaign.finish(earlier, &folder.keep(JOURNAL)?, || bar.inc(1))?;
    drop(bar);
    folder.write_json("timing.json", &timing(started, missing))?;
    publish(&results, folder, console)
}

/// The campaign, flown by the calling program's law if it has one.
pub fn with_own_laws(campaign: Campaign, console: &Console) -> Campaign {
    console.laws.iter().cloned().fold(campaign, Campaign::hook)
}

/// The runs that a journal already holds, unless they are to be discarded.
pub fn resume(campaign: &Campaign, journal: &Path, restart: bool) -> Result<Results, Failure> {
    if restart {
        return Ok(campaign.start()?);
    }
    campaign.resume(journal).map_err(|error| {
        Failure::input(format!(
            "{error}; give another --out, or --restart to discard its runs"
        ))
    })
}

/// Says how many runs the folder already holds, if any, and returns the number left to fly.
pub fn note_resumed(earlier: &[Results], out: &Path, console: &Console) -> usize {
    let resumed: usize = earlier.iter().map(Results::flown).sum();
    let missing = earlier.iter().map(|results| results.missing().len()).sum();
    if resumed > 0 {
        console.note(format!(
            "{} already holds {resumed} runs; flying the other {missing}",
            out.display()
        ));
    }
    missing
}

/// The contents of `timing.json`.
pub fn timing(started: Instant, runs_flown: usize) -> serde_json::Value {
    serde_json::json!({ "format": FORMAT, "wall_s": started.elapsed().as_secs_f64(), "runs_flown": runs_flown })
}

pub fn shard_suffix(shard: Option<Shard>) -> String {
    shard.map_or_else(String::new, |shard| format!("-{shard}").replace('/', "of"))
}

/// Writes and prints what a campaign and a merge have in common.
pub fn publish(
    results: &Results,
    mut folder: OutputFolder,
    console: &Console,
) -> Result<(), Failure> {
    let (summary, out) = (results.summary(), folder.path().to_owned());
    folder.write("scenario.toml", results.scenario())?;
    folder.write_with("runs.csv", |file| results.write_csv(file))?;
    folder.write("report.html", page(results).html())?;
    folder.write_json("summary.json", &summary)?;
    folder.commit()?;
    console.warn(&summary.warnings);
    console.result(&summary, || {
        let scores = figures_table(&summary, is_score);
        let scores = if scores.len() > 1 {
            format!("\n{}", table(scores))
        } else {
            String::new()
        };
        format!(
            "{}\n\n{}{scores}{}",
            summary.scenario,
            table(campaign_headlines(&summary)),
            report_line(&out)
        )
    })?;
    note_losses(results, &summary, console)
}

/// Names the first run that did not complete, and fails if none could be computed.
pub fn note_losses(
    results: &Results,
    summary: &CampaignSummary,
    console: &Console,
) -> Result<(), Failure> {
    match results.losses().next() {
        Some((run, reason)) if summary.failed == summary.runs => Err(Failure::computation(
            format!("every run failed; run {run}: {reason}"),
        )),
        Some((run, reason)) => {
            console.note(format!(
                "the first run not to complete was run {run}: {reason}"
            ));
            Ok(())
        }
        None => Ok(()),
    }
}

/// The folder named by the digest, unless only another holds this campaign: each release's new keys change the digest.
fn default_folder(campaign: &Campaign, stem: &Path, digest: &str, part: &str) -> PathBuf {
    let own = PathBuf::from(format!("{}{digest}{part}", stem.display()));
    let is_sibling = |path: &PathBuf| {
        let (path, stem) = (path.to_string_lossy(), stem.to_string_lossy());
        path.strip_prefix(&*stem)
            .and_then(|rest| rest.get(digest.len()..))
            == Some(part)
    };
    let holds_it = |path: &PathBuf| {
        let held = campaign.resume(&path.join(JOURNAL));
        held.is_ok_and(|held| held.flown() > 0)
    };
    let parent = stem.parent().filter(|_| !own.exists());
    let entries = parent
        .into_iter()
        .flat_map(Path::read_dir)
        .flatten()
        .flatten();
    let earlier = entries
        .map(|entry| entry.path())
        .filter(is_sibling)
        .filter(holds_it)
        .min();
    earlier.unwrap_or(own)
}

/// Six characters that tell one scenario's folder from another's.
pub fn digest(text: &str) -> String {
    format!(
        "{:06x}",
        text.bytes()
            .fold(0, |sum, byte| (sum * 257 + u64::from(byte)) % 16_777_213)
    )
}
