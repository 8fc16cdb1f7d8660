//! Gravity models, propagation, time, frames and the Earth's environment.

mod axes;
mod circular_departures;
pub mod cr3bp;
pub mod earth;
pub mod ephemeris;
mod gravity;
#[doc(hidden)]
pub mod integrate;
#[doc(hidden)]
pub mod interrupt;
mod plates;
mod pointing;
mod propagation_error;
mod reference;
pub mod rigid_body;
mod solar;
mod solar_pressure;
mod synodic;
pub mod time;
pub mod tracking;

pub use axes::{Axes, UnknownAxes};
pub use circular_departures::CircularDepartures;
pub use gravity::{Body, Gravity};
pub use halokeep_bus::OrbitState;
pub use plates::Plate;
pub use pointing::{AttitudeReference, Pointing};
pub use propagation_error::PropagationError;
pub use reference::Reference;
pub use solar::{ASTRONOMICAL_UNIT_KM, SolarOrbit};
pub use solar_pressure::{Cannonball, model_from_sun_axes};
pub use synodic::SynodicFrame;
