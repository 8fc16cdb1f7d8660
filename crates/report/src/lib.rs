//! Plots and self-contained HTML reports.
//!
//! Each module turns one kind of result into an SVG [`Figure`] or an HTML [`Page`].
//! Nothing here needs a font or the network. A page's own script adds a 3D view and zooms its time plots;
//! all else can be read without it.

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
mod embed;
mod number;
mod page;
mod parts;
mod plot;
mod view;

pub use page::Page;
pub use plot::Figure;
