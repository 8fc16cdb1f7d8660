//! Charts against time as data, from which the page's script draws them again when they are zoomed.

use serde_json::{Value, json};

use super::{
    Chart, Colour, Series,
    marks::{BAND_OPACITY, BAR_OPACITY, Plane, SPAN_OPACITY},
    samples::{Sample, samples},
    series::Mark,
};
use crate::embed::{linear, relative};

/// Of each value; a tenth of the last of the four digits that are shown.
const TOLERANCE: f64 = 1e-5;
/// As a fraction of the time axis.
const TIME_STEP: f64 = 1e-10;

/// `FigureData` of `script/types.d.ts`, with about `most` points at most in a series.
pub(super) fn export(charts: &[(&Chart, &Plane, bool)], most: usize) -> Option<Value> {
    let axis = &charts.first()?.1.x;
    let points = |(series, _): (&Series, Colour)| match &series.mark {
        Mark::Line(points) | Mark::Scatter(points) => samples(points, points, most),
        Mark::Band { lower, upper } => samples(lower, upper, most),
        _ => Vec::new(),
    };
    let kept: Vec<Vec<Vec<Sample>>> = charts
        .iter()
        .map(|(chart, ..)| chart.coloured().map(points).collect())
        .collect();
    // Most series have the same times, so these are written once.
    let mut times: Vec<f64> = kept.iter().flatten().flatten().map(|it| it.x).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let charts = charts.iter().zip(&kept).map(|(placed, kept)| {
        let (chart, Plane { frame, y, .. }, labelled) = placed;
        let series = (chart.coloured().zip(kept))
            .filter_map(|((series, colour), kept)| describe(series, colour, kept, &times, most));
        json!({
            "title": chart.title,
            "frame": [frame.left, frame.top, frame.right, frame.bottom],
            "labelled": labelled,
            "y": y.describe(),
            "series": series.collect::<Value>(),
        })
    });
    let farthest = axis.low.abs().max(axis.high.abs());
    Some(json!({
        "x": axis.describe(),
        "times": linear(times.iter().copied(), TIME_STEP * farthest),
        "charts": charts.collect::<Value>(),
    }))
}

fn describe(
    series: &Series,
    colour: Colour,
    kept: &[Sample],
    times: &[f64],
    most: usize,
) -> Option<Value> {
    let mut data = match &series.mark {
        Mark::Line(_) => curve("line", kept, times),
        Mark::Scatter(_) => curve("scatter", kept, times),
        Mark::Band { .. } => curve("band", kept, times),
        Mark::Bars(bars) => {
            let corners = bars.iter().map(|[a, b]| [a.0, b.0, a.1, b.1]);
            boxes(corners, BAR_OPACITY, most)
        }
        Mark::Spans(spans) => boxes(spans.iter().map(|&(a, b)| [a, b]), SPAN_OPACITY, most),
        Mark::Events(xs) => {
            let xs: Vec<_> = xs.iter().filter(|x| x.is_finite()).collect();
            json!({ "mark": "events", "at": xs })
        }
        Mark::Level(y) if y.is_finite() => json!({ "mark": "level", "at": y }),
        Mark::Level(_) | Mark::Disc { .. } => return None,
    };
    data["name"] = series.name.as_str().into();
    data["colour"] = colour.css().into();
    data["width"] = series.width_px.into();
    data["dashed"] = series.dashed.into();
    if let Some(symbol) = series.symbol {
        data["symbol"] = symbol.name().into();
    }
    Some(data)
}

fn curve(mark: &str, kept: &[Sample], times: &[f64]) -> Value {
    let values =
        |end: fn(&Sample) -> f64| relative(&kept.iter().map(end).collect::<Vec<_>>(), TOLERANCE);
    let index = |sample: &Sample| times.partition_point(|&time| time < sample.x) as f64;
    let mut data = json!({
        "mark": mark,
        "index": linear(kept.iter().map(index), 1.0),
        "run": linear(kept.iter().map(|it| it.missing as f64), 1.0),
        "y": values(|it| it.high),
    });
    if mark == "band" {
        data["opacity"] = BAND_OPACITY.into();
        if kept.iter().any(|it| it.low != -it.high) {
            data["low"] = values(|it| it.low);
        }
    }
    data
}

/// Each is a start and an end, and for a bar its two heights. Where there are over `most`, neighbours merge.
fn boxes<const N: usize>(all: impl Iterator<Item = [f64; N]>, opacity: f64, most: usize) -> Value {
    let all: Vec<_> = all
        .filter(|edges| edges.iter().all(|edge| edge.is_finite()))
        .collect();
    let groups = all.chunks(all.len().div_ceil(most.max(1)).max(1));
    let lanes = groups.flat_map(|group| group.chunk_by(|a, b| a[2..] == b[2..]));
    let merged: Vec<_> = lanes
        .map(|lane| {
            let mut edges = lane[0];
            edges[1] = lane[lane.len() - 1][1];
            edges
        })
        .collect();
    let edge = |at: usize| {
        let values = || merged.iter().map(|edges| edges[at]);
        linear(
            values(),
            TIME_STEP * values().map(f64::abs).fold(0.0, f64::max),
        )
    };
    json!({ "mark": "boxes", "opacity": opacity, "edges": (0..N).map(edge).collect::<Value>() })
}
