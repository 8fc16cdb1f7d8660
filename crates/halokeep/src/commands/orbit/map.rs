//! `halokeep orbit map`.

use std::path::PathBuf;

use halokeep::formats::{files::OutputFolder, text::parse_number};
use halokeep::report;
use halokeep::study::map::Sweep;

use crate::commands::common::{ScenarioArgs, out_folder, report_line};
use crate::console::{Console, table};
use crate::failure::Failure;

const FILES: [&str; 5] = [
    "scenario.toml",
    "summary.json",
    "map.csv",
    "map.svg",
    "report.html",
];

/// Fly a scenario along its orbit's family, and plot Δv, perilune, stability and shadows against period
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit map nrho --members 30 --runs 20")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// How many orbits, evenly spread over the family's periods; up to 1000
    #[arg(
        long,
        value_name = "N",
        default_value = "30",
        allow_negative_numbers = true
    )]
    members: usize,
    /// The runs of each
    #[arg(
        long,
        value_name = "N",
        default_value = "20",
        allow_negative_numbers = true
    )]
    runs: u64,
    /// The least period [default: the family's]
    #[arg(long, value_name = "D", value_parser = parse_number, allow_hyphen_values = true)]
    min_days: Option<f64>,
    /// The greatest period [default: the family's]
    #[arg(long, value_name = "D", value_parser = parse_number, allow_hyphen_values = true)]
    max_days: Option<f64>,
    /// Threads to use; results do not depend on it [default: every core]
    #[arg(long, value_name = "J", allow_negative_numbers = true)]
    jobs: Option<u64>,
    /// The folder to write [default: runs/NAME-map]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    let scenario = args.scenario.load(Some(0))?;
    let mut sweep = Sweep::new(args.members, args.runs);
    sweep.period_days = [
        args.min_days.unwrap_or(0.0),
        args.max_days.unwrap_or(f64::INFINITY),
    ];
    sweep.jobs = args.jobs;
    let out = out_folder(args.out, &scenario, "-map");
    let mut folder = OutputFolder::begin(&out, "map", &FILES)?;
    let bar = console.progress(&scenario.name, args.members as u64);
    let map = sweep.fly(&scenario, || bar.inc(1))?;
    drop(bar);

    let text = scenario.to_toml()?;
    folder.write("map.csv", map.csv())?;
    folder.write("map.svg", report::map::figure(&map).svg())?;
    folder.write("report.html", report::map::page(&map, &text).html())?;
    folder.write("scenario.toml", text)?;
    folder.write_json("summary.json", &map)?;
    folder.commit()?;
    console.warn(&map.warnings);
    console.result(&map, || {
        let members = table(report::map::rows(&map));
        format!(
            "{}: {}\n\n{members}{}",
            map.scenario,
            map.family,
            report_line(&out)
        )
    })
}
