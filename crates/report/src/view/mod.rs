//! The data of the 3D view, which `script/view` draws.
//!
//! Positions are in synodic axes from the centre of the smaller body, or around one body in inertial axes from its centre.

mod knots;
mod stage;

pub(crate) use knots::{FINE_RAD, Knot, march, path};
pub(crate) use stage::{Stage, quaternions, vectors};
