//! Rotations and rigid motions: SO(3) and SE(3).

#![no_std]
