//! The scenario's `[orbit]` section, and the gravity model and reference trajectory that it names.

mod error;
mod message;
mod periodic;
mod real;
mod settings;
mod validate;

use std::path::Path;
use std::sync::Arc;

use halokeep_astro::cr3bp::Cr3bp;
use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, Reference};
use halokeep_formats::ccsds::{self, Oem};
use halokeep_formats::orbit_table::OrbitTable;
use halokeep_formats::text;
use halokeep_orbits::{EphemerisReference, PeriodicOrbit, PeriodicReference};

pub use error::ReferenceError;
pub use settings::{Model, OrbitSettings, Start, System};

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
    /// In the ephemeris model, `gravity` and `reference` as what they are.
    pub real: Option<(Ephemeris, Arc<EphemerisReference>)>,
    /// The nominal reflectivity × area / mass, and the standard deviation of the true one.
    effective_area_m2_kg: [f64; 2],
}

impl Built {
    /// The forces as they really are, for one draw from the standard normal distribution.
    pub fn truth_gravity(&self, draw: f64) -> Arc<dyn Gravity> {
        let [nominal, sigma] = self.effective_area_m2_kg;
        match &self.real {
            Some((model, _)) => {
                Arc::new(model.with_solar_pressure((nominal + sigma * draw).max(0.0)))
            }
            None => Arc::clone(&self.gravity),
        }
    }
}

/// Builds the model and the reference.
///
/// `span_s` says how long the reference should last, given its period: scenarios count their
/// duration and their planning horizon in revolutions. A message gives what it has, whatever is asked.
pub fn build(
    settings: &OrbitSettings,
    span_s: impl Fn(f64) -> f64,
) -> Result<Built, ReferenceError> {
    settings.validate()?;
    let file = settings.file.as_deref().map(|path| {
        OrbitFile::read(path)
            .map_err(|cause| ReferenceError::setting("file", format!("is unusable: {cause}")))
    });
    let table = match file.transpose()? {
        Some(OrbitFile::Message(oem)) => return settings.build_from_message(&oem),
        Some(OrbitFile::Table(table)) => Some(table),
        None => None,
    };
    settings.refuse_idle_keys()?;
    let orbit = settings.periodic_orbit(table.as_ref())?;
    if settings.model == Some(Model::Ephemeris) {
        return settings.build_like(&orbit, span_s(orbit.system.seconds(orbit.period)));
    }
    Ok(Built {
        gravity: Arc::new(orbit.system),
        reference: Arc::new(PeriodicReference::new(&orbit)?),
        system: orbit.system,
        orbit: Some(orbit),
        real: None,
        effective_area_m2_kg: [0.0; 2],
    })
}

/// A file that gives orbits, told apart by its contents and not by its name.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum OrbitFile {
    /// Periodic orbits, from JPL or from halokeep.
    Table(OrbitTable),
    /// A CCSDS orbit ephemeris message.
    Message(Oem),
}

/// Why a file gives no orbits. The message names the file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
#[doc(hidden)]
pub struct OrbitFileError(String);

impl OrbitFile {
    /// The largest file that is read.
    const LIMIT_BYTES: u64 = 256 * text::MIB;

    /// Reads either kind.
    pub fn read(path: &Path) -> Result<Self, OrbitFileError> {
        let text = text::read(path, Self::LIMIT_BYTES)
            .map_err(|error| OrbitFileError(error.to_string()))?;
        let named =
            |cause: &dyn std::fmt::Display| OrbitFileError(format!("{}: {cause}", path.display()));
        if ccsds::is_message(&text) {
            Oem::parse(&text)
                .map(Self::Message)
                .map_err(|error| named(&error))
        } else {
            OrbitTable::parse(&text)
                .map(Self::Table)
                .map_err(|error| named(&error))
        }
    }
}
