//! Station-keeping laws: SE(3) tracking, minimum fuel and the classical methods.

mod controller;

pub use controller::{Controller, SolveLog, SolveTime};
