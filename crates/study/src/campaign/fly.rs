//! Flying a campaign's runs on several threads.

use std::{
    path::Path,
    sync::{Mutex, PoisonError},
};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{
    CampaignError, FORMAT, Hook, MOST_RUNS, Results, Shard, dispersion,
    error::check_count,
    header::Header,
    journal::{Reader, Writer, refusal},
    row::Row,
};
use crate::Study;
use crate::record::SystemConstants;

const MOST_JOBS: u64 = 1024;

/// Runs 0 to `runs` − 1 of a study, on its scenario's seed.
#[derive(Clone, Debug)]
pub struct Campaign {
    pub(super) study: Study,
    pub(super) runs: u64,
    shard: Shard,
    jobs: usize,
    hooks: Vec<Hook>,
}

impl Campaign {
    /// A whole campaign of up to a million runs, on `jobs` threads or else on every core.
    pub fn new(study: Study, runs: u64, jobs: Option<u64>) -> Result<Self, CampaignError> {
        Self::check_size(runs, jobs)?;

        if !study.scenario().dispersions.is_empty() {
            dispersion::try_out(study.scenario())?;
        }
        let jobs = jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            |jobs| jobs as usize,
        );
        Ok(Self {
            study,
            runs,
            shard: Shard::WHOLE,
            jobs,
            hooks: Vec::new(),
        })
    }

    /// The check that [`new`](Self::new) makes of its counts, for use before a study is prepared.
    pub fn check_size(runs: u64, jobs: Option<u64>) -> Result<(), CampaignError> {
        check_count("runs", runs, MOST_RUNS)?;
        check_count("jobs", jobs.unwrap_or(1), MOST_JOBS)
    }

    /// Only one shard of it. A shard past the last run is empty.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// The same, with `hook` changing every rig after any earlier hook has. It applies to each case
    /// of a comparison and each trial of a search, and a journal flown with other hooks is refused.
    #[must_use]
    pub fn hook(mut self, hook: Hook) -> Self {
        self.hooks.push(hook);
        self
    }

    pub(crate) fn has_hooks(&self) -> bool {
        !self.hooks.is_empty()
    }

    /// The campaign of another scenario, with the same threads and hooks.
    pub(super) fn vary(&self, scenario: crate::Scenario, runs: u64) -> Result<Self, CampaignError> {
        let jobs = Some((self.jobs as u64).min(MOST_JOBS));
        Ok(Self {
            hooks: self.hooks.clone(),
            ..Self::new(self.study.vary(scenario)?, runs, jobs)?
        })
    }

    /// The same runs of another scenario.
    pub(crate) fn of(&self, scenario: crate::Scenario) -> Result<Self, CampaignError> {
        Ok(self.vary(scenario, self.runs)?.shard(self.shard))
    }

    /// What it flies.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// Flies every run, in memory. `progress` is called as each ends.
    pub fn fly(&self, progress: impl Fn() + Sync) -> Result<Results, CampaignError> {
        self.fly_missing(self.start()?, None, &progress)
    }

    /// Its results before any run is flown.
    pub fn start(&self) -> Result<Results, CampaignError> {
        let scenario = self.study.scenario();
        let system = self
            .study
            .site()
            .three_body
            .as_ref()
            .map(|built| &built.system);
        Ok(Results::new(Header {
            format: FORMAT,
            release: env!("CARGO_PKG_VERSION").into(),
            name: scenario.name.clone(),
            seed: scenario.seed,
            runs: self.runs,
            shard: self.shard,
            duration_s: self.study.duration_s(),
            system: system.map(|system| SystemConstants {
                mu: system.mu(),
                length_km: system.length_km(),
                time_s: system.time_s(),
            }),
            scenario: scenario.to_toml()?,
            hooks: self.hooks.iter().map(|hook| hook.name().into()).collect(),
        }))
    }

    /// The runs that a journal already holds, if it is there and is this campaign's, or a shorter one's.
    ///
    /// One of them is flown again and must match, which exposes a changed program or input file.
    pub fn resume(&self, journal: &Path) -> Result<Results, CampaignError> {
        let mut results = self.start()?;
        if !journal.exists() {
            return Ok(results);
        }
        let mut reader = Reader::open(journal)?;
        let earlier = &reader.header;
        let other = |how: String| {
            Err(refusal(
                journal,
                format!("is from another campaign ({how})"),
            ))
        };
        if let Some(how) = earlier.difference(&results.header) {
            return other(how);
        }
        if earlier.shard != self.shard {
            return other(format!("shard {} against {}", earlier.shard, self.shard));
        }
        let mut checked = false;
        while let Some(row) = reader.next_row()? {
            if row.run >= self.runs {
                return other(format!("{} runs against {}", reader.header.runs, self.runs));
            }
            if !std::mem::replace(&mut checked, true)
                && !row.is_repeated_by(&Row::fly(&self.study, &self.hooks, row.run))
            {
                return other(format!(
                    "run {} now gives other figures: the program, the processor or an input file has changed",
                    row.run
                ));
            }
            results.insert(row);
        }
        Ok(results)
    }

    /// Flies the runs missing from what [`start`](Self::start) or [`resume`](Self::resume) gave.
    /// Each is added to the journal as it ends, so an interruption loses only those under way.
    pub fn finish(
        &self,
        results: Results,
        journal: &Path,
        progress: impl Fn() + Sync,
    ) -> Result<Results, CampaignError> {
        let writer = Writer::open(journal, &results)?;
        let results = self.fly_missing(results, Some(writer), &progress)?;
        results.save(journal)?;
        Ok(results)
    }

    fn fly_missing(
        &self,
        results: Results,
        journal: Option<Writer>,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Results, CampaignError> {
        let missing = results.missing();
        let pool = super::threads::pool(self.jobs.min(missing.len()).max(1))?;
        let shared = Mutex::new((results, journal));
        let fly = |run| {
            let row = Row::fly(&self.study, &self.hooks, run);
            let (results, journal) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            journal
                .as_mut()
                .map_or(Ok(()), |journal| journal.add(&row))?;
            results.insert(row);
            progress();
            Ok::<(), CampaignError>(())
        };
        pool.install(|| missing.into_iter().par_bridge().try_for_each(fly))?;
        Ok(shared
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .0)
    }
}
