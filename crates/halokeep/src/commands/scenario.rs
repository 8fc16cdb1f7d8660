//! `halokeep scenario`.

use std::path::Path;

use halokeep::formats::text::{self, MIB};
use halokeep::study::{
    Scenario, Study,
    campaign::Campaign,
    scenario::{BUILT_IN, ScenarioError, built_in},
};
use serde_json::json;

use super::common::ScenarioArgs;
use crate::{
    console::{Console, table},
    failure::Failure,
};

/// List, print and check scenarios
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep scenario show halo-6dof > mine.toml")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List the built-in scenarios
    #[command(after_help = "Example:\n  halokeep scenario list")]
    List,
    /// Print a scenario as TOML, to start your own from
    #[command(
        after_help = "Examples:\n  halokeep scenario show halo-6dof > mine.toml\n  halokeep scenario show nrho --resolved"
    )]
    Show {
        #[command(flatten)]
        scenario: ScenarioArgs,
        /// Fill in every default, and leave out the comments (as for a file, or with --set)
        #[arg(long)]
        resolved: bool,
        /// Print the text as it is written, with its comments and any `base`
        #[arg(long = "source", conflicts_with_all = ["resolved", "changes", "seed"])]
        as_written: bool,
    },
    /// Check a scenario, its orbit and its parts, without flying it
    #[command(after_help = "Example:\n  halokeep scenario check mine.toml")]
    Check(ScenarioArgs),
}

fn source_text(name_or_path: &Path) -> Result<String, ScenarioError> {
    match BUILT_IN
        .iter()
        .find(|(name, _)| name_or_path.as_os_str() == *name)
    {
        Some((_, text)) => Ok((*text).to_owned()),
        None => Ok(text::read(name_or_path, MIB)?),
    }
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    match args.action {
        Action::List => {
            let scenarios = BUILT_IN.iter().map(|(_, text)| {
                Scenario::parse(text).map(|found| [found.name, found.description])
            });
            let rows: Vec<[String; 2]> = scenarios.collect::<Result<_, _>>()?;
            let entries: Vec<_> = rows
                .iter()
                .map(|[name, description]| json!({ "name": name, "description": description }))
                .collect();
            console.result(&json!({ "scenarios": entries }), || table(&rows))
        }
        Action::Show {
            scenario: args,
            resolved,
            as_written,
        } => {
            let scenario = args.load(None)?;
            let written = args
                .source()
                .to_str()
                .and_then(built_in)
                .filter(|_| args.is_unchanged() && !resolved);
            let text = match written {
                _ if as_written => source_text(args.source())?,
                Some(text) => text.to_owned(),
                None => scenario.to_toml()?,
            };
            console.result(
                &json!({ "name": scenario.name, "toml": text, "scenario": scenario }),
                || text.clone(),
            )
        }
        Action::Check(args) => {
            let study = Study::prepare(args.load(None)?)?;
            let (name, duration_s) = (study.scenario().name.clone(), study.duration_s());
            let (warnings, requirement) = (study.warnings(), study.requirement().cloned());
            Campaign::new(study, 1, None)?;
            console.warn(&warnings);
            let mut result = json!({ "scenario": name, "valid": true, "duration_s": duration_s, "warnings": warnings });
            let mut text = format!(
                "{name} is valid; a run lasts {duration_s:.1} s ({:.2} days)",
                duration_s / 86_400.0
            );
            if let Some(requirement) = requirement.filter(|it| it.forecast.error_km.is_finite()) {
                let forecast = requirement.forecast;
                text += &format!(
                    "\nThe forecast is {:.3} m/s, with 98 % of runs within {:.1} km",
                    forecast.delta_v_m_s, forecast.error_km
                );
                result["requirement"] = json!(requirement);
            }
            console.result(&result, || text.clone())
        }
    }
}
