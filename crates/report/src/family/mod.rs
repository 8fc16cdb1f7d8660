//! A family of periodic orbits, as one figure or as a page.

mod figure;
mod view;

use halokeep_orbits::{OrbitError, Trace};

pub use figure::figure;

use crate::{Page, number};

/// The family in the 3D view, above its [`figure()`] and its bifurcations.
pub fn page(trace: &Trace) -> Result<Page, OrbitError> {
    let (family, system) = (&trace.family, &trace.family.system);
    let mut page = Page::new(
        &format!("The {family}"),
        &format!(
            "{} members, for μ = {}, {} km and {} s. Where the family ends: {}.",
            trace.members.len(),
            system.mu(),
            system.length_km(),
            system.time_s(),
            trace.end
        ),
    );
    if let Some((caption, scene)) = view::scene(trace)? {
        page.view(&caption, &scene);
    }
    page.section("The family").plot(&figure(trace)?);
    if !trace.changes.is_empty() {
        let header = [
            "Number",
            "Kind",
            "Period (d)",
            "Jacobi constant",
            "Closest approach (km)",
            "Unstable pairs",
        ];
        let rows = (1..).zip(&trace.changes).map(|(count, change)| {
            let ([before, after], properties) = (change.unstable_pairs, &change.at.properties);
            [
                format!("{count}"),
                change.kind.to_string(),
                number::significant(system.days(change.at.orbit.period), 6),
                format!("{:.6}", properties.jacobi),
                number::figure(properties.perilune_km),
                format!("{before} to {after}"),
            ]
        });
        page.section("Bifurcations")
            .table([header.map(String::from)].into_iter().chain(rows));
    }
    Ok(page)
}
