//! Plots and self-contained HTML reports.
//!
//! Each module turns one kind of result into an SVG [`Figure`] or an HTML [`Page`].
//! Nothing here needs a font, a script or the network.

pub mod calibration;
pub mod campaign;
pub mod family;
pub mod latency;
#[doc(hidden)]
pub mod plot;
pub mod run;

mod clock;
mod number;
mod page;

#[doc(hidden)]
pub use number::significant;
pub use page::Page;
pub use plot::Figure;
