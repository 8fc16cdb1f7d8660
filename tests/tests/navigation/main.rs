//! Sensors and the attitude and orbit determination system, in closed loop.

mod accuracy;
mod faults;
mod moon;
mod steps;
mod table;

use halokeep::bus::EventKind;
use halokeep::study::{Record, RunSeed, Study};

/// The change that injects one kind of fault into some parts.
fn faults(components: &[&str], kind: &str, start_s: f64) -> String {
    let fault =
        |component| format!(r#"{{component="{component}", kind="{kind}", start_s={start_s}}}"#);
    format!(
        "faults=[{}]",
        components.iter().map(fault).collect::<Vec<_>>().join(",")
    )
}

/// A figure of the summary, by a path such as `attitude_knowledge_deg.max`.
fn figure(record: &Record, path: &str) -> f64 {
    let mut keys = path.split('.');
    let first = &record.summary.figures[keys.next().unwrap()];
    keys.fold(first, |value, key| &value[key]).as_f64().unwrap()
}

/// The times and values of a column over a span, without the missing ones.
fn between(record: &Record, column: &str, from_s: f64, to_s: f64) -> Vec<(f64, f64)> {
    let rows = record
        .column("t_s")
        .unwrap()
        .into_iter()
        .zip(record.column(column).unwrap());
    rows.filter(|(t_s, value)| (from_s..to_s).contains(t_s) && !value.is_nan())
        .collect()
}

fn greatest(record: &Record, column: &str, from_s: f64, to_s: f64) -> f64 {
    let values = between(record, column, from_s, to_s).into_iter();
    values
        .map(|(_, value)| value.abs())
        .reduce(f64::max)
        .unwrap()
}

fn details(record: &Record, kind: EventKind) -> Vec<&str> {
    let events = record.events.iter().filter(|event| event.kind == kind);
    events.map(|event| event.detail.as_str()).collect()
}

/// When an event with these words first happened.
fn time_of(record: &Record, words: &str) -> Option<f64> {
    let event = record
        .events
        .iter()
        .find(|event| event.detail.contains(words));
    event.map(|event| event.t_s)
}

fn ensemble(study: &Study, runs: u64) -> Vec<Record> {
    (0..runs)
        .map(|run| study.run(RunSeed { seed: 1, run }).unwrap())
        .collect()
}

/// Over all runs, the errors are about one stated standard deviation, and nearly all within three.
fn assert_consistent(records: &[Record], quantity: &str) {
    let mean = |name: &str, power: i32| {
        let path = format!("{quantity}_{name}");
        records
            .iter()
            .map(|record| figure(record, &path).powi(power))
            .sum::<f64>()
            / records.len() as f64
    };
    let (sigmas, within) = (mean("error_in_sigmas", 2).sqrt(), mean("within_3sigma", 1));
    assert!(
        (0.7..1.3).contains(&sigmas) && within > 0.98,
        "{quantity}: {sigmas} σ, {within} within 3σ"
    );
}
