//! Charts laid out as one SVG document.

use serde_json::Value;

use super::{
    Chart,
    canvas::{BELOW_FRAME_PX, Canvas, Rect},
    export::export,
    legend::Legend,
    marks::Plane,
};

const WIDTH_PX: f64 = 960.0;
const RIGHT_MARGIN_PX: f64 = 20.0;

/// One or more charts, 960 pixels wide.
#[derive(Clone, Debug)]
pub struct Figure {
    charts: Vec<Chart>,
    columns: usize,
    shared_x: bool,
}

/// Where a figure's charts lie, in pixels.
struct Layout<'a> {
    /// Each with its legend, the top of that, and whether its horizontal axis is labelled.
    placed: Vec<(&'a Chart, Legend<'a>, f64, Plane, bool)>,
    margin: f64,
    height: f64,
}

impl Figure {
    /// One chart.
    pub(crate) fn single(chart: Chart) -> Self {
        Self::grid(1, [chart])
    }

    /// Charts in rows of `columns`, from one to four.
    pub(crate) fn grid(columns: usize, charts: impl IntoIterator<Item = Chart>) -> Self {
        Self {
            charts: charts.into_iter().collect(),
            columns: columns.clamp(1, 4),
            shared_x: false,
        }
    }

    /// Charts above one another, all on the horizontal axis of the last.
    pub(crate) fn stack(charts: impl IntoIterator<Item = Chart>) -> Self {
        Self {
            shared_x: true,
            ..Self::grid(1, charts)
        }
    }

    /// The figure as a whole SVG document, which can also stand inline in HTML.
    pub fn svg(&self) -> String {
        let Layout {
            placed,
            margin,
            height,
        } = self.layout();
        Canvas::render(WIDTH_PX, height, |canvas| {
            for (chart, legend, top, plane, labelled) in &placed {
                legend.draw(canvas, (plane.frame.left, *top));
                let x_label = labelled.then_some(chart.x.label.as_str());
                canvas.axes(
                    plane.frame,
                    margin - 4.0,
                    (&plane.x, &plane.y),
                    x_label,
                    &chart.y.label,
                );
                for (series, colour) in chart.coloured() {
                    plane.draw(canvas, series, colour);
                }
            }
        })
    }

    /// The charts against time, for a page's script, with about `most` points at most in a series.
    pub(crate) fn data(&self, most: usize) -> Option<Value> {
        if !self.has_history() {
            return None;
        }
        let Layout {
            placed,
            margin,
            height,
        } = self.layout();
        let histories = placed.iter().filter(|(chart, ..)| chart.is_history());
        let histories = histories.map(|(chart, _, _, plane, labelled)| (*chart, plane, *labelled));
        let mut data = export(&histories.collect::<Vec<_>>(), most)?;
        data["size"] = [WIDTH_PX, height].as_slice().into();
        data["margin"] = margin.into();
        Some(data)
    }

    /// The most points in any series against time.
    pub(crate) fn longest_history(&self) -> usize {
        let histories = self.charts.iter().filter(|chart| chart.is_history());
        let series = histories.flat_map(Chart::coloured);
        series.map(|(series, _)| series.len()).max().unwrap_or(0)
    }

    fn has_history(&self) -> bool {
        self.charts.iter().any(Chart::is_history)
    }

    fn layout(&self) -> Layout<'_> {
        let cell_width = WIDTH_PX / self.columns as f64;
        let usual_height = if self.shared_x { 150.0 } else { 280.0 };
        let height_of = |chart: &Chart| chart.height_px.unwrap_or(usual_height);
        // One margin for all, so that frames line up.
        let labels = self.charts.iter().map(|chart| {
            chart.y_scale(height_of(chart)).label_width()
                + if chart.y.label.is_empty() { 12.0 } else { 34.0 }
        });
        // Zooming makes tick labels longer.
        let least = if self.has_history() { 78.0 } else { 60.0 };
        let margin = labels.fold(least, f64::max).min(0.4 * cell_width).ceil();
        let frame_width = cell_width - margin - RIGHT_MARGIN_PX;
        let shared_x = self.charts.last().filter(|_| self.shared_x).map(|last| {
            last.x.fit(
                self.charts
                    .iter()
                    .flat_map(Chart::extent)
                    .map(|point| point.0),
                0.0,
            )
        });

        let mut placed = Vec::new();
        let mut top = 0.0;
        for row in self.charts.chunks(self.columns) {
            let legends: Vec<Legend> = row
                .iter()
                .map(|chart| Legend::new(chart, frame_width))
                .collect();
            let frame_top = top
                + legends
                    .iter()
                    .map(|legend| legend.height)
                    .fold(0.0, f64::max);
            let bottom = frame_top + row.iter().map(height_of).fold(0.0, f64::max);
            let labelled = !self.shared_x || placed.len() + 1 == self.charts.len();
            for (column, (chart, legend)) in row.iter().zip(legends).enumerate() {
                let left = column as f64 * cell_width + margin;
                let frame = Rect {
                    left,
                    right: left + frame_width,
                    top: frame_top,
                    bottom,
                };
                let x = shared_x.clone().unwrap_or_else(|| {
                    chart
                        .x
                        .fit(chart.extent().map(|point| point.0), chart.x_margin())
                });
                placed.push((chart, legend, top, chart.plane(frame, x), labelled));
            }
            top = bottom + if labelled { BELOW_FRAME_PX + 6.0 } else { 8.0 };
        }
        Layout {
            placed,
            margin,
            height: top.max(1.0),
        }
    }
}
