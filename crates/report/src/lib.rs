//! Plots and self-contained HTML reports.
//!
//! [`plot`] draws SVG figures and [`Page`] sets them in a page. The other modules each turn one
//! kind of result into such a page. Nothing here needs a font, a script or the network.

pub mod calibration;
pub mod campaign;
pub mod family;
pub mod latency;
pub mod plot;
pub mod run;

mod clock;
mod number;
mod page;

pub use number::significant;
pub use page::Page;
