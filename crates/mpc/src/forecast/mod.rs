//! What a law's designer expects to go wrong, and the search for the loosest law that still keeps a bound.

mod calibrate;
mod draws;
mod filter;
mod outcome;
mod sampler;
mod stated;

pub(crate) use calibrate::{Trial, calibrate};
pub(crate) use draws::Draws;
pub use outcome::Forecast;
pub(crate) use outcome::Tally;
pub(crate) use sampler::{Draw, MIRRORED};
pub use stated::{Measurement, StatedErrors};
