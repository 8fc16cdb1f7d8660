//! Laws at matched error: each one's curve of Δv against error, and where it meets the bound.

use halokeep_study::campaign::{Comparison, Curve, CurvePoint, Entry};

use super::{YEARLY_DELTA_V, tables::mean};
use crate::{
    Page,
    number::figure as number,
    plot::{Axis, Chart, Colour, Figure, Series, Symbol},
};

/// An error in km, and a yearly Δv in m/s.
type Place = (f64, f64);

fn curves(comparison: &Comparison) -> impl Iterator<Item = (&Entry, &Curve)> {
    (comparison.controllers.iter()).filter_map(|entry| Some((entry, entry.curve.as_ref()?)))
}

/// One row for each law at the bound, header first; `None` if there is no bound.
pub fn matched_table(comparison: &Comparison) -> Option<Vec<Vec<String>>> {
    let (bound_km, (first, first_curve)) = (comparison.max_error_km?, curves(comparison).next()?);
    let header = vec![
        "Controller".into(),
        format!("Δv at {bound_km} km (m/s per year)"),
        format!("Over {}", first.name),
        "Least error, 95 % (km)".into(),
    ];
    let rows = curves(comparison).map(|(entry, curve)| {
        let pair = curve
            .matched_extra_delta_v_m_s_per_year
            .as_ref()
            .zip(first_curve.matched_delta_v_m_s_per_year.as_ref());
        let extra = pair
            .filter(|(_, first)| first.mean > 0.0)
            .map(|(extra, first)| {
                let half = extra
                    .mean_ci95
                    .map(|[low, high]| format!(" ± {:.1}", 50.0 * (high - low) / first.mean));
                format!(
                    "{:+.1}{} %",
                    100.0 * extra.mean / first.mean,
                    half.unwrap_or_default()
                )
            });
        let least_km = curve
            .points
            .iter()
            .filter_map(|point| Some(point.error_km?.value))
            .reduce(f64::min);
        vec![
            entry.name.clone(),
            curve
                .matched_delta_v_m_s_per_year
                .as_ref()
                .map_or_else(|| "does not keep it".into(), mean),
            extra.unwrap_or_default(),
            least_km.map_or_else(|| "lost".into(), number),
        ]
    });
    Some([header].into_iter().chain(rows).collect())
}

/// A point, and the 95 % confidence intervals of its error and of its Δv. An end that the runs cannot give is the point's.
fn located(point: &CurvePoint) -> Option<(Place, [[Place; 2]; 2])> {
    let (error, delta_v) = (point.error_km?, point.delta_v_m_s_per_year.as_ref()?);
    let (x, y) = (error.value, delta_v.mean);
    let across = [error.low, error.high].map(|end| (end.unwrap_or(x), y));
    let upward = delta_v
        .mean_ci95
        .unwrap_or([y; 2])
        .map(|end| (x, if end > 0.0 { end } else { y }));
    Some(((x, y), [across, upward]))
}

pub(super) fn figure(comparison: &Comparison) -> Option<Figure> {
    let bound_km = comparison.max_error_km?;
    let series = curves(comparison)
        .enumerate()
        .flat_map(|(at, (entry, curve))| {
            let (points, bars): (Vec<_>, Vec<_>) = curve.points.iter().filter_map(located).unzip();
            let name = match curve.points.iter().map(|point| point.lost).sum() {
                0 => entry.name.clone(),
                lost => format!(
                    "{} ({lost} of {} lost)",
                    entry.name,
                    entry.summary.runs * curve.points.len()
                ),
            };
            [
                Series::segments("", bars.into_iter().flatten()).width(0.7),
                Series::line(name, points).symbol(Symbol::Diamond),
            ]
            .map(|series| series.colour(Colour::nth(at)))
        });
    let chart = Chart::new(
        "Fuel at matched error",
        Axis::log("error that 95 % of runs keep (km)"),
        Axis::log(YEARLY_DELTA_V),
    );
    let bound = Series::events("bound", [bound_km])
        .colour(Colour::GREY)
        .dashed();
    Some(Figure::single(
        chart.height(400.0).with_all(series).with(bound),
    ))
}

pub(super) fn add(page: &mut Page, comparison: &Comparison) {
    let (Some(rows), Some(figure)) = (matched_table(comparison), figure(comparison)) else {
        return;
    };
    page.section("At matched error").table(rows);
    page.text("Each law is tuned to the bound, and to multiples of it, on draws that these runs do not share. Its Δv is the least on its curve at which 95 % of runs keep the bound, and a lost run does not keep it. ± is a 95 % confidence interval, which leaves out the uncertainty of that percentile.");
    page.plot(&figure).text("Bars are 95 % confidence intervals. That of the error has an upper end only from 72 runs on.");
    let header = [
        "Controller",
        "Tuned to (km)",
        "Kept it",
        "Lost",
        "Error, 95 % (km)",
        "Δv (m/s per year)",
    ]
    .map(String::from);
    let rows = curves(comparison).flat_map(|(entry, curve)| {
        curve.points.iter().map(|point| {
            let tuned = point.requirement.as_ref().filter(|it| it.derived.is_some());
            [
                entry.name.clone(),
                tuned.map_or_else(|| "its own weights".into(), |it| number(it.max_error_km)),
                format!("{} of {}", point.kept, entry.summary.runs),
                point.lost.to_string(),
                point
                    .error_km
                    .map_or_else(|| "n/a".into(), |it| number(it.value)),
                point
                    .delta_v_m_s_per_year
                    .as_ref()
                    .map_or_else(|| "n/a".into(), mean),
            ]
        })
    });
    page.table([header].into_iter().chain(rows));
}
