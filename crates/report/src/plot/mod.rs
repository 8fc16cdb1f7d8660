//! SVG figures. [`Series`] go on a [`Chart`], and charts go in a [`Figure`].
//!
//! Legends stand above the axes, where they hide nothing. Long lines are thinned without losing
//! their peaks. Points that are not finite, or not positive on a logarithmic axis, leave a gap.
//!
//! ```
//! use halokeep_report::plot::{Axis, Chart, Figure, Series};
//! let chart = Chart::new("Position error", Axis::linear("time (d)"), Axis::log("error (km)"))
//!     .with(Series::line("flown", [(0.0, 98.0), (1.0, 12.0), (2.0, 0.4)]))
//!     .with(Series::level("limit", 1.0));
//! assert!(Figure::single(chart).svg().contains("error (km)"));
//! ```

mod axis;
mod canvas;
mod chart;
mod figure;
mod legend;
mod marks;
mod series;
mod thin;

pub use axis::Axis;
pub use chart::Chart;
pub use figure::Figure;
pub use series::{Colour, Series, Symbol};
