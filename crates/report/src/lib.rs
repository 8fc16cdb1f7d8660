//! Plots and self-contained HTML reports.

pub mod calibration;
pub mod family;
pub mod latency;
