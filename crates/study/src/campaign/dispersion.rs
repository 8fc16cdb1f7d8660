//! Drawing a run's own scenario.

use halokeep_plant::Noise;
use toml::{Table, Value};

use super::Dispersion;
use crate::scenario::{Override, ScenarioError};
use crate::{RunSeed, Scenario, Study, StudyError};

/// The scenario of the one run that its `seed` and `run` name, with its dispersions drawn and
/// written in. A study of the result flies that run exactly as a campaign does.
pub fn replay(scenario: &Scenario) -> Result<Scenario, ScenarioError> {
    let seed = RunSeed {
        seed: scenario.seed,
        run: scenario.run,
    };
    apply(scenario, &draw(scenario, seed)?)
}

impl Study {
    /// A study of the [`replay`] of a scenario. As in a campaign, a draw on which the bound cannot be held only warns.
    pub fn of_one_run(scenario: &Scenario) -> Result<Self, StudyError> {
        match scenario.dispersions.is_empty() {
            true => Self::prepare(replay(scenario)?),
            false => Self::whatever_the_bound(replay(scenario)?),
        }
    }
}

/// Each dispersed key with its value in one run.
pub(super) fn draw(
    scenario: &Scenario,
    seed: RunSeed,
) -> Result<Vec<(String, Value)>, ScenarioError> {
    let table = scenario.to_table()?;
    let one = |dispersion: &Dispersion| {
        let key = dispersion.key();
        let mut noise = Noise::new(seed, &format!("dispersion of {key}"));
        let value = sample(dispersion, look_up(&table, key), &mut noise).ok_or_else(|| {
            ScenarioError::key(
                key,
                "is dispersed, so the scenario must give it as a number or a list of numbers",
            )
        })?;
        Ok((key.to_owned(), value))
    };
    scenario.dispersions.iter().map(one).collect()
}

pub(super) fn apply(
    scenario: &Scenario,
    drawn: &[(String, Value)],
) -> Result<Scenario, ScenarioError> {
    let changes: Vec<_> = drawn
        .iter()
        .map(|(key, value)| Override::new(key, value.clone()))
        .collect();
    Scenario {
        dispersions: Vec::new(),
        ..scenario.clone()
    }
    .with(&changes)
}

/// Catches a misspelt key or an impossible range now, before it fails run after run.
pub(super) fn try_out(scenario: &Scenario) -> Result<(), ScenarioError> {
    let mut first_error = None;
    for run in 0..32 {
        match apply(
            scenario,
            &draw(
                scenario,
                RunSeed {
                    seed: scenario.seed,
                    run,
                },
            )?,
        ) {
            Ok(_) => return Ok(()),
            Err(error) => first_error.get_or_insert(error),
        };
    }
    first_error.map_or(Ok(()), |cause| {
        Err(ScenarioError::In {
            origin: "dispersions".into(),
            cause: Box::new(cause),
        })
    })
}

/// The value at a dotted key, in which a number picks from a list.
pub(super) fn look_up<'a>(table: &'a Table, key: &str) -> Option<&'a Value> {
    let mut names = key.split('.');
    let top = table.get(names.next()?)?;
    names.try_fold(top, |value, name| match value {
        Value::Array(items) => items.get(name.parse::<usize>().ok()?),
        _ => value.get(name),
    })
}

/// A draw with the shape and type of the `nominal` value.
fn sample(dispersion: &Dispersion, nominal: Option<&Value>, noise: &mut Noise) -> Option<Value> {
    let (centre, whole) = match (dispersion, nominal) {
        (Dispersion::Choice { values, .. }, _) => {
            return values
                .get((noise.uniform() * values.len() as f64) as usize)
                .cloned();
        }
        (_, Some(Value::Array(items))) => {
            return items
                .iter()
                .map(|item| sample(dispersion, Some(item), noise))
                .collect::<Option<_>>()
                .map(Value::Array);
        }
        (_, Some(&Value::Integer(number))) => (Some(number as f64), true),
        (_, Some(&Value::Float(number))) => (Some(number), false),
        (_, Some(_)) => return None,
        (_, None) => (None, false),
    };
    let number = match *dispersion {
        Dispersion::Normal { sigma, .. } => centre? + sigma * noise.normal(),
        // Both ends are as likely as any whole number between them.
        Dispersion::Uniform { low, high, .. } if whole => {
            low.ceil() + (noise.uniform() * (high.floor() - low.ceil() + 1.0)).floor()
        }
        Dispersion::Uniform { low, high, .. } => low + (high - low) * noise.uniform(),
        Dispersion::LogUniform { low, high, .. } => low * (high / low).powf(noise.uniform()),
        Dispersion::Choice { .. } => return None,
    };
    Some(if whole {
        Value::Integer(number.round() as i64)
    } else {
        Value::Float(number)
    })
}
