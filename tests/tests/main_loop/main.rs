//! The tracking MPC on sensors and fault detection, through wheels and thrusters.

mod allocation;
mod faults;
mod holding;
mod navigation;
mod pairings;

use halokeep::bus::EventKind;
use halokeep::study::Record;

const DAY_S: f64 = 86_400.0;
/// A fifth of the steps, for tests of what takes days.
const COARSE: &str = "simulation.rate_hz=0.2";

/// These spare each short run the design from a bound, and keep its pulses where the tests expect them.
const WEIGHTS: [&str; 4] = [
    "controller.tracking.cost=quadratic",
    "controller.tracking.force_weight=2e4",
    "controller.tracking.velocity_weight=100",
    "controller.tracking.dead_zone_sigmas=6",
];

/// The main scenario for so many days, with changes.
fn fly(days: f64, changes: &[&str]) -> Record {
    let duration = format!("duration.days={days}");
    halokeep_tests::fly(
        "halo-6dof-aods",
        &[&[duration.as_str()], &WEIGHTS[..], changes].concat(),
    )
}

fn count(record: &Record, kind: EventKind) -> usize {
    record
        .events
        .iter()
        .filter(|event| event.kind == kind)
        .count()
}

/// A column in the last row at or before a time.
fn at(record: &Record, column: &str, t_s: f64) -> f64 {
    let rows = record
        .column("t_s")
        .unwrap()
        .partition_point(|&row_s| row_s <= t_s);
    record.column(column).unwrap()[rows - 1]
}

fn figure(record: &Record, path: &str) -> f64 {
    let summary = serde_json::json!(record.summary);
    let value = summary.pointer(path).and_then(serde_json::Value::as_f64);
    value.unwrap_or_else(|| panic!("no {path} in {summary}"))
}
