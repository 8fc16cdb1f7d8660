//! Attitude control laws and manoeuvres.

#![no_std]
