//! What `halokeep orbit export` says of the message that it wrote.

use std::path::Path;

use halokeep::orbits::{Burn, Outline};
use halokeep::report::terminal::eclipse_counts;
use halokeep::study::export::Track;
use halokeep::study::record::DatedEclipse;
use serde_json::{Value, json};

use super::describe::{Rows, row, system_json, system_row};

/// The eclipses by the Earth that are listed for people.
const MOST_SHOWN: usize = 10;

pub fn summary(
    path: &Path,
    track: &Track,
    count: usize,
    outline: Option<Outline>,
) -> (Value, Rows) {
    let end_s = track
        .arcs
        .iter()
        .flatten()
        .last()
        .map_or(0.0, |sample| sample.0);
    let [start, stop] = [0.0, end_s].map(|t_s| (track.epoch + t_s).to_string());
    let (file, centre) = (path.display().to_string(), track.centre.to_uppercase());
    let mut lines = vec![
        row("wrote", format!("{file}: {count} rows about {centre}")),
        row("span", format!("{start} to {stop}")),
    ];
    let mut document =
        json!({"file": file, "rows": count, "centre": centre, "start": start, "stop": stop});
    if let Some(system) = &track.system {
        document["system"] = system_json(system);
        lines.push(system_row(system));
    }
    if let Some(outline) = outline {
        for (name, [min, mean, max]) in [
            ("perilune", outline.perilune_km),
            ("apolune", outline.apolune_km),
        ] {
            document[format!("{name}_km")] = json!({"min": min, "mean": mean, "max": max});
            lines.push(row(
                &format!("{name} radius"),
                format!("{mean:.0} km on average, {min:.0} to {max:.0}"),
            ));
        }
        let (position_m, velocity_m_s) = (
            outline.position_jump_km * 1e3,
            outline.velocity_jump_km_s * 1e3,
        );
        document["max_position_jump_m"] = position_m.into();
        document["max_velocity_jump_m_s"] = velocity_m_s.into();
        lines.push(row(
            "continuous to",
            format!("{position_m:.1e} m and {velocity_m_s:.1e} m/s"),
        ));
    }
    if let Some(yearly_m_s) = track.delta_v_m_s_per_year {
        let burn = |burn: &Burn| json!({"epoch": (track.epoch + burn.t_s).to_string(), "delta_v_m_s": burn.delta_v_m_s.norm()});
        document["delta_v_m_s_per_year"] = yearly_m_s.into();
        document["burns"] = track.reference_burns.iter().map(burn).collect();
        lines.push(match track.reference_burns.len() {
            0 => row("Δv", "none: it coasts"),
            count => row("Δv", format!("{yearly_m_s:.3} m/s a year; burns: {count}")),
        });
    }
    if let Some(phase) = track.start_phase {
        document["start_phase"] = phase.into();
        lines.extend((phase > 0.0).then(|| {
            row(
                "starts",
                format!("{phase:.2} of a revolution after phase 0"),
            )
        }));
    }
    if let Some(eclipses) = &track.eclipses {
        document["eclipses"] = json!(eclipses);
        lines.push(row("eclipses", eclipse_counts(eclipses)));
        let by_earth = eclipses.iter().filter(|eclipse| eclipse.body == "earth");
        let line = |it: &DatedEclipse| {
            row(
                "",
                format!(
                    "by the Earth from {}, for {:.0} minutes",
                    it.start,
                    it.duration_s / 60.0
                ),
            )
        };
        lines.extend(by_earth.take(MOST_SHOWN).map(line));
    }
    (document, lines)
}
