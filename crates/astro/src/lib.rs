//! Gravity models, propagation, time, frames and the Earth's environment.

pub mod cr3bp;
pub mod earth;
pub mod ephemeris;
pub mod time;
