//! Scenario → the gravity model, and the trajectory to hold.

mod built;
mod choose;
mod ephemeris;
mod file;
mod flown;
mod periodic;
mod shadows;
pub(crate) mod site;
mod stay;

pub use built::Built;
pub use choose::build;
pub use file::OrbitFile;
pub use stay::Stay;

pub use crate::scenario::{Model, OrbitSettings, ReferenceError, Start, System};
