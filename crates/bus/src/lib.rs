//! What crosses between a vehicle and its flight computer.

#![no_std]

pub mod actuators;
pub mod sensors;
