//! The scenario's `[orbit]` section, and the gravity model and reference trajectory that it names.

mod error;
mod periodic;
mod settings;

use std::sync::Arc;

use halokeep_astro::cr3bp::Cr3bp;
use halokeep_astro::{Gravity, Reference};
use halokeep_orbits::{PeriodicOrbit, PeriodicReference};

pub use error::ReferenceError;
pub use settings::{OrbitSettings, Start, System};

/// What a run flies in, and along.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The forces as the onboard computer knows them.
    pub gravity: Arc<dyn Gravity>,
    /// The trajectory to keep to.
    pub reference: Arc<dyn Reference>,
    /// The three-body constants, for output and scaling.
    pub system: Cr3bp,
    /// The three-body orbit that the reference is, or was made from.
    pub orbit: Option<PeriodicOrbit>,
}

impl Built {
    /// The forces as they really are, for one draw from the standard normal distribution.
    pub fn truth_gravity(&self, _draw: f64) -> Arc<dyn Gravity> {
        Arc::clone(&self.gravity)
    }
}

/// Builds a reference that lasts at least as long as `span_s` asks.
///
/// `span_s` is given the period, because scenarios count their duration and their planning
/// horizon in revolutions. It must allow for both.
pub fn build(
    settings: &OrbitSettings,
    _span_s: impl Fn(f64) -> f64,
) -> Result<Built, ReferenceError> {
    let orbit = settings.periodic_orbit()?;
    Ok(Built {
        gravity: Arc::new(orbit.system),
        reference: Arc::new(PeriodicReference::new(&orbit)?),
        system: orbit.system,
        orbit: Some(orbit),
    })
}
