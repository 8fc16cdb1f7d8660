//! A map of a family: what each member costs and sees, against its period.

use halokeep_study::map::{Map, MapRow};

use crate::Page;
use crate::number::figure as number;
use crate::plot::{Axis, Chart, Colour, Figure, Series, Symbol};

/// Five charts on one axis of period.
pub fn figure(map: &Map) -> Figure {
    let curve = |name: &str, value: &dyn Fn(&MapRow) -> Option<f64>| {
        let point = |row: &MapRow| (row.period_days, value(row).unwrap_or(f64::NAN));
        Series::line(name, map.members.iter().map(point)).symbol(Symbol::Dot)
    };
    let chart =
        |title: &str, y: Axis| Chart::new(title, Axis::linear("period (days)"), y).height(130.0);
    let hours = || Axis::linear("hours").including(0.0).including(1.0);
    let in_hours = |time_s: Option<f64>| time_s.map(|time_s| time_s / 3600.0);

    let all_lost = |row: &&MapRow| row.delta_v_m_s_per_year.is_none();
    let periods = Vec::from_iter(
        map.members
            .iter()
            .filter(all_lost)
            .map(|row| row.period_days),
    );
    let some_lost = map.members.iter().filter(|row| row.lost > Some(0));
    let points = Vec::from_iter(
        some_lost.filter_map(|row| Some((row.period_days, row.delta_v_m_s_per_year?))),
    );
    // Without any error a member costs nothing, which a logarithmic axis cannot show.
    let is_free = |row: &MapRow| row.delta_v_m_s_per_year == Some(0.0);
    let axis = match map.members.iter().any(is_free) {
        true => Axis::linear("m/s a year"),
        false => Axis::log("m/s a year"),
    };
    let cost = chart("Station-keeping Δv", axis)
        .height(190.0)
        .with(curve("mean", &|row| row.delta_v_m_s_per_year))
        .with(
            curve("95th percentile", &|row| row.delta_v_p95_m_s_per_year)
                .colour(Colour::GREY)
                .dashed(),
        )
        .with_all((!points.is_empty()).then(|| {
            Series::scatter("some runs lost", points)
                .symbol(Symbol::Cross)
                .colour(Colour::RED)
        }))
        .with_all(
            (!periods.is_empty())
                .then(|| Series::events("no run completed", periods).colour(Colour::RED)),
        );
    let shape = [
        chart("Perilune radius", Axis::log("km")).with(curve("", &|row| Some(row.perilune_km))),
        chart("Stability index", Axis::log("index"))
            .with(curve("", &|row| Some(row.stability_index))),
    ];
    let shadows = [
        chart("Longest eclipse", hours())
            .with(curve("by either body", &|row| {
                in_hours(row.longest_eclipse_s)
            }))
            .with(curve("by the Earth", &|row| in_hours(row.longest_earth_eclipse_s)).dashed()),
        chart("Hidden from the Earth", hours())
            .with(curve("in a year", &|row| in_hours(row.hidden_s_per_year)))
            .with(curve("at a stretch", &|row| in_hours(row.longest_hidden_s)).dashed()),
    ];
    let has_sky = map.members.iter().any(|row| row.shadow_span_days.is_some());
    Figure::stack(
        [cost]
            .into_iter()
            .chain(shape)
            .chain(shadows.into_iter().filter(|_| has_sky)),
    )
}

/// The members for people, under a header.
pub fn rows(map: &Map) -> Vec<[String; 9]> {
    let header = [
        "row",
        "days",
        "Δv m/s a year",
        "95 %",
        "lost",
        "perilune km",
        "stability",
        "longest eclipse h",
        "hidden h a year",
    ];
    let shown = |value: Option<f64>| value.map_or("-".into(), number);
    let line = |(index, row): (usize, &MapRow)| {
        [
            (index + 1).to_string(),
            format!("{:.3}", row.period_days),
            shown(row.delta_v_m_s_per_year),
            shown(row.delta_v_p95_m_s_per_year),
            row.lost.map_or("not flown".into(), |lost| lost.to_string()),
            format!("{:.0}", row.perilune_km),
            number(row.stability_index),
            shown(row.longest_eclipse_s.map(|time_s| time_s / 3600.0)),
            shown(row.hidden_s_per_year.map(|time_s| time_s / 3600.0)),
        ]
    };
    let lines = map.members.iter().enumerate().map(line);
    [header.map(String::from)]
        .into_iter()
        .chain(lines)
        .collect()
}

/// `report.html`, with the text of the scenario that was swept.
pub fn page(map: &Map, scenario: &str) -> Page {
    let subtitle = format!(
        "The {}, with {} runs of each member on seed {}",
        map.family, map.runs, map.seed
    );
    let shadows = match map.model {
        "ephemeris" => "Shadows are those of each member's reference over a run.",
        _ => {
            "The runs are in the circular model. Shadows are those of each periodic orbit, laid on the ephemeris primaries for a year."
        }
    };
    let mut page = Page::new(&format!("{}: map", map.scenario), &subtitle);
    page.warnings(&map.warnings).section("Map");
    page.text(&format!("{shadows} They depend on the epoch, and the penumbra counts. The Δv is that of the runs that completed."));
    page.plot(&figure(map)).section("Members").table(rows(map));
    page.listing("Scenario", scenario);
    page
}
