//! One pair of axes with its series.

use super::{
    Axis, Colour, Series,
    axis::Scale,
    canvas::Rect,
    marks::Plane,
    series::{Mark, Point},
};

/// A title, two axes and the series drawn on them, in order.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    series: Vec<Series>,
    equal_aspect: bool,
    pub(super) height_px: Option<f64>,
}

impl Chart {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            equal_aspect: false,
            height_px: None,
        }
    }

    /// A chart of named lanes, as high as they need. Draw lane `k` at y = `k`.
    pub fn timeline(title: impl Into<String>, x: Axis, lanes: &[impl AsRef<str>]) -> Self {
        Self::new(title, x, Axis::lanes(lanes.iter().map(AsRef::as_ref)))
            .height(20.0 * (lanes.len() as f64 + 0.2))
    }

    /// Adds a series.
    pub fn with(self, series: Series) -> Self {
        self.with_all([series])
    }

    /// Adds several series.
    pub fn with_all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Gives both axes the same scale, as a projection of an orbit needs.
    pub fn equal_aspect(mut self) -> Self {
        self.equal_aspect = true;
        self
    }

    /// Sets the height of the plotting area, in pixels.
    pub fn height(mut self, height_px: f64) -> Self {
        self.height_px = height_px.is_finite().then(|| height_px.clamp(20.0, 4000.0));
        self
    }

    /// Each series with its own colour, or else the palette's next.
    pub(super) fn coloured(&self) -> impl Iterator<Item = (&Series, Colour)> {
        let mut palette = (0..).map(Colour::nth);
        self.series.iter().map(move |series| {
            (
                series,
                series
                    .colour
                    .or_else(|| palette.next())
                    .unwrap_or(Colour::INK),
            )
        })
    }

    pub(super) fn is_history(&self) -> bool {
        self.x.time_unit.is_some()
    }

    pub(super) fn extent(&self) -> impl Iterator<Item = Point> {
        self.series.iter().flat_map(Series::extent)
    }

    /// Histories run from edge to edge; points and paths need air around them.
    pub(super) fn x_margin(&self) -> f64 {
        let airy =
            |series: &Series| series.symbol.is_some() || matches!(series.mark, Mark::Bars(_));
        if self.equal_aspect || self.series.iter().any(airy) {
            0.05
        } else {
            0.0
        }
    }

    pub(super) fn y_scale(&self, height: f64) -> Scale {
        self.y
            .fit(self.extent().map(|point| point.1), 0.05)
            .with_ticks(height / 28.0)
    }

    /// Lays the chart over `frame`, with the horizontal scale `x`.
    pub(super) fn plane(&self, frame: Rect, mut x: Scale) -> Plane {
        let mut y = self.y_scale(frame.height());
        if self.equal_aspect {
            let per_pixel =
                ((x.high - x.low) / frame.width()).max((y.high - y.low) / frame.height());
            for (scale, pixels) in [(&mut x, frame.width()), (&mut y, frame.height())] {
                let middle = 0.5 * (scale.low + scale.high);
                (scale.low, scale.high) = (
                    middle - 0.5 * per_pixel * pixels,
                    middle + 0.5 * per_pixel * pixels,
                );
            }
            y = y.with_ticks(frame.height() / 40.0);
        }
        let x = x.with_ticks(frame.width() / 50.0);
        let pitch = (x.label_width() + 16.0).max(50.0);
        Plane {
            frame,
            x: x.with_ticks(frame.width() / pitch),
            y,
        }
    }
}
