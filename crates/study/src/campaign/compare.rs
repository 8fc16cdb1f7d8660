//! Several controllers on the same random draws.

use std::io::{self, Write};

use halokeep_formats::text::excerpt;
use serde::Serialize;
use toml::{Table, Value};

use super::{
    Campaign, CampaignError, CampaignSummary, Case, Curve, CurvePoint, Distribution, FORMAT, Hook,
    Results, dispersion::look_up, error::check_count, results,
};
use crate::record::Warning;
use crate::scenario::sections::campaign::{MOST_CASES, variable};
use crate::scenario::{ControllerKind, ControllerSettings, Override, ScenarioError};
use crate::{Scenario, Study};

const BOUND_FACTORS: [f64; 4] = [0.5, 0.7, 1.4, 2.0];

/// A comparison's `summary.json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The format's version.
    pub format: u32,
    /// The runs of all cases that carry a warning.
    pub warned: usize,
    /// The bound to which every law was tuned, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_error_km: Option<f64>,
    /// One entry for each case, in order.
    pub controllers: Vec<Entry>,
}

/// One case's campaign.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The case's name.
    pub name: String,
    /// Its figures.
    #[serde(flatten)]
    pub summary: CampaignSummary,
    /// Its yearly Δv less the first case's, run by run, where both completed. The shared draws
    /// make this interval much narrower than those of the two means.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extra_delta_v_m_s_per_year: Option<Distribution>,
    /// Its Δv against its error, if there is a bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve: Option<Curve>,
    /// Its runs.
    #[serde(skip)]
    pub results: Results,
}

impl Case {
    /// The built-in law whose `controller.kind` is `name`, with the scenario's settings for it.
    pub fn law(name: &str) -> Self {
        Self {
            name: name.into(),
            set: Table::from_iter([("controller.kind".into(), name.into())]),
        }
    }

    /// The scenario's `[compare]` cases or, if it has none, one for each law. With `names`, those
    /// only; a name that is not a case is taken as a `controller.kind`.
    pub fn of(scenario: &Scenario, names: &[String]) -> Vec<Self> {
        let listed = scenario
            .compare
            .as_ref()
            .map_or(&[][..], |compare| &compare.cases);
        let named = |name: &str| {
            listed
                .iter()
                .find(|case| case.name == name)
                .cloned()
                .unwrap_or_else(|| Self::law(name))
        };
        match (names, listed) {
            ([], []) => ControllerKind::LAWS
                .iter()
                .map(|law| named(law.name()))
                .collect(),
            ([], _) => listed.to_vec(),
            _ => names.iter().map(|name| named(name.trim())).collect(),
        }
    }
}

impl Campaign {
    /// Flies this campaign once for each case. `progress` is called as each run ends.
    ///
    /// With `controller.max_error_km`, every law whose case gives it no weights is tuned to that bound on draws of its
    /// own, and flown again at each of [`bound_factors`](Self::bound_factors).
    pub fn compare(
        &self,
        cases: &[Case],
        progress: impl Fn() + Sync,
    ) -> Result<Comparison, CampaignError> {
        self.compare_with(cases, &[], progress)
    }

    /// As [`compare`](Self::compare), with a further entry for each of the user's `own` hooks: the
    /// scenario as it stands, changed by that hook, and under its name.
    pub fn compare_with(
        &self,
        cases: &[Case],
        own: &[Hook],
        progress: impl Fn() + Sync,
    ) -> Result<Comparison, CampaignError> {
        let scenario = self.study.scenario();
        if scenario.orbit.is_none() && scenario.compare.is_none() && own.is_empty() {
            return Err(CampaignError::Request(
                "this scenario has no [orbit] to keep, so every law would fly alike; list what to compare in compare.cases".into(),
            ));
        }
        let names = cases.iter().map(|case| case.name.as_str());
        let names: Vec<_> = names.chain(own.iter().map(Hook::name)).collect();
        check_count("cases", names.len() as u64, MOST_CASES as u64)?;
        if let Some(at) = (cases.len()..names.len()).find(|&at| names[..at].contains(&names[at])) {
            return Err(CampaignError::Request(format!(
                "two cases are called `{}`; give the hook another name",
                excerpt(names[at])
            )));
        }
        let hooked = |hook: &Hook| Ok(self.vary(scenario.clone(), self.runs)?.hook(hook.clone()));
        // Prepare all first, so that a mistake in the last case costs no flying.
        let mut campaigns: Vec<Self> = cases
            .iter()
            .map(|case| self.of_case(case, 1.0))
            .chain(own.iter().map(hooked))
            .collect::<Result<_, _>>()?;
        excuse_shared_keys(&mut campaigns, &self.study);
        let mut controllers: Vec<Entry> = Vec::new();
        let max_error_km = scenario.controller.max_error_km;
        for (at, (name, campaign)) in names.into_iter().zip(campaigns).enumerate() {
            let results = campaign.fly(&progress)?;
            let first = controllers.first().and_then(|first| first.curve.as_ref());
            let curve = max_error_km.map(|bound_km| {
                let points = self.curve_points(cases.get(at), (&campaign, &results), &progress)?;
                Ok::<_, CampaignError>(Curve::new(points, bound_km, first))
            });
            let extra = controllers
                .first()
                .and_then(|first| results.extra_delta_v_over(&first.results));
            controllers.push(Entry {
                name: name.into(),
                summary: results.summary(),
                extra_delta_v_m_s_per_year: extra,
                curve: curve.transpose()?,
                results,
            });
        }
        Ok(Comparison {
            format: FORMAT,
            warned: controllers.iter().map(|entry| entry.summary.warned).sum(),
            max_error_km,
            controllers,
        })
    }

    /// The other multiples of `controller.max_error_km` at which a comparison flies each law; none without that key.
    pub fn bound_factors(&self) -> Vec<f64> {
        let scenario = self.study.scenario();
        let given = scenario
            .compare
            .as_ref()
            .and_then(|compare| compare.bound_factors.clone());
        let mut factors = given.unwrap_or_else(|| BOUND_FACTORS.into());
        factors.retain(|&factor| factor != 1.0 && scenario.controller.max_error_km.is_some());
        factors.sort_by(f64::total_cmp);
        factors.dedup();
        factors
    }

    /// The campaign at the bound itself is already `flown`. A law with weights of its own has no other point.
    fn curve_points(
        &self,
        case: Option<&Case>,
        (flown, results): (&Self, &Results),
        progress: &(impl Fn() + Sync),
    ) -> Result<Vec<CurvePoint>, CampaignError> {
        let mut points = vec![(1.0, CurvePoint::new(&flown.study, results))];
        let is_tuned = flown
            .study
            .requirement()
            .is_some_and(|it| it.derived.is_some());
        if let Some(case) = case.filter(|_| is_tuned) {
            for factor in self.bound_factors() {
                let campaign = self.of_case(case, factor)?;
                points.push((
                    factor,
                    CurvePoint::new(&campaign.study, &campaign.fly(progress)?),
                ));
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(points.into_iter().map(|(_, point)| point).collect())
    }

    fn of_case(&self, case: &Case, bound_factor: f64) -> Result<Self, CampaignError> {
        let within = |cause| ScenarioError::In {
            origin: format!("case `{}`", excerpt(&case.name)),
            cause: Box::new(cause),
        };
        let mut changes = Vec::new();
        leaves("", &case.set, &mut changes).map_err(within)?;
        let mut shared = self.study.scenario().clone();
        let (laws, usual) = (&mut shared.controller, ControllerSettings::default());
        if laws.max_error_km.is_some() {
            (laws.lqr, laws.target_point) = (usual.lqr, usual.target_point);
            (laws.floquet, laws.x_crossing) = (usual.floquet, usual.x_crossing);
        }
        let mut scenario = shared.with(&changes).map_err(within)?;
        scenario.controller.max_error_km = scenario
            .controller
            .max_error_km
            .map(|km| (km * bound_factor).clamp(1e-3, 1e7));
        self.vary(scenario, self.runs)
    }
}

/// A key of the `shared` scenario that some case reads is no mistake in the others.
fn excuse_shared_keys(campaigns: &mut [Campaign], shared: &Study) {
    let table = |study: &Study| study.scenario().to_table().unwrap_or_default();
    let keys = |campaign: &Campaign| -> Vec<String> {
        campaign
            .study
            .ignored
            .iter()
            .map(|ignored| ignored.key.clone())
            .collect()
    };
    let (shared, lists): (_, Vec<_>) = (table(shared), campaigns.iter().map(keys).collect());
    for campaign in campaigns {
        let own = table(&campaign.study);
        campaign.study.ignored.retain(|ignored| {
            look_up(&own, &ignored.key) != look_up(&shared, &ignored.key)
                || lists.iter().all(|list| list.contains(&ignored.key))
        });
    }
}

/// One override for each value that is not itself a table, so that the rest of its section stays.
fn leaves(prefix: &str, table: &Table, changes: &mut Vec<Override>) -> Result<(), ScenarioError> {
    for (name, value) in table {
        let key = format!("{prefix}{name}");
        variable("set", &key)?;
        match value {
            Value::Table(inner) => leaves(&format!("{key}."), inner, changes)?,
            _ => changes.push(Override::new(&key, value.clone())),
        }
    }
    Ok(())
}

impl Comparison {
    /// The warnings of every case, each under the case's name.
    pub fn warnings(&self) -> Vec<Warning> {
        let each = self.controllers.iter().flat_map(|entry| {
            entry.summary.warnings.iter().map(|warning| {
                Warning::new(&warning.kind, format!("{}, {}", entry.name, warning.detail))
            })
        });
        each.collect()
    }

    /// Writes `runs.csv`: one row for each case and run.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let campaigns: Vec<_> = self
            .controllers
            .iter()
            .map(|entry| (entry.name.as_str(), &entry.results))
            .collect();
        results::write_csv(&campaigns, out)
    }
}
