//! From text to a checked scenario, and back.

use std::path::Path;

use halokeep_bus::keys::Keys;
use halokeep_formats::text;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::error::suggestion;

use super::reader::Reader;
use super::source::{Source, anchor_paths};
use super::{Override, Scenario, ScenarioError, base, modern};

impl Scenario {
    /// Reads a built-in scenario, or else a file of at most 1 MiB, and lays `overrides` over it.
    ///
    /// Paths in a file count from its folder, and those in an override from the working directory.
    pub fn load(
        name_or_path: impl AsRef<Path>,
        overrides: &[Override],
    ) -> Result<Self, ScenarioError> {
        let source = Source::open(name_or_path.as_ref(), Path::new(""))?;
        let mut table = base::resolve(&source)?;
        if let Some(file) = &source.file {
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            table.entry("name").or_insert_with(|| stem.as_ref().into());
        }
        let root = base::built_in_root(&source)?;
        Self::from_table(table, overrides, root).map_err(|cause| source.blame(cause))
    }

    /// Reads TOML text. Its paths, and that of its `base`, count from the working directory.
    pub fn parse(text: &str) -> Result<Self, ScenarioError> {
        Self::parse_with(text, &[])
    }

    /// As [`parse`](Self::parse), with `overrides` laid over it as over a file.
    pub fn parse_with(text: &str, overrides: &[Override]) -> Result<Self, ScenarioError> {
        let source = Source::parse("this text", text)?;
        Self::from_table(
            base::resolve(&source)?,
            overrides,
            base::built_in_root(&source)?,
        )
    }

    /// A copy with some keys changed.
    pub fn with(&self, overrides: &[Override]) -> Result<Self, ScenarioError> {
        Self::from_table(self.to_table()?, overrides, None)
    }

    /// The scenario with every default filled in. Reading the text gives the same scenario.
    pub fn to_toml(&self) -> Result<String, ScenarioError> {
        toml::to_string(&self.to_table()?).map_err(|error| ScenarioError::Syntax(error.to_string()))
    }

    pub(crate) fn to_table(&self) -> Result<Table, ScenarioError> {
        Table::try_from(self).map_err(|error| ScenarioError::Syntax(error.to_string()))
    }

    fn from_table(
        mut table: Table,
        overrides: &[Override],
        built_in_root: Option<Table>,
    ) -> Result<Self, ScenarioError> {
        for change in overrides {
            change.apply(&mut table)?;
        }
        if let Some(root) = built_in_root {
            modern::apply(&root, &mut table);
        }
        table
            .iter_mut()
            .for_each(|(key, value)| anchor_paths(key, value, Path::new(".")));
        table
            .iter()
            .try_for_each(|(key, value)| check_finite(key, value))?;

        if let Some(key) = base::KEYS.into_iter().find(|key| table.contains_key(*key)) {
            let problem = format!(
                "cannot be set over a scenario, whose base is already merged; write {key} = … in a file, and name that file"
            );
            return Err(ScenarioError::key(key, problem));
        }
        let all = [names::<Self>(), base::KEYS.into()].concat();
        if let Some(key) = table.keys().find(|key| !all.contains(&key.as_str())) {
            let hint = suggestion(key, all.iter().copied());
            return Err(ScenarioError::key(
                text::excerpt(key),
                format!("unknown key; {hint}Known here: {}", all.join(", ")),
            ));
        }

        let scenario = Self::unchecked(table)?;
        scenario.validate()?;
        Ok(scenario)
    }

    pub(super) fn unchecked(mut table: Table) -> Result<Self, ScenarioError> {
        Ok(Self {
            sensing: take(&mut table)?,
            control: take(&mut table)?,
            ..take(&mut table)?
        })
    }
}

fn check_finite(key: &str, value: &Value) -> Result<(), ScenarioError> {
    match value {
        Value::Float(number) if !number.is_finite() => Err(ScenarioError::key(
            key,
            format!("{number} is not a finite number"),
        )),
        Value::Array(items) => items.iter().try_for_each(|item| check_finite(key, item)),
        Value::Table(table) => table
            .iter()
            .try_for_each(|(inner, value)| check_finite(&format!("{key}.{inner}"), value)),
        _ => Ok(()),
    }
}

fn names<T: Keys>() -> Vec<&'static str> {
    T::shape().keys().iter().map(|key| key.name).collect()
}

/// Moves a type's top-level keys out of the table, and reads them.
fn take<T: DeserializeOwned + Keys>(table: &mut Table) -> Result<T, ScenarioError> {
    let part: Table = names::<T>()
        .iter()
        .filter_map(|&key| Some((key.to_owned(), table.remove(key)?)))
        .collect();
    T::deserialize(Reader(&Value::Table(part)))
        .map_err(|error| ScenarioError::key(text::excerpt(error.key()), reword(&error.message)))
}

/// Serde's message in a user's words, with a suggestion for a misspelt key or choice.
fn reword(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    let (word, known): (&str, Vec<&str>) = (quoted.next().unwrap_or(""), quoted.collect());
    let hint = suggestion(word, known.iter().copied());
    if message.starts_with("unknown field") {
        format!("unknown key; {hint}Known here: {}", known.join(", "))
    } else if message.starts_with("unknown variant") {
        format!(
            "\"{}\" is not a choice; {hint}The choices are {}",
            text::excerpt(word),
            known.join(", ")
        )
    } else {
        let whole = "a whole number, 0 or more";
        let plain = [
            ("f64", "a number"),
            ("usize", whole),
            ("u32", whole),
            ("u64", whole),
            ("invalid type:", "found"),
            ("invalid length", "found a list of"),
            ("an array of length", "a list of"),
        ];
        plain.iter().fold(
            message.chars().take(400).collect(),
            |text: String, (from, to)| text.replace(from, to),
        )
    }
}
