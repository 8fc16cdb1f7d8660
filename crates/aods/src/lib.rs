//! Fault-tolerant attitude and orbit determination.

#![no_std]
