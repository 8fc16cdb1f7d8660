//! Scenarios, the closed loop, campaigns, tuning and latency runs.
//!
//! Load a [`Scenario`], prepare a [`Study`] from it once, and run it for as many seeds as wanted.

// Data passes through these stages once, from top to bottom, and none imports a later one.
pub mod scenario;

pub mod reference;

mod assemble;

mod run;

pub mod record;

mod rig;

pub mod campaign;

mod tools;

// What the stages share.
mod error;
mod units;

// The sections of `scenario`, grouped by subject.
pub mod control;
pub mod engine;
pub mod navigation;

pub use assemble::{Requirement, Study};
pub use error::StudyError;
pub use halokeep_plant::RunSeed;
pub use record::{Record, Summary};
pub use reference::site::Site;
pub use rig::Rig;
pub use scenario::Scenario;
pub use tools::{budget, calibration, export, fit, latency, map, propagate, standalone};
