//! `halokeep compare`.

use std::path::PathBuf;

use halokeep::{
    formats::files::OutputFolder,
    report::campaign::{comparison_figure, comparison_page, matched_table},
    report::terminal::comparison_table,
    study::{campaign::Case, scenario::Override},
};

use super::common::{ScenarioArgs, Threads, out_folder, report_line};
use crate::{
    console::{Console, table},
    failure::Failure,
};

const FILES: [&str; 5] = [
    "scenario.toml",
    "summary.json",
    "runs.csv",
    "compare.svg",
    "report.html",
];

/// Fly every station-keeping law on the same random draws
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  halokeep compare nrho --runs 100
  halokeep compare nrho --runs 100 --max-error-km 100
  halokeep compare halo --runs 20 --controllers mpc,lqr")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The runs for each law
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    runs: u64,
    /// Only these laws, or these cases of the scenario's `compare` section
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    controllers: Vec<String>,
    /// Tune every law to this bound, and draw its Δv against its error [default: the scenario's controller.max_error_km]
    #[arg(long, value_name = "KM", allow_negative_numbers = true)]
    max_error_km: Option<f64>,
    #[command(flatten)]
    threads: Threads,
    /// The folder to write [default: runs/NAME-compare]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(mut args: Args, console: &Console) -> Result<(), Failure> {
    if let Some(bound_km) = args.max_error_km {
        args.scenario
            .change(Override::new("controller.max_error_km", bound_km));
    }
    let (scenario, campaign) = args.scenario.campaign(args.runs, &args.threads)?;
    let (out, resolved) = (
        out_folder(args.out, &scenario, "-compare"),
        scenario.to_toml()?,
    );
    let mut folder = OutputFolder::begin(&out, "compare", &FILES)?;
    let cases = Case::of(&scenario, &args.controllers);
    let campaigns = cases.len() * (1 + campaign.bound_factors().len());
    let bar = console.progress(&scenario.name, args.runs * campaigns as u64);
    let comparison = campaign.compare_with(&cases, &console.laws, || bar.inc(1))?;
    drop(bar);
    folder.write("scenario.toml", &resolved)?;
    folder.write_with("runs.csv", |file| comparison.write_csv(file))?;
    folder.write("compare.svg", comparison_figure(&comparison).svg())?;
    folder.write(
        "report.html",
        comparison_page(&comparison, &resolved).html(),
    )?;
    folder.write_json("summary.json", &comparison)?;
    folder.commit()?;
    for entry in comparison
        .controllers
        .iter()
        .filter(|entry| entry.summary.failed > 0)
    {
        console.note(format!(
            "{} runs of {} could not be computed; runs.csv says why",
            entry.summary.failed, entry.name
        ));
    }
    console.warn(&comparison.warnings());
    console.result(&comparison, || {
        let matched = matched_table(&comparison).map(|rows| format!("\n{}", table(rows)));
        table(comparison_table(&comparison)) + &matched.unwrap_or_default() + &report_line(&out)
    })
}
