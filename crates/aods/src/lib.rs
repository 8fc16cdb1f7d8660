//! Fault-tolerant attitude and orbit determination.

#![no_std]

pub mod calibration;
pub mod orbit_filter;
