//! Scenarios, the closed loop, campaigns, tuning and latency runs.

pub mod calibration;
pub mod campaign;
pub mod latency;
pub mod reference;
pub mod export;
pub mod navigation;
pub mod control;
