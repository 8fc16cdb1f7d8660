//! What a campaign keeps of one run.

use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Hook, dispersion};
use crate::record::{Outcome, Sink};
use crate::{Record, RunSeed, Study, StudyError};

/// The column that counts a run's warnings. Each one's text is under this name, a dot and its kind.
pub(super) const WARNINGS: &str = "warnings";

/// Envelopes come from this many runs, so that memory barely grows with the campaign.
pub(super) const ENVELOPE_RUNS: u64 = 500;
const ENVELOPE_BINS: usize = 120;
const ENVELOPE_COLUMNS: [&str; 3] = ["position_error_km", "attitude_error_deg", "delta_v_m_s"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Ending {
    Completed,
    Lost,
    /// The run could not be computed.
    Failed,
}

/// One line of the journal. Figures are named by their path in the run's summary.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub(super) struct Row {
    pub run: u64,
    pub outcome: Ending,
    pub numbers: BTreeMap<String, f64>,
    pub words: BTreeMap<String, String>,
    /// A column's greatest value in each equal part of the duration.
    pub peaks: BTreeMap<String, Vec<Option<f32>>>,
}

impl Row {
    /// Flies the run. Whatever goes wrong, there is a row.
    pub fn fly(study: &Study, hooks: &[Hook], run: u64) -> Self {
        let mut row = Self {
            run,
            outcome: Ending::Failed,
            numbers: BTreeMap::new(),
            words: BTreeMap::new(),
            peaks: BTreeMap::new(),
        };
        let reason = match catch_unwind(AssertUnwindSafe(|| row.fill(study, hooks))) {
            Ok(Ok(())) => return row,
            Ok(Err(error)) => error.to_string(),
            Err(_) => {
                // An interrupted run has not failed, and must leave no row.
                halokeep_astro::interrupt::checkpoint();
                "the simulation panicked".to_owned()
            }
        };
        row.words.insert("reason".into(), reason);
        row
    }

    /// Whether `fresh` is the same run. A row of release 0.1.0, which counted no warnings, has fewer
    /// figures, and their last digits have since moved.
    pub fn is_repeated_by(&self, fresh: &Self) -> bool {
        if self.numbers.contains_key(WARNINGS) {
            return self == fresh;
        }
        let is_kept = |(name, old): (&String, &f64)| {
            let new = fresh.numbers.get(name);
            new.is_some_and(|new| (new - old).abs() <= 1e-4 * old.abs() + 1e-12)
        };
        self.outcome == fresh.outcome && self.numbers.iter().all(is_kept)
    }

    fn fill(&mut self, nominal: &Study, hooks: &[Hook]) -> Result<(), StudyError> {
        let scenario = nominal.scenario();
        let dispersed;
        let seed = RunSeed {
            seed: scenario.seed,
            run: self.run,
        };
        let study = if scenario.dispersions.is_empty() {
            nominal
        } else {
            let drawn = dispersion::draw(scenario, seed)?;
            for (key, value) in &drawn {
                self.flatten(&format!("drawn.{key}"), &json!(value));
            }
            let mut study = nominal.vary(dispersion::apply(scenario, &drawn)?)?;
            // The scenario may hold keys for other draws, or for other cases of a comparison.
            let is_drawn = |key: &str| drawn.iter().any(|(drawn, _)| drawn == key);
            study
                .ignored
                .retain(|ignored| is_drawn(&ignored.key) || nominal.ignored.contains(ignored));
            dispersed = study;
            &dispersed
        };
        let mut peaks = Peaks {
            duration_s: nominal.duration_s(),
            columns: Vec::new(),
        };
        let sink: &mut dyn Sink = if self.run < ENVELOPE_RUNS {
            &mut peaks
        } else {
            &mut ()
        };
        let mut rig = study.rig(seed)?;
        for hook in hooks {
            hook.apply(study, &mut rig)?;
        }
        self.note(&study.fly(rig, sink)?);
        self.peaks = peaks
            .columns
            .into_iter()
            .map(|(name, _, bins)| (name, bins))
            .collect();
        Ok(())
    }

    fn note(&mut self, record: &Record) {
        let summary = &record.summary;
        self.outcome = if summary.outcome == Outcome::Completed {
            Ending::Completed
        } else {
            Ending::Lost
        };
        for (key, value) in json!(summary).as_object().into_iter().flatten() {
            if ![
                "format", "scenario", "seed", "run", "outcome", "system", "eclipses", WARNINGS,
            ]
            .contains(&key.as_str())
            {
                self.flatten(key, value);
            }
        }
        self.numbers
            .insert(WARNINGS.into(), summary.warnings.len() as f64);
        for warning in &summary.warnings {
            let text = self.words.entry(format!("{WARNINGS}.{}", warning.kind));
            text.and_modify(|text| *text += &format!("; {}", warning.detail))
                .or_insert_with(|| warning.detail.clone());
        }
        for (index, fault) in summary.faults.iter().enumerate() {
            let scores = json!({
                "detection_delay_s": fault.detected_s.map(|t_s| t_s - fault.injected_s),
                "isolation_delay_s": fault.isolated_s.map(|t_s| t_s - fault.injected_s),
                "isolated_correctly": fault.isolated_as.as_ref() == Some(&fault.component),
            });
            self.flatten(&format!("faults.{index}"), &scores);
        }
    }

    fn flatten(&mut self, name: &str, value: &Value) {
        match value {
            Value::Null => {}
            Value::Bool(flag) => self.numbers.extend([(name.to_owned(), f64::from(*flag))]),
            Value::Number(number) => self
                .numbers
                .extend(number.as_f64().map(|number| (name.to_owned(), number))),
            Value::String(word) => self.words.extend([(name.to_owned(), word.clone())]),
            Value::Array(items) => items
                .iter()
                .enumerate()
                .for_each(|(at, item)| self.flatten(&format!("{name}.{at}"), item)),
            Value::Object(fields) => fields
                .iter()
                .for_each(|(key, item)| self.flatten(&format!("{name}.{key}"), item)),
        }
    }
}

/// Sees every row of the trajectory, so that no peak is missed.
struct Peaks {
    duration_s: f64,
    columns: Vec<(String, usize, Vec<Option<f32>>)>,
}

impl Sink for Peaks {
    fn begin(&mut self, columns: &[String]) -> std::io::Result<()> {
        let wanted = columns
            .iter()
            .enumerate()
            .filter(|(_, name)| ENVELOPE_COLUMNS.contains(&name.as_str()));
        self.columns = wanted
            .map(|(at, name)| (name.clone(), at, vec![None; ENVELOPE_BINS]))
            .collect();
        Ok(())
    }

    fn row(&mut self, values: &[f64]) -> std::io::Result<()> {
        let bin =
            ((values[0] / self.duration_s * ENVELOPE_BINS as f64) as usize).min(ENVELOPE_BINS - 1);
        for (_, at, bins) in &mut self.columns {
            let value = values[*at] as f32;
            if value.is_finite() {
                bins[bin] = Some(bins[bin].map_or(value, |peak| peak.max(value)));
            }
        }
        Ok(())
    }
}
