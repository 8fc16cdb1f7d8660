//! Scenario → the truth and the computer of a run.
//!
//! `plant` reads the scenario. `flight` reads only the `Onboard` value that `beliefs` makes of it.

mod beliefs;
mod closed_loop;
mod disturbances;
pub(crate) mod flight;
mod limits;
mod outlook;
mod own_law;
mod plant;
mod prepare;
mod schedule;
mod study;

pub(crate) use closed_loop::ClosedLoop;
pub use flight::Requirement;
pub use study::Study;
