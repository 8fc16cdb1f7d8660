//! Station-keeping laws: SE(3) tracking, minimum fuel and the classical methods.
//!
//! [`tracking`] holds position and attitude by continuous force and torque. [`burns`] holds the
//! orbit alone, by separate burns. Both are [`Controller`]s.

pub mod burns;
mod controller;
mod course;
mod error_model;
mod forecast;
mod keep_out;
mod planner;
mod riccati;
mod runaway;
pub mod tracking;
#[doc(hidden)]
pub mod turn;

/// Designs a law from the stated errors.
#[doc(hidden)]
pub mod design {
    pub use crate::burns::classical::Classical;
    pub use crate::burns::rehearsal::Rehearsal;
    pub use crate::forecast::{Measurement, StatedErrors};
}

pub use controller::{Controller, SolveLog, SolveTime};
pub use course::{Course, DesignError};
pub use error_model::{ErrorModel, ErrorState, Linearised, Waypoint, Wrench};
pub use forecast::Forecast;
pub use keep_out::KeepOut;
pub use planner::{Posed, Tap};
