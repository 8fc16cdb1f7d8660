//! `docs/scenarios.md` lists exactly the keys that the loader knows, with the defaults that it uses.

use std::collections::{BTreeMap, BTreeSet};

use halokeep::study::{Scenario, control, navigation};
use toml::Value;

const PAGE: &str = include_str!("../../docs/scenarios.md");

/// Each section's TOML header (empty for the top level), and its keys with their stated defaults.
fn documented() -> BTreeMap<&'static str, BTreeMap<&'static str, Option<&'static str>>> {
    let code = |cell: &'static str| cell.trim().strip_prefix('`')?.strip_suffix('`');
    let (mut sections, mut headers) = (BTreeMap::<_, BTreeMap<_, _>>::new(), vec![""]);
    for line in PAGE.lines().skip_while(|line| *line != "## Top level") {
        if let Some(heading) = line.strip_prefix("### ") {
            headers = heading.split(" and ").filter_map(code).collect();
            sections.extend(headers.iter().map(|header| (*header, BTreeMap::new())));
        }
        if let ["", key, default, ..] = line.split('|').collect::<Vec<_>>()[..]
            && let Some(key) = code(key)
        {
            for header in &headers {
                sections
                    .entry(*header)
                    .or_default()
                    .insert(key, code(default));
            }
        }
    }
    sections
}

fn path(header: &str) -> &str {
    header.trim_matches(['[', ']'])
}

/// A section with nothing in it, as the loader fills it in; `None` if it has keys that must be given.
fn defaults(header: &str) -> Option<Value> {
    fn filled<T: serde::de::DeserializeOwned + serde::Serialize>(header: &str) -> Option<Value> {
        Value::try_from(toml::from_str::<T>(header).ok()?).ok()
    }
    // This section is left out of a scenario's text while it has only defaults.
    if header == "[fdi]" {
        return Value::try_from(control::FdiSettings::default()).ok();
    }
    let whole = filled::<Scenario>(header)
        .or_else(|| filled::<control::Sections>(header))
        .or_else(|| filled::<navigation::Sections>(header))?;
    let mut names = path(header).split('.').filter(|name| !name.is_empty());
    let section = names.try_fold(&whole, Value::get)?;
    Some(section.get(0).unwrap_or(section).clone())
}

#[test]
fn the_page_has_every_key_and_no_other() {
    let sections = documented();
    for (header, keys) in &sections {
        let error = Scenario::parse(&format!("{header}\nzzzzzzzzzzzz = 1"))
            .unwrap_err()
            .to_string();
        let known: BTreeSet<&str> = error
            .split_once("Known here: ")
            .expect(&error)
            .1
            .split(", ")
            .collect();
        let children = sections
            .keys()
            .filter(|other| !other.is_empty())
            .filter_map(|other| {
                let (parent, name) = path(other).rsplit_once('.').unwrap_or(("", path(other)));
                (parent == path(header)).then_some(name)
            });
        assert_eq!(
            known,
            keys.keys().copied().chain(children).collect(),
            "{header}"
        );
    }
}

#[test]
fn the_page_gives_each_default() {
    let mut wrong = Vec::new();
    for (header, keys) in documented() {
        let Some(section) = defaults(header) else {
            continue;
        };
        for (key, stated) in keys {
            let used = section.get(key);
            if stated.map(|text| text.parse::<Value>().unwrap()).as_ref() != used {
                wrong.push(format!(
                    "{header} {key} = {}",
                    used.map_or("nothing".into(), Value::to_string)
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "the loader uses:\n{}", wrong.join("\n"));
}
