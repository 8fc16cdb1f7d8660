//! The figures that a run's probes add to its summary. Their labels and units are read off their keys.

use halokeep_study::Summary;
use serde_json::Value;

use crate::number::figure;

/// Key endings and their units, each before any shorter one that ends the same way.
const UNITS: [(&str, &str); 20] = [
    ("_km_per_m_s", " km per m/s"),
    ("_m_s_km2", " m/s per km²"),
    ("_m_s_km", " m/s per km"),
    ("_deg_s", " °/s"),
    ("_urad_s", " µrad/s"),
    ("_rad_s", " rad/s"),
    ("_m_s", " m/s"),
    ("_s", " s"),
    ("_deg", "°"),
    ("_urad", " µrad"),
    ("_km", " km"),
    ("_um", " µm"),
    ("_m", " m"),
    ("_kg", " kg"),
    ("_rpm", " rpm"),
    ("_nt", " nT"),
    ("_nms", " N·m·s"),
    ("_nm", " N·m"),
    ("_ns", " N·s"),
    ("_percent", " %"),
];
const MOST_ITEMS: usize = 12;

/// A key in words, and its unit.
fn read(key: &str) -> (String, &'static str) {
    let ending = |&(ending, unit): &(&str, &'static str)| Some((key.strip_suffix(ending)?, unit));
    let (stem, unit) = UNITS.iter().find_map(ending).unwrap_or((key, ""));
    (
        stem.replace("delta_v", "Δv")
            .replace("3sigma", "3σ")
            .replace('_', " "),
        unit,
    )
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Tables for people: first the single figures, as label and value, and then each list of records under its header.
pub fn details(summary: &Summary) -> Vec<Vec<Vec<String>>> {
    let mut tables = vec![Vec::new()];
    for (key, value) in &summary.figures {
        let (words, unit) = read(key);
        gather(&capitalised(&words), unit, value, &mut tables);
    }
    tables.retain(|table| !table.is_empty());
    tables
}

fn gather(label: &str, unit: &str, value: &Value, tables: &mut Vec<Vec<Vec<String>>>) {
    match value {
        Value::Null => {}
        Value::Object(fields)
            if fields.contains_key("max") && fields.values().all(Value::is_number) =>
        {
            let names: Vec<&str> = fields.keys().map(String::as_str).collect();
            let values: Vec<String> = fields.values().map(inline).collect();
            tables[0].push(vec![
                format!("{label}, {}", names.join(" / ").replace("rms", "RMS")),
                values.join(" / ") + unit,
            ]);
        }
        Value::Object(fields) => {
            for (key, value) in fields {
                let (words, own) = read(key);
                gather(
                    &format!("{label}, {words}"),
                    if own.is_empty() { unit } else { own },
                    value,
                    tables,
                );
            }
        }
        Value::Array(records) if records.iter().any(Value::is_object) => {
            tables.push(records_table(label, records))
        }
        _ => tables[0].push(vec![label.to_owned(), inline(value) + unit]),
    }
}

/// One row for each key and one column for each record, since keys are many and long.
fn records_table(label: &str, records: &[Value]) -> Vec<Vec<String>> {
    let records = &records[..records.len().min(MOST_ITEMS)];
    let mut keys: Vec<&String> = Vec::new();
    for key in records
        .iter()
        .filter_map(Value::as_object)
        .flat_map(|fields| fields.keys())
    {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    let header = [label.to_owned()]
        .into_iter()
        .chain((1..=records.len()).map(|number| number.to_string()));
    let rows = keys.into_iter().map(|key| {
        let (words, unit) = read(key);
        let cell = |record: &Value| {
            record
                .get(key)
                .filter(|value| !value.is_null())
                .map_or_else(String::new, |value| inline(value) + unit)
        };
        [words]
            .into_iter()
            .chain(records.iter().map(cell))
            .collect()
    });
    [header.collect()].into_iter().chain(rows).collect()
}

fn inline(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => figure(number.as_f64().unwrap_or(f64::NAN)),
        Value::String(word) => word.clone(),
        Value::Bool(holds) => if *holds { "yes" } else { "no" }.to_owned(),
        Value::Array(items) => {
            let shown = items.iter().take(MOST_ITEMS).map(inline);
            shown
                .chain((items.len() > MOST_ITEMS).then(|| "…".into()))
                .collect::<Vec<_>>()
                .join(", ")
        }
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_compound_unit_is_not_read_as_its_last_part() {
        assert_eq!(super::read("price_m_s_km"), ("price".into(), " m/s per km"));
        assert_eq!(
            super::read("error_km_per_m_s"),
            ("error".into(), " km per m/s")
        );
    }
}
