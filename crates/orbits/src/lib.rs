//! Periodic three-body orbits: correction, continuation, stability and references.
//!
//! ```
//! use halokeep_astro::cr3bp::Cr3bp;
//! use halokeep_orbits::{Family, Target};
//!
//! // The southern L2 halos, unless the family is told otherwise.
//! let nrho = Family::new(Cr3bp::earth_moon()).find(Target::Resonance("9:2".parse()?))?.orbit;
//! assert_eq!(nrho.properties()?.perilune_km.round(), 3249.0);
//! # Ok::<(), halokeep_orbits::OrbitError>(())
//! ```

mod closure;
mod correct;
mod ephemeris;
mod error;
mod family;
mod periodic;
mod reference;
mod samples;
mod scalar;
mod shooting;
mod sparse;
mod stability;
mod symmetry;

pub use correct::{Correction, Guess, Hold, Method};
pub use ephemeris::{Burn, Eclipse, EclipseLog, EphemerisReference, Outline};
pub use error::OrbitError;
pub use family::{
    Bifurcation, Branch, End, Family, Found, Kind, Member, Point, Resonance, StabilityChange,
    Target, Trace,
};
pub use periodic::{PeriodicOrbit, Properties};
pub use reference::PeriodicReference;
pub use samples::Sample;
#[doc(hidden)]
pub use samples::{densify, spacing_s};
pub use stability::Stability;
