//! Plots and self-contained HTML reports.
//!
//! Each module turns one kind of result into an SVG [`Figure`] or an HTML [`Page`].
//! Nothing here needs a font, a script or the network.

pub mod budget;
pub mod calibration;
pub mod campaign;
pub mod family;
pub mod fit;
pub mod latency;
pub mod map;
pub mod run;
#[doc(hidden)]
pub mod terminal;

mod clock;
mod number;
mod page;
mod plot;

pub use page::Page;
pub use plot::Figure;
