//! A Δv and propellant budget: one campaign, and then the same draws with each source of error off in turn.

mod allowance;
mod sources;
mod summary;

use std::path::Path;

pub use allowance::{Allowance, Level};
pub use summary::{BudgetSummary, SourceCost};

use crate::campaign::{Campaign, CampaignError, JOURNAL, Results, merge_journals};
use crate::scenario::{ControllerKind, ScenarioError, VehicleSettings};
use crate::{Scenario, StudyError};

/// The campaigns of a budget.
#[derive(Clone, Debug)]
pub struct Budget {
    parts: Vec<(String, Campaign)>,
}

impl Budget {
    /// The budget of a campaign, or of one shard of it.
    ///
    /// Ideal thrusters get a specific impulse of 220 s, if the scenario states none.
    pub fn new(campaign: &Campaign) -> Result<Self, CampaignError> {
        let mut scenario = campaign.study().scenario().clone();
        let has_law = scenario.controller.kind != ControllerKind::None || campaign.has_hooks();
        if scenario.orbit.is_none() || !has_law {
            let problem = "a budget needs an [orbit] to keep, and a law that keeps it";
            return Err(CampaignError::Request(problem.into()));
        }
        if scenario.specific_impulse_s().is_none() {
            scenario.vehicle.specific_impulse_s = Some(VehicleSettings::USUAL_SPECIFIC_IMPULSE_S);
        }
        let mut parts = vec![(JOURNAL.to_owned(), campaign.of(scenario.clone())?)];
        for (source, without) in sources::of(&scenario) {
            let campaign = campaign.of(without).map_err(|error| match error {
                CampaignError::Study(StudyError::Scenario(cause)) => {
                    let origin = format!("with the source `{}` off", source.name);
                    ScenarioError::In {
                        origin,
                        cause: Box::new(cause),
                    }
                    .into()
                }
                other => other,
            })?;
            parts.push((source.journal(), campaign));
        }
        Ok(Self { parts })
    }

    /// Each campaign with the name of its journal: first the whole scenario's, and then one for each source.
    pub fn parts(&self) -> &[(String, Campaign)] {
        &self.parts
    }

    /// Flies them all, in memory. `progress` is called as each run ends.
    pub fn fly(&self, progress: impl Fn() + Sync) -> Result<Costs, CampaignError> {
        let results = self
            .parts
            .iter()
            .map(|(_, campaign)| campaign.fly(&progress));
        self.costs(results.collect::<Result<_, _>>()?)
    }

    /// The costs, from the results of its [`parts`](Self::parts) in their order.
    pub fn costs(&self, results: Vec<Results>) -> Result<Costs, CampaignError> {
        if results.len() != self.parts.len() {
            let problem = format!(
                "this budget has {} campaigns, not {}",
                self.parts.len(),
                results.len()
            );
            return Err(CampaignError::Request(problem));
        }
        Ok(Costs {
            scenario: self.parts[0].1.study().scenario().clone(),
            parts: self
                .parts
                .iter()
                .map(|(journal, _)| journal.clone())
                .zip(results)
                .collect(),
        })
    }
}

/// The runs of a budget.
#[derive(Clone, Debug)]
pub struct Costs {
    scenario: Scenario,
    parts: Vec<(String, Results)>,
}

impl Costs {
    /// The whole budget, from the folders of all its shards.
    pub fn merge(folders: &[impl AsRef<Path>]) -> Result<Self, CampaignError> {
        let whole = merge_journals(folders, JOURNAL)?;
        let scenario = Scenario::parse(whole.scenario())?;
        let mut parts = vec![(JOURNAL.to_owned(), whole)];
        for (source, without) in sources::of(&scenario) {
            let (journal, runs) = (source.journal(), parts[0].1.flown());
            let results = merge_journals(folders, &journal)?;
            if Scenario::parse(results.scenario())? != without || results.flown() != runs {
                let problem = format!(
                    "{journal} is not of the same budget as {JOURNAL}; repeat each shard's command"
                );
                return Err(CampaignError::Request(problem));
            }
            parts.push((journal, results));
        }
        Ok(Self { scenario, parts })
    }

    /// The runs of the whole scenario.
    pub fn results(&self) -> &Results {
        &self.parts[0].1
    }

    /// Those of every campaign, each with the name of its journal.
    pub fn parts(&self) -> &[(String, Results)] {
        &self.parts
    }

    /// The figures.
    pub fn summary(&self) -> BudgetSummary {
        let sources = sources::of(&self.scenario).map(|(source, _)| source);
        BudgetSummary::new(
            &self.scenario,
            self.results(),
            sources.zip(self.parts[1..].iter().map(|part| &part.1)),
        )
    }
}
