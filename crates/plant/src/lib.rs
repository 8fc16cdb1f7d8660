//! The simulated truth: rigid body, sensors, actuators, disturbances and faults.
//!
//! A [`Plant`] is one rigid body in a gravity model, fitted with any number of [`Device`]s.

pub mod actuators;
mod device;
mod direct_sensor;
mod disturbances;
mod engine;
mod fault;
mod noise;
pub mod sensors;
mod thrusters;
mod truth;
mod vehicle;

pub use device::{Device, Impulse, ImpulseKind, Loads};
pub use direct_sensor::{DirectErrors, DirectSensor};
pub use disturbances::{RandomKicks, RandomLoads};
pub use engine::{Engine, EngineErrors};
pub use fault::{Fault, FaultError, FaultKind};
pub use noise::{Noise, RunSeed};
pub use thrusters::IdealThrusters;
pub use truth::Truth;
pub use vehicle::{Plant, Spent};
