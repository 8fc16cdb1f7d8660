//! Searching a controller's settings for the least Δv within an error bound.

mod objective;
mod space;

pub use objective::Trial;

use std::{
    cell::RefCell,
    io::{self, Write},
};

use halokeep_formats::text::csv_text;
use serde::Serialize;

use super::{Campaign, CampaignError, CampaignSummary, FORMAT, TuneSettings, error::check_count};
use crate::scenario::check::range;
use crate::{Scenario, StudyError};
use objective::Objective;
use space::Edge;

/// How to search, and how to check the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The bound, and the settings to vary.
    pub settings: TuneSettings,
    /// The most campaigns to fly in the search.
    pub trials: u64,
    /// The fraction of the bound that the search keeps in hand, since fresh runs will have a worse worst case.
    pub margin: f64,
    /// The runs of the check.
    pub check_runs: u64,
    /// The seed of the check; by default, the next after the search's.
    pub check_seed: Option<u64>,
}

impl Search {
    /// 60 trials with a margin of a tenth, checked on 100 runs.
    pub fn new(settings: TuneSettings) -> Self {
        Self {
            settings,
            trials: 60,
            margin: 0.1,
            check_runs: 100,
            check_seed: None,
        }
    }
}

/// A scenario flown on the fresh seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether it lost none and kept to the bound.
    pub within_bound: bool,
    /// Its figures.
    #[serde(flatten)]
    pub summary: CampaignSummary,
}

/// A search's `summary.json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tuned {
    /// The format's version.
    pub format: u32,
    /// The bound on the apolune error.
    pub max_error_km: f64,
    /// The settings varied.
    pub keys: Vec<String>,
    /// The cheapest feasible trial or, if there is none, the one of least cost.
    pub best: Trial,
    /// The scenario as it was, on the fresh seed.
    pub before: Check,
    /// The scenario with the best values, on the same.
    pub after: Check,
    /// Every trial, in order.
    #[serde(skip)]
    pub trials: Vec<Trial>,
    /// The scenario with the best values.
    #[serde(skip)]
    pub scenario: Scenario,
}

impl Campaign {
    /// Searches by Nelder and Mead's method, flying this campaign for each trial, so that every
    /// trial meets the same draws. `progress` is called as each run ends.
    pub fn tune(
        &self,
        search: &Search,
        progress: impl Fn() + Sync,
    ) -> Result<Tuned, CampaignError> {
        let scenario = self.study.scenario();
        let (edges, max_error_km) = search.prepare(scenario)?;
        let seed = search
            .check_seed
            .unwrap_or((scenario.seed + 1) & i64::MAX.unsigned_abs());
        if seed == scenario.seed {
            return Err(CampaignError::Request(format!(
                "the check needs a fresh seed, but {seed} is also the search's"
            )));
        }
        let fresh = |scenario: &Scenario| {
            self.vary(
                Scenario {
                    seed,
                    ..scenario.clone()
                },
                search.check_runs,
            )
        };
        let before = fresh(scenario)?;

        let trials = RefCell::default();
        let aim_km = (1.0 - search.margin) * max_error_km;
        let objective = Objective {
            campaign: self,
            edges: &edges,
            aim_km,
            budget: search.trials as usize,
            trials: &trials,
            progress: &progress,
        };
        let best = objective
            .minimise()
            .map_err(|error| StudyError::Failed(format!("the search failed: {error}")))?;
        let tuned = objective.scenario(&best.values)?;
        let check = |campaign: Self| {
            let summary = campaign.fly(&progress)?.summary();
            let within_bound = summary.lost == 0
                && summary
                    .apolune_error_km
                    .as_ref()
                    .is_some_and(|error| error.max <= max_error_km);
            Ok::<_, CampaignError>(Check {
                within_bound,
                summary,
            })
        };
        Ok(Tuned {
            format: FORMAT,
            max_error_km,
            keys: edges.iter().map(|edge| edge.key.clone()).collect(),
            best,
            before: check(before)?,
            after: check(fresh(&tuned)?)?,
            trials: trials.take(),
            scenario: tuned,
        })
    }
}

impl Search {
    fn prepare(&self, scenario: &Scenario) -> Result<(Vec<Edge>, f64), CampaignError> {
        let refuse = |problem: &str| Err(CampaignError::Request(problem.into()));
        self.settings.validate()?;
        check_count("trials", self.trials, 10_000)?;
        range("margin", self.margin, 0.0..=0.9)?;
        if scenario.orbit.is_none() {
            return refuse("this scenario has no [orbit] to keep, so there is no Δv to tune for");
        }
        let law = scenario.controller.kind.name();
        let parameters = self
            .settings
            .parameters
            .iter()
            .filter(|parameter| parameter.controller.as_ref().is_none_or(|name| name == law));
        let edges: Vec<Edge> = parameters
            .map(|parameter| Edge::new(scenario, parameter))
            .collect::<Result<_, _>>()?;
        let is_replaced = |edge: &Edge| edge.key.starts_with("controller.fuel.");
        if scenario.controller.max_error_km.is_some() && edges.iter().any(is_replaced) {
            return refuse(
                "controller.max_error_km already sets the weights of controller.fuel; leave it out to search them",
            );
        }
        match self
            .settings
            .max_error_km
            .or(scenario.controller.max_error_km)
        {
            _ if edges.is_empty() => refuse(
                "there is nothing to tune; give --vary KEY=LOW:HIGH, or tune.parameters in the scenario",
            ),
            None => refuse(
                "there is no error bound; give --max-error-km, or tune.max_error_km in the scenario",
            ),
            Some(bound_km) => Ok((edges, bound_km)),
        }
    }
}

impl Tuned {
    /// Writes `trials.csv`.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let keys: Vec<String> = self.keys.iter().map(|key| csv_text(key)).collect();
        writeln!(
            out,
            "trial,{},delta_v_m_s_per_year,apolune_error_km,lost,feasible",
            keys.join(",")
        )?;
        for (index, trial) in self.trials.iter().enumerate() {
            let numbers = trial
                .values
                .iter()
                .copied()
                .map(Some)
                .chain([trial.delta_v_m_s_per_year, trial.apolune_error_km]);
            let cells: Vec<String> = numbers
                .map(|number| number.map_or_else(String::new, |number| format!("{number:?}")))
                .collect();
            writeln!(
                out,
                "{index},{},{},{}",
                cells.join(","),
                trial.lost,
                trial.feasible
            )?;
        }
        Ok(())
    }
}
