//! The simulated truth: rigid body, sensors, actuators, disturbances and faults.

pub mod actuators;
pub mod sensors;
