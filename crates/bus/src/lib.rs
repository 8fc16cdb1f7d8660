//! What crosses between a vehicle and its flight computer, and between the computer's blocks.
//!
//! Lists are sized at set-up, so filling these types in a step does not allocate.

#![no_std]

extern crate alloc;

pub mod actuators;
mod commands;
mod component;
mod estimate;
mod events;
mod health;
mod readings;
pub mod sensors;
mod state;

pub use commands::{AttitudeTarget, Burn, Commands};
pub use component::Component;
pub use estimate::Estimate;
pub use events::{Event, EventKind, Events};
pub use health::{ControlMode, Health};
pub use readings::{DirectReading, Readings};
pub use state::OrbitState;
