//! The Earth: its frames, gravity, air and magnetic field, and the light that falls near it.

mod atmosphere;
mod frames;
mod igrf;
mod light;
mod orbit;
mod tle;

pub use atmosphere::density_kg_m3;
pub use frames::{Eop, Orientation};
pub use igrf::{Geomagnetism, Igrf, IgrfError};
#[allow(unused_imports)]
pub(crate) use light::unshaded;
pub use light::{albedo, earthshine, sun_position_km, sunlight};
pub use orbit::{EarthOrbit, Kepler};
pub use tle::{Tle, TleError};

/// The gravitational parameter (EGM96).
pub const GM_KM3_S2: f64 = 398_600.441_5;

/// The equatorial radius (EGM96).
pub const RADIUS_KM: f64 = 6_378.136_3;

/// The mean rate of rotation against the stars.
pub const ROTATION_RAD_S: f64 = 7.292_115_146_706_979e-5;
