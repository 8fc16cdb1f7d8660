//! A run's summary in words, for the page and for the terminal.

use halokeep_study::{
    Summary,
    record::{Outcome, Statistics, SystemConstants},
};
use serde_json::Value;

use crate::{clock::duration, number::figure};

/// Each figure of the summary, as a label and a value with its unit.
pub fn headlines(summary: &Summary) -> Vec<[String; 2]> {
    let errors = |unit: &'static str| {
        move |error: Statistics| {
            format!(
                "{} / {} / {}{unit}",
                figure(error.max),
                figure(error.rms),
                figure(error.last)
            )
        }
    };
    let with = |unit: &'static str| move |value: f64| format!("{} {unit}", figure(value));
    let known = [
        (
            "Outcome",
            Some(
                if summary.outcome == Outcome::Completed {
                    "completed"
                } else {
                    "lost"
                }
                .into(),
            ),
        ),
        ("Reason", summary.reason.clone()),
        ("Flown", Some(duration(summary.duration_s))),
        ("Δv", summary.delta_v_m_s.map(with("m/s"))),
        ("Δv in the 1-norm", summary.delta_v_l1_m_s.map(with("m/s"))),
        ("Δv per year", summary.delta_v_m_s_per_year.map(with("m/s"))),
        ("Propellant", summary.propellant_kg.map(with("kg"))),
        (
            "Position error, max / RMS / final",
            summary.position_error_km.map(errors(" km")),
        ),
        (
            "Apolune error, max",
            summary
                .apolune_error_km
                .map(|error| error.max)
                .map(with("km")),
        ),
        (
            "Attitude error, max / RMS / final",
            summary.attitude_error_deg.map(errors("°")),
        ),
        (
            "Solves",
            summary
                .solver
                .map(|counts| format!("{}, of which {} failed", counts.solves, counts.failures)),
        ),
        (
            "False alarms",
            summary.false_alarms.map(|count| count.to_string()),
        ),
        ("Recovery", summary.recovery_s.map(with("s"))),
    ];
    let mut lines: Vec<[String; 2]> = known
        .into_iter()
        .filter_map(|(label, value)| Some([label.into(), value?]))
        .collect();
    summary
        .figures
        .iter()
        .for_each(|(key, value)| probe_figures(key, value, &mut lines));
    lines.push([
        "Seed and run".into(),
        format!("{}, {}", summary.seed, summary.run),
    ]);
    lines.extend(summary.system.map(constants));
    lines
}

pub(crate) fn constants(system: SystemConstants) -> [String; 2] {
    [
        "Constants".into(),
        format!(
            "μ = {}, {} km, {} s",
            system.mu, system.length_km, system.time_s
        ),
    ]
}

/// Probes' figures go by their keys, which carry their units.
fn probe_figures(key: &str, value: &Value, lines: &mut Vec<[String; 2]>) {
    match value {
        Value::Null => {}
        Value::Object(fields)
            if fields.contains_key("max") && fields.values().all(Value::is_number) =>
        {
            let names: Vec<&str> = fields.keys().map(String::as_str).collect();
            lines.push([
                format!("{key}, {}", names.join(" / ")),
                fields.values().map(inline).collect::<Vec<_>>().join(" / "),
            ]);
        }
        Value::Object(fields) => fields
            .iter()
            .for_each(|(inner, value)| probe_figures(&format!("{key}.{inner}"), value, lines)),
        _ => lines.push([key.into(), inline(value)]),
    }
}

fn inline(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => figure(number.as_f64().unwrap_or(f64::NAN)),
        Value::String(word) => word.clone(),
        Value::Array(items) => items
            .iter()
            .take(12)
            .map(inline)
            .chain((items.len() > 12).then(|| "…".into()))
            .collect::<Vec<_>>()
            .join(", "),
        Value::Object(fields) => fields
            .iter()
            .map(|(key, value)| format!("{key} {}", inline(value)))
            .collect::<Vec<_>>()
            .join(" "),
        _ => value.to_string(),
    }
}

/// A table of what became of each fault, header first.
pub fn faults(summary: &Summary) -> Vec<[String; 5]> {
    let header = [
        "Fault",
        "Injected at",
        "Detected after",
        "Isolated after",
        "Isolated as",
    ]
    .map(String::from);
    let rows = summary.faults.iter().map(|fault| {
        let after =
            |t_s: Option<f64>| t_s.map_or("never".into(), |t_s| duration(t_s - fault.injected_s));
        let named = fault.isolated_as.clone().unwrap_or_default();
        [
            fault.component.clone(),
            duration(fault.injected_s),
            after(fault.detected_s),
            after(fault.isolated_s),
            named,
        ]
    });
    [header].into_iter().chain(rows).collect()
}
