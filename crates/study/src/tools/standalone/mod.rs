//! The controllers alone, for a simulator that is not ours.
//!
//! Every state is in inertial axes about the smaller primary; see [`InertialCourse`]. Times count from the start of the reference.
//!
//! `examples/src/bin/own_simulator.rs` flies both.

mod course;
mod driver;
mod fuel;
mod tracking;

pub use course::InertialCourse;
pub use fuel::{BurnCommand, FuelController};
pub use tracking::{TrackingController, WrenchCommand};
