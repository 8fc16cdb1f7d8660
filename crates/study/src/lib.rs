//! Scenarios, the closed loop, campaigns, tuning and latency runs.
//!
//! Load a [`Scenario`], prepare a [`Study`] from it once, and run it for as many seeds as wanted.

pub mod calibration;
pub mod campaign;
pub mod control;
pub mod engine;
mod error;
pub mod export;
mod keeping;
pub mod latency;
pub mod navigation;
mod prepare;
pub mod record;
pub mod reference;
mod rig;
mod runner;
pub mod scenario;
mod site;

pub use error::StudyError;
pub use halokeep_plant::RunSeed;
pub use prepare::Study;
pub use record::{Record, Summary};
pub use rig::Rig;
pub use scenario::Scenario;
pub use site::Site;
