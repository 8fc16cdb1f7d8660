//! An orbit as JSON, as a table for people and as CSV.

use std::path::Path;

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::formats::files;
use halokeep::formats::orbit_table::{self, Entry};
use halokeep::orbits::Member;
use serde_json::{Value, json};

use crate::failure::Failure;

pub type Rows = Vec<[String; 2]>;

pub fn row(name: &str, value: impl ToString) -> [String; 2] {
    [name.into(), value.to_string()]
}

pub fn system_json(system: &Cr3bp) -> Value {
    json!({"mu": system.mu(), "length_km": system.length_km(), "time_s": system.time_s()})
}

pub fn system_row(system: &Cr3bp) -> [String; 2] {
    row(
        "system",
        format!(
            "mu {:?}, {} km, {} s",
            system.mu(),
            system.length_km(),
            system.time_s()
        ),
    )
}

/// The figures that JSON and CSV share.
fn figures(
    Member {
        orbit, properties, ..
    }: &Member,
) -> [(&'static str, f64); 8] {
    [
        ("period_days", orbit.system.days(orbit.period)),
        ("jacobi", properties.jacobi),
        ("stability_index", properties.stability.index),
        ("perilune_km", properties.perilune_km),
        ("apolune_km", properties.apolune_km),
        ("ay_km", properties.ay_km),
        ("az_km", properties.az_km),
        ("closure_error", properties.closure_error),
    ]
}

pub fn member_json(member: &Member) -> Value {
    let stability = &member.properties.stability;
    let mut document =
        json!({"state": <[f64; 6]>::from(member.orbit.state), "period": member.orbit.period.0});
    for (name, value) in figures(member) {
        document[name] = value.into();
    }
    document["unstable_pairs"] = stability.unstable_pairs.into();
    document["eigenvalues"] = json!(stability.eigenvalues.map(|value| [value.re, value.im]));
    document["clears_surface"] = member.properties.clears_surface.into();
    document
}

pub fn member_rows(
    Member {
        orbit, properties, ..
    }: &Member,
) -> Rows {
    let state = <[f64; 6]>::from(orbit.state).map(|value| {
        if value == 0.0 {
            "0".into()
        } else {
            format!("{value:.14}")
        }
    });
    let surface = if properties.clears_surface {
        ""
    } else {
        " (the orbit passes below a surface)"
    };
    vec![
        system_row(&orbit.system),
        row("state", state.join(",")),
        row(
            "period",
            format!(
                "{:.12} ({:.6} days)",
                orbit.period.0,
                orbit.system.days(orbit.period)
            ),
        ),
        row("Jacobi constant", format!("{:.12}", properties.jacobi)),
        row(
            "stability index",
            format!("{:.4}", properties.stability.index),
        ),
        row(
            "perilune radius",
            format!("{:.1} km{surface}", properties.perilune_km),
        ),
        row("apolune radius", format!("{:.1} km", properties.apolune_km)),
        row(
            "amplitude",
            format!(
                "{:.1} km in y, {:.1} km in z",
                properties.ay_km, properties.az_km
            ),
        ),
        row("closure error", format!("{:.1e}", properties.closure_error)),
    ]
}

/// Writes members in their order along a family.
pub fn write_table(path: &Path, system: &Cr3bp, members: &[Member]) -> Result<(), Failure> {
    let pairs = |index: usize| members[index].properties.stability.unstable_pairs;
    let columns = |(index, member)| {
        let changed = u8::from(pairs(index) != pairs(usize::saturating_sub(index, 1)));
        [
            &figures(member)[..],
            &[
                ("unstable_pairs", pairs(index).into()),
                ("stability_change", changed.into()),
            ],
        ]
        .concat()
    };
    let figures: Vec<_> = members.iter().enumerate().map(columns).collect();
    let entries = members.iter().zip(&figures).map(
        |(
            Member {
                orbit, properties, ..
            },
            figures,
        )| Entry {
            state: orbit.state,
            period: orbit.period,
            figures,
            eigenvalues: properties.stability.eigenvalues,
        },
    );
    Ok(files::write(
        path,
        orbit_table::to_csv(system, &entries.collect::<Vec<_>>()),
    )?)
}
