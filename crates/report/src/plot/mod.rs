//! SVG figures. [`Series`] go on a [`Chart`], and charts go in a [`Figure`].
//!
//! Legends stand above the axes, where they hide nothing. Long lines are thinned without losing
//! their peaks. Points that are not finite, or not positive on a logarithmic axis, leave a gap.

mod axis;
mod canvas;
mod chart;
mod export;
mod figure;
mod legend;
mod marks;
mod samples;
mod series;
#[cfg(test)]
mod tests;
mod text;
mod thin;

pub use axis::Axis;
pub use chart::Chart;
pub use figure::Figure;
pub use series::{Colour, Series, Symbol};
