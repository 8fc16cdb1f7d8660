//! Jobs that are not a run.

pub mod budget;
pub mod calibration;
pub mod export;
pub mod fit;
pub mod latency;
pub mod map;
pub mod propagate;
pub mod standalone;
