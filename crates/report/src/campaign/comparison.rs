//! Controllers side by side.

use halokeep_study::campaign::{CampaignSummary, Comparison};

use super::{WORST_ERROR, YEARLY_DELTA_V, cloud, curves, tables::mean};
use crate::{
    Page,
    number::figure,
    plot::{Axis, Chart, Colour, Figure, Series, Symbol},
};

pub(super) const COLUMNS: [&str; 7] = [
    "Lost",
    "Warned",
    "Δv (m/s per year)",
    "95 %",
    "Max",
    "Second half",
    "Apolune error (km)",
];

/// One campaign's cells under [`COLUMNS`].
pub(super) fn cells(summary: &CampaignSummary) -> [String; 7] {
    let delta_v = summary.delta_v_m_s_per_year.as_ref();
    [
        Some(format!("{} of {}", summary.lost, summary.runs)),
        Some(summary.warned.to_string()),
        delta_v.map(mean),
        delta_v.map(|found| figure(found.p95)),
        delta_v.map(|found| figure(found.max)),
        summary
            .steady_delta_v_m_s_per_year
            .as_ref()
            .map(|found| figure(found.mean)),
        summary
            .apolune_error_km
            .as_ref()
            .map(|found| figure(found.max)),
    ]
    .map(|cell| cell.unwrap_or_else(|| "n/a".into()))
}

/// One row for each controller, header first.
pub fn comparison_table(comparison: &Comparison) -> Vec<Vec<String>> {
    let first = comparison
        .controllers
        .first()
        .map_or("", |entry| &entry.name);
    let header = [
        &["Controller".into()],
        &COLUMNS.map(String::from)[..],
        &[format!("Δv over {first}")],
    ]
    .concat();
    let rows = comparison.controllers.iter().map(|entry| {
        let extra = entry
            .extra_delta_v_m_s_per_year
            .as_ref()
            .map(mean)
            .unwrap_or_default();
        [entry.name.clone()]
            .into_iter()
            .chain(cells(&entry.summary))
            .chain([extra])
            .collect()
    });
    [header].into_iter().chain(rows).collect()
}

/// Δv against tracking error. With a bound it is each law's curve; otherwise each run, and each controller's mean Δv
/// at its worst error.
pub fn comparison_figure(comparison: &Comparison) -> Figure {
    curves::figure(comparison).unwrap_or_else(|| runs_figure(comparison))
}

fn runs_figure(comparison: &Comparison) -> Figure {
    let entries = || {
        comparison
            .controllers
            .iter()
            .enumerate()
            .map(|(at, entry)| (entry, Colour::nth(at)))
    };
    let clouds =
        entries().map(|(entry, colour)| cloud(&entry.results).symbol(Symbol::Dot).colour(colour));
    let means = entries().map(|(entry, colour)| {
        let summary = &entry.summary;
        let point = summary
            .apolune_error_km
            .as_ref()
            .zip(summary.delta_v_m_s_per_year.as_ref());
        let name = if summary.lost > 0 {
            format!("{} ({} lost)", entry.name, summary.lost)
        } else {
            entry.name.clone()
        };
        Series::scatter(
            name,
            point.map(|(error, delta_v)| (error.max, delta_v.mean)),
        )
        .symbol(Symbol::Diamond)
        .colour(colour)
    });
    let chart = Chart::new(
        "Fuel against error",
        Axis::log(WORST_ERROR),
        Axis::log(YEARLY_DELTA_V),
    );
    Figure::single(chart.height(400.0).with_all(clouds).with_all(means))
}

/// A comparison's `report.html`.
pub fn comparison_page(comparison: &Comparison, scenario: &str) -> Page {
    let first = comparison.controllers.first().map(|entry| &entry.summary);
    let subtitle = first.map(|summary| {
        format!(
            "Controllers on the same {} runs of seed {}.",
            summary.runs, summary.seed
        )
    });
    let mut page = Page::new(
        first.map_or("", |summary| &summary.scenario),
        &subtitle.unwrap_or_default(),
    );
    page.warnings(&comparison.warnings());
    curves::add(&mut page, comparison);
    page.section("Comparison")
        .table(comparison_table(comparison));
    page.text("Δv is of the completed runs; ± gives a 95 % confidence interval. \"Second half\" is the mean rate after the middle of each run. The last column is the mean of the run-by-run differences.");
    page.plot(&runs_figure(comparison))
        .text("A dot is a completed run. A diamond is the mean Δv, at the worst error of any run.");
    page.section("Record")
        .figures(
            first
                .and_then(|summary| summary.system)
                .map(crate::run::constants),
        )
        .listing("Scenario", scenario);
    page
}
