//! A run's summary in words, for the page and for the terminal.

use halokeep_study::{
    Summary,
    record::{Outcome, Statistics, SystemConstants, Warning},
};

use super::eclipses::eclipse_counts;
use crate::{clock::duration, number::figure};

/// The main figures of the summary, each as a label and a value with its unit.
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
        (
            "Warnings",
            (!summary.warnings.is_empty()).then(|| kinds(&summary.warnings)),
        ),
        ("Epoch", summary.epoch.clone()),
        ("Flown", Some(duration(summary.duration_s))),
        ("Δv", summary.delta_v_m_s.map(with("m/s"))),
        ("Δv in the 1-norm", summary.delta_v_l1_m_s.map(with("m/s"))),
        ("Δv per year", summary.delta_v_m_s_per_year.map(with("m/s"))),
        (
            "Δv per year, second half",
            summary.steady_delta_v_m_s_per_year.map(with("m/s")),
        ),
        (
            "Δv per year in the reference",
            summary.reference_delta_v_m_s_per_year.map(with("m/s")),
        ),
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
            "Position error, max in second half",
            summary
                .steady_position_error_km
                .map(|error| error.max)
                .map(with("km")),
        ),
        (
            "Attitude error, max in second half",
            summary
                .steady_attitude_error_deg
                .map(|error| format!("{}°", figure(error.max))),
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
        ("Eclipses", summary.eclipses.as_deref().map(eclipse_counts)),
        ("Recovery", summary.recovery_s.map(with("s"))),
    ];
    let mut lines: Vec<[String; 2]> = known
        .into_iter()
        .filter_map(|(label, value)| Some([label.into(), value?]))
        .collect();
    lines.push([
        "Seed and run".into(),
        format!("{}, {}", summary.seed, summary.run),
    ]);
    lines.extend(summary.system.map(constants));
    lines
}

fn kinds(warnings: &[Warning]) -> String {
    let mut kinds: Vec<&str> = warnings
        .iter()
        .map(|warning| warning.kind.as_str())
        .collect();
    kinds.dedup();
    kinds.join(", ")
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

/// A table of what became of each fault, header first.
pub fn faults(summary: &Summary) -> Vec<[String; 6]> {
    let header = [
        "Fault",
        "Injected at",
        "Detected after",
        "Isolated after",
        "Isolated as",
        "By",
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
            fault.isolated_by.clone().unwrap_or_default(),
        ]
    });
    [header].into_iter().chain(rows).collect()
}
