//! Fault detection and isolation.

#![no_std]

pub mod impact;
pub mod monitors;
pub mod observers;
