//! `halokeep budget`.

use std::path::PathBuf;
use std::time::Instant;

use halokeep::formats::files::OutputFolder;
use halokeep::formats::text::parse_number;
use halokeep::report::budget::{allowances, footnote, headlines, page, sources, sources_figure};
use halokeep::study::budget::{Budget, Costs};
use halokeep::study::campaign::{JOURNAL, Shard};
use halokeep::study::scenario::Override;

use super::campaign::{
    digest, note_losses, note_resumed, resume, shard_suffix, timing, with_own_laws,
};
use super::common::{ScenarioArgs, Threads, out_folder, report_line};
use crate::console::{Console, table};
use crate::failure::Failure;

pub const KIND: &str = "budget";
pub const FILES: [&str; 7] = [
    "scenario.toml",
    "summary.json",
    "timing.json",
    "runs.csv",
    JOURNAL,
    "sources.svg",
    "report.html",
];

/// Size the tank: Δv and propellant for the mission, and what each source of error costs
///
/// It flies a campaign, and the same draws again with each source off. Repeat the command to resume it.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  halokeep budget nrho --runs 100
  halokeep budget jwst --runs 400 --years 10 --shard 0/4 --out shards/0")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The runs of each campaign, up to 1000000
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: u64,
    /// The mission's length [default: the scenario's duration]
    #[arg(long, value_name = "Y", value_parser = parse_number, allow_hyphen_values = true)]
    years: Option<f64>,
    #[command(flatten)]
    threads: Threads,
    /// Fly only part I of N, counted from 0, for `merge` to join
    #[arg(long, value_name = "I/N", allow_hyphen_values = true)]
    shard: Option<Shard>,
    /// The folder to write [default: runs/NAME-budget-RUNS-DIGEST]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Discard the runs that the folder already holds
    #[arg(long)]
    restart: bool,
}

pub fn run(mut args: Args, console: &Console) -> Result<(), Failure> {
    let started = Instant::now();
    if let Some(years) = args.years {
        if !(years > 0.0 && years <= 200.0) {
            return Err(Failure::input(format!(
                "--years is {years:?}; it must be above 0 and at most 200"
            )));
        }
        args.scenario
            .change(Override::new("duration.days", 365.25 * years));
    }
    let (scenario, campaign) = args.scenario.campaign(args.runs, &args.threads)?;
    console.forewarn(campaign.study());
    let campaign = with_own_laws(campaign, console);
    let budget = Budget::new(&campaign.shard(args.shard.unwrap_or(Shard::WHOLE)))?;
    let suffix = format!(
        "-budget-{}-{}{}",
        args.runs,
        digest(&scenario.to_toml()?),
        shard_suffix(args.shard)
    );
    let out = out_folder(args.out, &scenario, &suffix);
    let mut folder = OutputFolder::begin(&out, KIND, &FILES)?;

    let earlier = budget
        .parts()
        .iter()
        .map(|(journal, campaign)| resume(campaign, &out.join(journal), args.restart));
    let earlier = earlier.collect::<Result<Vec<_>, _>>()?;
    let missing = note_resumed(&earlier, &out, console);
    let journals: Vec<&str> = budget
        .parts()
        .iter()
        .map(|(journal, _)| journal.as_str())
        .collect();
    folder.keep_all(&journals)?;
    if args.restart {
        // Else an interruption would leave journals of two budgets side by side.
        for (journal, results) in journals.iter().zip(&earlier) {
            results.save(&out.join(journal))?;
        }
    }
    let bar = console.progress(&scenario.name, missing as u64);
    let flown = budget
        .parts()
        .iter()
        .zip(earlier)
        .map(|((journal, campaign), earlier)| {
            campaign.finish(earlier, &out.join(journal), || bar.inc(1))
        });
    let costs = budget.costs(flown.collect::<Result<_, _>>()?)?;
    drop(bar);
    folder.write_json("timing.json", &timing(started, missing))?;
    publish(&costs, folder, console)
}

/// Writes and prints what a budget and a merge have in common.
pub fn publish(costs: &Costs, mut folder: OutputFolder, console: &Console) -> Result<(), Failure> {
    let (summary, results, out) = (costs.summary(), costs.results(), folder.path().to_owned());
    folder.write("scenario.toml", results.scenario())?;
    folder.write_with("runs.csv", |file| results.write_csv(file))?;
    folder.write("sources.svg", sources_figure(&summary).svg())?;
    folder.write("report.html", page(costs, &summary).html())?;
    folder.write_json("summary.json", &summary)?;
    folder.commit()?;
    console.warn(&summary.campaign.warnings);
    console.result(&summary, || {
        let ranked = sources(&summary)
            .into_iter()
            .map(|[name, saving, lost, _]| [name, saving, lost]);
        format!(
            "{}\n\n{}\n{}{}\n\n{}{}",
            summary.campaign.scenario,
            table(headlines(&summary)),
            table(allowances(costs, &summary)),
            footnote(&summary),
            table(ranked),
            report_line(&out)
        )
    })?;
    note_losses(results, &summary.campaign, console)
}
