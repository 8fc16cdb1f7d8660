//! Attitude control, its observers and its manoeuvres, in closed loop.

mod control;
mod drag_free;
mod halo;
mod low_orbit;
mod spin;
mod sun_acquisition;

use halokeep::bus::EventKind;
use halokeep::study::Record;

fn count(record: &Record, kind: EventKind) -> usize {
    let events = record.events.iter();
    events.filter(|event| event.kind == kind).count()
}

/// A number of the summary, by its path there.
fn figure(record: &Record, path: &str) -> f64 {
    let summary = serde_json::json!(record.summary);
    let value = summary.pointer(path).and_then(serde_json::Value::as_f64);
    value.unwrap_or_else(|| panic!("no {path} in {summary}"))
}

/// The change that injects one fault.
fn fault(component: &str, kind: &str, start_s: f64) -> String {
    format!(r#"faults=[{{component="{component}", kind="{kind}", start_s={start_s}}}]"#)
}
