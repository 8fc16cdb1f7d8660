//! The things that a chart can show.

use super::axis::round_step;

pub(super) type Point = (f64, f64);

/// A colour. The palette is Okabe and Ito's, which readers with colour blindness can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub(super) [u8; 3]);

impl Colour {
    /// First of the palette.
    pub const BLUE: Self = Self([0, 114, 178]);
    /// Second of the palette.
    pub const RED: Self = Self([213, 94, 0]);
    /// Third of the palette.
    pub const GREEN: Self = Self([0, 158, 115]);
    /// Fourth of the palette.
    pub const PURPLE: Self = Self([190, 100, 160]);
    /// Fifth of the palette.
    pub const AMBER: Self = Self([230, 159, 0]);
    /// For references, limits and bodies.
    pub const GREY: Self = Self([120, 129, 141]);
    /// For what lies behind.
    pub const SILVER: Self = Self([200, 205, 212]);
    /// The colour of text.
    pub const INK: Self = Self([28, 36, 48]);

    /// The palette's colours in turn, repeating after eight.
    pub fn nth(index: usize) -> Self {
        let (sky, brown) = (Self([86, 180, 233]), Self([128, 84, 40]));
        [
            Self::BLUE,
            Self::RED,
            Self::GREEN,
            Self::PURPLE,
            Self::AMBER,
            sky,
            Self::INK,
            brown,
        ][index % 8]
    }

    /// As `#rrggbb`.
    pub fn css(self) -> String {
        let [r, g, b] = self.0;
        format!("#{r:02x}{g:02x}{b:02x}")
    }

    /// A colour from purple at 0 through teal to yellow-green at 1, for ordered things.
    pub fn ramp(fraction: f64) -> Self {
        const STOPS: [[f64; 3]; 4] = [
            [68.0, 1.0, 84.0],
            [53.0, 95.0, 141.0],
            [34.0, 168.0, 132.0],
            [189.0, 223.0, 38.0],
        ];
        let at = 3.0 * fraction.clamp(0.0, 1.0);
        let low = (at as usize).min(2);
        Self([0, 1, 2].map(|c| {
            (STOPS[low][c] + (at - low as f64) * (STOPS[low + 1][c] - STOPS[low][c])) as u8
        }))
    }
}

/// The shape of a scattered point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// A small dot, for clouds.
    Dot,
    /// A filled circle.
    Circle,
    /// A filled diamond.
    Diamond,
    /// A filled triangle.
    Triangle,
    /// A diagonal cross.
    Cross,
    /// An upright stroke, for events that crowd.
    Tick,
}

impl Symbol {
    /// What `script/symbols.js` calls it.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Line(Vec<Point>),
    Scatter(Vec<Point>),
    Band {
        lower: Vec<Point>,
        upper: Vec<Point>,
    },
    Bars(Vec<[Point; 2]>),
    Level(f64),
    Events(Vec<f64>),
    Spans(Vec<(f64, f64)>),
    Disc {
        centre: Point,
        radius: f64,
    },
}

/// One set of marks. It has a legend entry unless its name is empty or already there.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) name: String,
    pub(super) mark: Mark,
    pub(super) colour: Option<Colour>,
    pub(super) symbol: Option<Symbol>,
    pub(super) dashed: bool,
    pub(super) width_px: f64,
}

impl Series {
    fn new(name: impl Into<String>, mark: Mark) -> Self {
        Self {
            name: name.into(),
            mark,
            colour: None,
            symbol: None,
            dashed: false,
            width_px: 1.5,
        }
    }

    /// A line through `points`: a history or a path.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Mark::Line(points.into_iter().collect()))
    }

    /// A line that holds each value until the next.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut held = None;
        Self::line(
            name,
            points
                .into_iter()
                .flat_map(|(x, y)| [(x, held.replace(y).unwrap_or(y)), (x, y)]),
        )
    }

    /// Separate strokes, each between two points: stems, error bars, body axes.
    pub fn segments(
        name: impl Into<String>,
        ends: impl IntoIterator<Item = [(f64, f64); 2]>,
    ) -> Self {
        Self::line(
            name,
            ends.into_iter()
                .flat_map(|[from, to]| [from, to, (f64::NAN, f64::NAN)]),
        )
    }

    /// Unconnected points.
    pub fn scatter(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Mark::Scatter(points.into_iter().collect())).symbol(Symbol::Circle)
    }

    /// The region between two curves, from `(x, low, high)` in order of x.
    pub fn band(name: impl Into<String>, rows: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let (lower, upper) = rows
            .into_iter()
            .map(|(x, low, high)| ((x, low), (x, high)))
            .unzip();
        Self::new(name, Mark::Band { lower, upper })
    }

    /// Filled rectangles, each between two opposite corners: bars, or intervals on a timeline.
    pub fn bars(
        name: impl Into<String>,
        corners: impl IntoIterator<Item = [(f64, f64); 2]>,
    ) -> Self {
        Self::new(name, Mark::Bars(corners.into_iter().collect()))
    }

    /// Counts of `values` in bins of a round width.
    pub fn histogram(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values
            .into_iter()
            .filter(|value| value.is_finite())
            .collect();
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // Rice's rule, before rounding the width up.
        let bins = (3.0 * (values.len() as f64).cbrt()).clamp(5.0, 80.0);
        let width = round_step(((high - low) / bins).max(1e-6 * high.abs()).max(1e-12));
        let mut counts = std::collections::BTreeMap::new();
        for value in values {
            *counts.entry((value / width).floor() as i64).or_insert(0.0) += 1.0;
        }
        let bar = |(bin, count): (i64, f64)| {
            [
                ((bin as f64 + 0.03) * width, 0.0),
                ((bin as f64 + 0.97) * width, count),
            ]
        };
        Self::bars(name, counts.into_iter().map(bar))
    }

    /// A dashed horizontal line, such as a limit.
    pub fn level(name: impl Into<String>, y: f64) -> Self {
        Self::new(name, Mark::Level(y))
            .colour(Colour::GREY)
            .dashed()
            .width(1.25)
    }

    /// Vertical lines across the chart.
    pub fn events(name: impl Into<String>, xs: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name, Mark::Events(xs.into_iter().collect())).width(1.0)
    }

    /// Shaded stretches of the horizontal axis, such as eclipses.
    pub fn spans(name: impl Into<String>, spans: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name, Mark::Spans(spans.into_iter().collect())).colour(Colour::GREY)
    }

    /// A body to scale, with its radius in the axes' unit.
    pub fn disc(name: impl Into<String>, centre: (f64, f64), radius: f64) -> Self {
        Self::new(name, Mark::Disc { centre, radius }).colour(Colour::GREY)
    }

    /// Sets the colour, instead of the palette's next.
    pub fn colour(mut self, colour: Colour) -> Self {
        self.colour = Some(colour);
        self
    }

    /// Sets a scatter's shape, or marks each point of a line.
    pub fn symbol(mut self, symbol: Symbol) -> Self {
        self.symbol = Some(symbol);
        self
    }

    /// Dashes the line.
    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }

    /// Sets the line's width in pixels.
    pub fn width(mut self, width_px: f64) -> Self {
        self.width_px = width_px;
        self
    }

    /// How many points, slices or boxes it has.
    pub(super) fn len(&self) -> usize {
        match &self.mark {
            Mark::Line(points) | Mark::Scatter(points) => points.len(),
            Mark::Band { lower, .. } => lower.len(),
            Mark::Bars(bars) => bars.len(),
            Mark::Spans(spans) => spans.len(),
            Mark::Level(_) | Mark::Events(_) | Mark::Disc { .. } => 1,
        }
    }

    /// The points that the axes must hold. NaN stands for a coordinate that does not matter.
    pub(super) fn extent(&self) -> Box<dyn Iterator<Item = Point> + '_> {
        const ANY: f64 = f64::NAN;
        match &self.mark {
            Mark::Line(points) | Mark::Scatter(points) => Box::new(points.iter().copied()),
            Mark::Band { lower, upper } => Box::new(lower.iter().chain(upper).copied()),
            Mark::Bars(bars) => Box::new(bars.iter().flatten().copied()),
            Mark::Level(y) => Box::new([(ANY, *y)].into_iter()),
            Mark::Events(xs) => Box::new(xs.iter().map(|&x| (x, ANY))),
            Mark::Spans(spans) => Box::new(
                spans
                    .iter()
                    .flat_map(|&(from, to)| [(from, ANY), (to, ANY)]),
            ),
            Mark::Disc {
                centre: (x, y),
                radius,
            } => Box::new([(x - radius, y - radius), (x + radius, y + radius)].into_iter()),
        }
    }
}
