//! The reports of campaigns, comparisons and tuning.

pub(crate) mod comparison;
mod curves;
pub(crate) mod sensitivity;
pub(crate) mod tables;
pub(crate) mod tuning;

use halokeep_study::campaign::{APOLUNE_ERROR, CampaignSummary, DELTA_V, Distribution, Results};

pub use comparison::{comparison_figure, comparison_page};
pub use curves::matched_table;
pub use tuning::tuning_page;

use tables::{figures_table, headlines, is_score};

use crate::{
    Page,
    clock::Clock,
    number::figure,
    plot::{Axis, Chart, Colour, Figure, Series, Symbol},
};

const YEARLY_DELTA_V: &str = "Δv (m/s per year)";
const WORST_ERROR: &str = "worst apolune error (km)";
const MOST_LOSSES_LISTED: usize = 100;

/// A campaign's `report.html`.
pub fn page(results: &Results) -> Page {
    let summary = results.summary();
    let mut page = Page::new(
        &summary.scenario,
        &format!(
            "A campaign of {} runs. ± gives a 95 % confidence interval.",
            summary.runs
        ),
    );
    page.warnings(&summary.warnings).section("Summary");
    if summary.lost > 0 {
        page.alert(&format!(
            "{} of {} runs did not complete. The Δv figures are of the others only.",
            summary.lost, summary.runs
        ));
    }
    let mut headlines = headlines(&summary);
    let constants = headlines.pop_if(|_| summary.system.is_some());
    page.figures(headlines);
    if let Some(delta_v) = &summary.delta_v_m_s_per_year {
        budget(&mut page, results, &summary, delta_v);
    }
    envelopes(&mut page, results);
    page.section("Every figure")
        .text("Over the completed runs. runs.csv has them run by run.")
        .table(figures_table(&summary, |_| true));
    let scores = summary
        .figures
        .iter()
        .filter(|(name, found)| is_score(name) && found.std > 0.0);
    let histograms: Vec<Chart> = scores
        .take(12)
        .map(|(name, _)| histogram("", name, results.completed(name)).height(170.0))
        .collect();
    if !histograms.is_empty() {
        page.plot(&Figure::grid(2, histograms));
    }
    page.section("Record").figures(constants);
    if summary.lost > 0 {
        let rows = results
            .losses()
            .take(MOST_LOSSES_LISTED)
            .map(|(run, reason)| [run.to_string(), reason.into()]);
        page.table(
            [["Lost run", "Reason"].map(String::from)]
                .into_iter()
                .chain(rows),
        );
    }
    page.text("To look at run N alone: halokeep run scenario.toml --run N")
        .listing("Scenario", results.scenario());
    page
}

pub(crate) fn histogram(title: &str, label: &str, values: Vec<f64>) -> Chart {
    Chart::new(
        title,
        Axis::linear(label),
        Axis::linear("runs").including(0.0),
    )
    .with(Series::histogram("", values))
}

fn budget(page: &mut Page, results: &Results, summary: &CampaignSummary, delta_v: &Distribution) {
    let spread = histogram("Yearly Δv", YEARLY_DELTA_V, results.completed(DELTA_V)).with_all([
        Series::events("mean", [delta_v.mean])
            .colour(Colour::INK)
            .width(1.5),
        Series::events("95 %", [delta_v.p95])
            .colour(Colour::RED)
            .width(1.5)
            .dashed(),
    ]);
    let each = Chart::new(
        "Each run",
        Axis::linear(WORST_ERROR),
        Axis::linear(YEARLY_DELTA_V),
    )
    .with(cloud(results));
    let bound = |end: Option<f64>| end.map_or("needs more runs".into(), figure);
    let rows = summary.delta_v_percentiles_m_s_per_year.iter();
    let rows = rows.map(|found| {
        [
            format!("{} %", found.percent),
            figure(found.value),
            bound(found.low),
            bound(found.high),
        ]
    });
    let header = ["Percentile", YEARLY_DELTA_V, "95 % confidence, from", "to"].map(String::from);
    page.section("Δv budget")
        .plot(&Figure::grid(2, [spread, each]))
        .table([header].into_iter().chain(rows));
}

/// Each completed run's Δv against its error.
fn cloud(results: &Results) -> Series {
    let symbol = if results.flown() > 200 {
        Symbol::Dot
    } else {
        Symbol::Circle
    };
    Series::scatter(
        "",
        results
            .completed(APOLUNE_ERROR)
            .into_iter()
            .zip(results.completed(DELTA_V)),
    )
    .symbol(symbol)
}

pub(crate) fn envelopes(page: &mut Page, results: &Results) {
    let clock = Clock::new(results.duration_s());
    let columns = [
        (
            "position_error_km",
            "Position error",
            Axis::log("error (km)"),
        ),
        (
            "attitude_error_deg",
            "Attitude error",
            Axis::log("error (°)"),
        ),
        (
            "delta_v_m_s",
            "Cumulative Δv",
            Axis::linear("Δv (m/s)").including(0.0),
        ),
    ];
    let (mut charts, mut runs) = (Vec::new(), 0);
    for (column, title, y) in columns {
        let Some(envelope) = results.envelope(column) else {
            continue;
        };
        runs = envelope.runs;
        let points = || {
            envelope
                .points
                .iter()
                .map(|&(t_s, spread)| (clock.at(t_s), spread))
        };
        charts.push(
            Chart::new(title, clock.axis(), y).height(190.0).with_all([
                Series::band(
                    "all runs",
                    points().map(|(t, spread)| (t, spread[0], spread[4])),
                )
                .colour(Colour::GREY),
                Series::band(
                    "5 to 95 %",
                    points().map(|(t, spread)| (t, spread[1], spread[3])),
                )
                .colour(Colour::BLUE),
                Series::line("median", points().map(|(t, spread)| (t, spread[2]))),
            ]),
        );
    }
    if !charts.is_empty() {
        page.section("Envelopes").text(&format!("The peak of each of {runs} runs in each stretch of time. A lost run counts until its loss."));
        page.plot(&Figure::stack(charts));
    }
}
