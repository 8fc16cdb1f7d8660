use halokeep_bus::{Event, Readings};
use halokeep_flight::Computer;
use halokeep_plant::Plant;

use super::Summary;

/// What a probe may look at: both the truth and the computer.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct View<'a> {
    /// The truth.
    pub plant: &'a Plant,
    /// The flight software.
    pub computer: &'a Computer,
    /// The readings of its last step.
    pub readings: &'a Readings,
    /// The events of this instant.
    pub events: &'a [Event],
}

/// Records something of a run: more columns, more figures in the summary, and their plots.
#[allow(unused_variables)]
pub trait Probe: Send {
    /// The names of its columns, each with its unit.
    fn columns(&self) -> Vec<String> {
        Vec::new()
    }

    /// Called after every step of the computer, for figures that must miss nothing.
    fn observe(&mut self, view: &View<'_>) {}

    /// Pushes one value for each of its columns; NaN where there is none.
    fn sample(&mut self, view: &View<'_>, row: &mut Vec<f64>) {}

    /// Whether the run has done its job, and may end early as completed.
    fn is_done(&self) -> bool {
        false
    }

    /// Adds its figures to the summary.
    fn finish(&mut self, view: &View<'_>, summary: &mut Summary) {}

    /// Its plots.
    fn panels(&self) -> Vec<Panel> {
        Vec::new()
    }
}

/// A plot of some columns against time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Its heading.
    pub title: String,
    /// The quantity and unit of its vertical axis.
    pub y_label: String,
    /// Whether that axis is logarithmic.
    pub log: bool,
    /// Its curves.
    pub series: Vec<Series>,
    /// Horizontal lines, such as limits and thresholds, each with its label.
    pub limits: Vec<(f64, String)>,
    /// A column that shades the plot where it is positive, and its label.
    pub shade: Option<(String, String)>,
    /// Whether it belongs on the shared time axis with the run's events.
    pub story: bool,
}

/// One curve of a [`Panel`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The column plotted.
    pub column: String,
    /// Its name in the legend.
    pub label: String,
    /// How it is drawn.
    pub style: Style,
}

/// How a curve is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Joined points.
    Line,
    /// Each value held until the next.
    Steps,
    /// A band from minus to plus the value, such as 3σ.
    Bound,
}

impl Panel {
    /// An empty plot.
    pub fn new(title: &str, y_label: &str) -> Self {
        Self {
            title: title.to_owned(),
            y_label: y_label.to_owned(),
            ..Self::default()
        }
    }

    /// Adds a curve.
    #[must_use]
    pub fn with(mut self, style: Style, column: &str, label: &str) -> Self {
        self.series.push(Series {
            column: column.to_owned(),
            label: label.to_owned(),
            style,
        });
        self
    }

    /// Adds the three columns `{stem}_x_{unit}`, `{stem}_y_{unit}` and `{stem}_z_{unit}`.
    #[must_use]
    pub fn with_axes(self, style: Style, stem: &str, unit: &str) -> Self {
        ["x", "y", "z"].iter().fold(self, |panel, axis| {
            panel.with(style, &format!("{stem}_{axis}_{unit}"), axis)
        })
    }

    /// Adds a horizontal line.
    #[must_use]
    pub fn limit(mut self, value: f64, label: &str) -> Self {
        self.limits.push((value, label.to_owned()));
        self
    }

    /// Shades the times at which a column is positive.
    #[must_use]
    pub fn shaded(self, column: &str, label: &str) -> Self {
        Self {
            shade: Some((column.to_owned(), label.to_owned())),
            ..self
        }
    }

    /// Makes the vertical axis logarithmic.
    #[must_use]
    pub fn logarithmic(self) -> Self {
        Self { log: true, ..self }
    }

    /// Puts it on the shared time axis.
    #[must_use]
    pub fn in_story(self) -> Self {
        Self {
            story: true,
            ..self
        }
    }
}

/// The column names `{stem}_x_{unit}`, `{stem}_y_{unit}` and `{stem}_z_{unit}`.
pub fn axis_columns(stem: &str, unit: &str) -> [String; 3] {
    ["x", "y", "z"].map(|axis| format!("{stem}_{axis}_{unit}"))
}
