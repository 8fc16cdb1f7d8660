//! The report of one run.

pub(crate) mod details;
pub(crate) mod eclipses;
pub(crate) mod figures;
mod flown;
mod panels;
mod path;
mod timeline;
mod view;

use halokeep_study::{Record, Study};

use details::details;
pub(crate) use figures::constants;
use figures::{faults, headlines};

use crate::{
    Page,
    clock::Clock,
    plot::{Axis, Chart, Colour, Figure, Series, Symbol},
};

const MOST_EVENTS_LISTED: usize = 300;
/// With more, their chart could outgrow the room that a page leaves for wall-clock times.
const MOST_SOLVES_DRAWN: usize = 1500;

/// The run's events above its errors and its Δv, all on one time axis.
pub fn story(record: &Record) -> Figure {
    let clock = Clock::new(record.summary.duration_s);
    let panels = record
        .panels
        .iter()
        .filter(|panel| panel.story)
        .filter_map(|panel| panels::chart(record, panel, clock));
    let charts = panels.map(|chart| {
        chart
            .with(timeline::fault_lines(record, clock))
            .height(125.0)
    });
    Figure::stack(timeline::chart(record, clock).into_iter().chain(charts))
}

/// `report.html`.
pub fn page(study: &Study, record: &Record) -> Page {
    let (summary, scenario) = (&record.summary, study.scenario());
    let clock = Clock::new(summary.duration_s);
    let mut page = Page::new(&summary.scenario, &scenario.description);
    page.warnings(&summary.warnings).section("Summary");
    if let Some(reason) = &summary.reason {
        page.alert(&format!("Lost: {reason}."));
    }
    page.figures(
        headlines(summary)
            .into_iter()
            .filter(|[label, _]| label != "Reason"),
    );
    if !summary.faults.is_empty() {
        page.table(faults(summary));
    }
    if let Some((caption, scene)) = view::scene(study, record) {
        page.view(&caption, &scene);
    }
    page.section("The run").plot(&story(record));
    if let Some((caption, figure)) = path::figure(study, record) {
        page.section("Path").text(&caption).plot(&figure);
    }
    let charts = record
        .panels
        .iter()
        .filter(|panel| !panel.story)
        .filter_map(|panel| panels::chart(record, panel, clock));
    let charts: Vec<Chart> = charts.collect();
    if !charts.is_empty() {
        page.section("Details");
        // In groups, so that a time axis is always in sight.
        for group in charts.chunks(charts.len().div_ceil(charts.len().div_ceil(4))) {
            page.plot(&Figure::stack(group.to_vec()));
        }
    }
    if let Some(figure) = solve_times(record, clock) {
        page.section("Solve times").text("Wall-clock times: the only part of this page that differs when the run is repeated.").wall_clock_plot(&figure);
    }
    for (index, table) in details(summary).into_iter().enumerate() {
        if index == 0 {
            page.section("Further figures");
        }
        let header = (table[0].len() == 2 && index == 0)
            .then(|| vec!["Figure".to_owned(), "Value".to_owned()]);
        page.table(header.into_iter().chain(table));
    }
    if let Some(all) = summary.eclipses.as_ref().filter(|all| !all.is_empty()) {
        let listed = &all[..all.len().min(MOST_EVENTS_LISTED)];
        page.section("Eclipses").table(eclipses::rows(listed));
        if listed.len() < all.len() {
            page.text(&format!(
                "These are the first {MOST_EVENTS_LISTED}; summary.json has all."
            ));
        }
    }
    page.section("Record");
    if !record.events.is_empty() {
        let rows = record.events.iter().take(MOST_EVENTS_LISTED);
        let rows = rows.map(|event| {
            [
                clock.text(event.t_s),
                event.kind.name().into(),
                event.detail.clone(),
                event.monitor.map_or("", |monitor| monitor.name()).into(),
            ]
        });
        page.table(
            [["Time", "Event", "Detail", "Monitor"].map(String::from)]
                .into_iter()
                .chain(rows),
        );
        if record.events.len() > MOST_EVENTS_LISTED {
            page.text(&format!(
                "These are the first {MOST_EVENTS_LISTED} events; events.csv has all."
            ));
        }
    }
    page.listing("Scenario", &scenario.to_toml().unwrap_or_default());
    page
}

fn solve_times(record: &Record, clock: Clock) -> Option<Figure> {
    let times = &record
        .solves
        .as_ref()
        .filter(|log| !log.times.is_empty())?
        .times;
    let stride = times.len().div_ceil(MOST_SOLVES_DRAWN);
    let drawn = || times.iter().step_by(stride);
    let title = match stride {
        1 => "Each plan",
        _ => "An even sample of the plans",
    };
    let history = Chart::new(title, clock.axis(), Axis::log("time (ms)")).with_all([
        Series::scatter(
            "solving",
            drawn().map(|time| (clock.at(time.t_s), time.solve_ms)),
        )
        .symbol(Symbol::Dot),
        Series::scatter(
            "linearising",
            drawn().map(|time| (clock.at(time.t_s), time.linearise_ms)),
        )
        .symbol(Symbol::Dot)
        .colour(Colour::AMBER),
    ]);
    let spread = Chart::new(
        "Solving",
        Axis::linear("time (ms)"),
        Axis::linear("solves").including(0.0),
    )
    .with(Series::histogram(
        "",
        times.iter().map(|time| time.solve_ms),
    ));
    Some(Figure::grid(
        2,
        [history.height(190.0), spread.height(190.0)],
    ))
}
