//! A map of a family for choosing an orbit: what each member costs to hold, and what it sees of the Sun and the Earth.

mod members;
mod row;
mod table;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use serde::Serialize;

use crate::campaign::{Campaign, CampaignError, threads};
use crate::record::{SystemConstants, Warning};
use crate::scenario::{Model, OrbitSettings};
use crate::{Scenario, Study};

pub use row::MapRow;

/// The version of the map's files that this release writes.
const FORMAT: u32 = 1;
const MOST_MEMBERS: usize = 1000;

/// Which members are flown, and how often.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// How many, spread evenly over the periods along the family; at most 1,000.
    pub members: usize,
    /// The runs of each. Every member has the same draws.
    pub runs: u64,
    /// The least and the greatest period that count.
    pub period_days: [f64; 2],
    /// The threads to use, or else every core.
    pub jobs: Option<u64>,
}

/// A map's `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Map {
    /// The format's version.
    pub format: u32,
    /// The scenario's name.
    pub scenario: String,
    /// Its seed.
    pub seed: u64,
    /// The family's name.
    pub family: String,
    /// The three-body constants.
    pub system: SystemConstants,
    /// `ephemeris`, or `cr3bp`: the shadows are then those of the periodic orbit laid on the ephemeris primaries.
    pub model: &'static str,
    /// The runs of each member.
    pub runs: u64,
    /// One entry for each kind, with the number of members that have it and the first one's text.
    pub warnings: Vec<Warning>,
    /// In order along the family.
    pub members: Vec<MapRow>,
}

impl Sweep {
    /// Over the whole family above the surface, on every core.
    pub fn new(members: usize, runs: u64) -> Self {
        Self {
            members,
            runs,
            period_days: [0.0, f64::INFINITY],
            jobs: None,
        }
    }

    /// Flies the scenario on members of its orbit's family. `progress` is called as each is done.
    pub fn fly(
        &self,
        scenario: &Scenario,
        progress: impl Fn() + Sync,
    ) -> Result<Map, CampaignError> {
        Campaign::check_size(self.runs, self.jobs)?;
        if !(1..=MOST_MEMBERS).contains(&self.members) {
            let problem = format!(
                "{} members is out of range; it must be from 1 to {MOST_MEMBERS}",
                self.members
            );
            return Err(CampaignError::Request(problem));
        }
        let (family, scenarios) = members::scenarios(scenario, self.members, self.period_days)?;
        let pool = threads::pool(self.jobs.unwrap_or(0) as usize)?;
        // A reference is made on one thread, so members are shared out, and runs only if threads are left.
        let jobs = pool.current_num_threads().div_ceil(scenarios.len()) as u64;
        let fly = |member| MapRow::fly(member, self.runs, jobs).inspect(|_| progress());
        let rows = pool.install(|| {
            scenarios
                .par_iter()
                .with_max_len(1)
                .map(fly)
                .collect::<Vec<_>>()
        });
        let (members, warnings): (Vec<_>, Vec<_>) = rows
            .into_iter()
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .unzip();
        // What stops every member is the scenario's fault, and is an error.
        if members.iter().all(|member| member.problem.is_some()) {
            Study::prepare(scenarios[0].1.clone())?;
        }
        let is_ephemeris = |it: &OrbitSettings| it.model == Some(Model::Ephemeris);
        Ok(Map {
            format: FORMAT,
            scenario: scenario.name.clone(),
            seed: scenario.seed,
            family: family.to_string(),
            system: SystemConstants {
                mu: family.system.mu(),
                length_km: family.system.length_km(),
                time_s: family.system.time_s(),
            },
            model: if scenario.orbit.as_ref().is_some_and(is_ephemeris) {
                "ephemeris"
            } else {
                "cr3bp"
            },
            runs: self.runs,
            warnings: by_kind(&members, &warnings),
            members,
        })
    }
}

fn by_kind(members: &[MapRow], warnings: &[Vec<Warning>]) -> Vec<Warning> {
    let mut kinds: Vec<Warning> = Vec::new();
    for (member, own) in members.iter().zip(warnings) {
        for Warning { kind, detail } in own {
            if kinds.iter().all(|known| known.kind != *kind) {
                let has_it = |own: &&Vec<Warning>| own.iter().any(|it| it.kind == *kind);
                let (count, all, days) = (
                    warnings.iter().filter(has_it).count(),
                    members.len(),
                    member.period_days,
                );
                let detail =
                    format!("on {count} of {all} members; on that of {days:.2} days, {detail}");
                kinds.push(Warning::new(kind, detail));
            }
        }
    }
    kinds
}
