//! The plots that a run's probes asked for.

use halokeep_study::{
    Record,
    record::{Panel, Style},
};

use crate::{
    clock::Clock,
    plot::{Axis, Chart, Colour, Series},
};

/// The panel's chart, unless none of its columns has a value.
pub(super) fn chart(record: &Record, panel: &Panel, clock: Clock) -> Option<Chart> {
    let history = |column: &str| {
        let points: Vec<_> = record
            .rows
            .iter()
            .map(|row| clock.at(row[0]))
            .zip(record.column(column)?)
            .collect();
        points
            .iter()
            .any(|point| point.1.is_finite())
            .then_some(points)
    };
    let (mut bounds, mut curves, mut positive) = (Vec::new(), Vec::new(), false);
    for series in &panel.series {
        let Some(points) = history(&series.column) else {
            continue;
        };
        positive |= points.iter().any(|point| point.1 > 0.0);
        let label = if series.label == panel.title {
            ""
        } else {
            &series.label
        };
        match series.style {
            Style::Bound => bounds.push(Series::band(
                label,
                points.into_iter().map(|(t, bound)| (t, -bound, bound)),
            )),
            Style::Steps => curves.push(Series::steps(label, points)),
            _ => curves.push(Series::line(label, points)),
        }
    }
    if curves.is_empty() && bounds.is_empty() {
        return None;
    }
    let shade = panel.shade.as_ref().and_then(|(column, label)| {
        let points = history(column)?;
        let stretches = points
            .chunk_by(|a, b| (a.1 > 0.0) == (b.1 > 0.0))
            .filter(|stretch| stretch[0].1 > 0.0);
        let spans: Vec<_> = stretches
            .map(|stretch| (stretch[0].0, stretch[stretch.len() - 1].0))
            .collect();
        (!spans.is_empty()).then(|| Series::spans(label, spans))
    });
    // A bound for each curve takes that curve's colour.
    let paired = bounds.len() == curves.len();
    let bounds = bounds.into_iter().enumerate().map(|(at, bound)| {
        bound.colour(if paired {
            Colour::nth(at)
        } else {
            Colour::GREY
        })
    });
    let width_px = if curves.len() > 1 { 1.0 } else { 1.5 };
    let y = if panel.log && positive {
        Axis::log(&panel.y_label)
    } else {
        Axis::linear(&panel.y_label)
    };
    let chart = Chart::new(&panel.title, clock.axis(), y)
        .with_all(shade)
        .with_all(bounds);
    let chart = chart.with_all(curves.into_iter().map(|curve| curve.width(width_px)));
    Some(
        chart.with_all(
            panel
                .limits
                .iter()
                .map(|(value, label)| Series::level(label, *value).colour(Colour::INK)),
        ),
    )
}
