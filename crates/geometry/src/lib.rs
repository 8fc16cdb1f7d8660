//! Rotations and rigid motions: SO(3) and SE(3).
//!
//! Twists are ordered (rotation, translation). Every map is accurate from 0 to 180°.

#![no_std]

pub mod se3;
mod series;
pub mod so3;
