//! The ephemeris model that an `[orbit]` section describes.

use std::sync::Arc;

use halokeep_astro::cr3bp::Cr3bp;
use halokeep_astro::ephemeris::{Ephemeris, Forces, GravityField, Kernel};
use halokeep_astro::time::Epoch;
use halokeep_formats::{gravity_field, text};
use halokeep_orbits::{EphemerisReference, PeriodicOrbit};

use super::{Built, OrbitSettings, ReferenceError};

/// Room for DE440, or for one half of DE441.
const KERNEL_LIMIT_BYTES: u64 = 2048 * text::MIB;
/// Room for a field of degree 1,500.
const FIELD_LIMIT_BYTES: u64 = 256 * text::MIB;

impl OrbitSettings {
    /// Reads `kernel`, or the built-in one.
    pub fn load_kernel(&self) -> Result<Kernel, ReferenceError> {
        let Some(path) = &self.kernel else {
            return Ok(Kernel::built_in()?);
        };
        let bytes = text::read_bytes(path, KERNEL_LIMIT_BYTES)
            .map_err(|error| ReferenceError::setting("kernel", format!("is unusable: {error}")))?;
        Kernel::parse(&bytes).map_err(|error| ReferenceError::in_file("kernel", path, error))
    }

    /// The same with every force that is not expressly left out, and this lunar degree unless one is given.
    #[must_use]
    pub fn with_all_forces(&self, lunar_degree: usize) -> Self {
        Self {
            lunar_degree: self.lunar_degree.or(Some(lunar_degree)),
            planets: self.planets.or(Some(true)),
            ..self.clone()
        }
    }

    /// The forces that the keys name, other than solar pressure. It reads `lunar_field`.
    pub fn forces(&self) -> Result<Forces, ReferenceError> {
        let field = |degree| {
            match &self.lunar_field {
            None => GravityField::moon(degree).map_err(|_| {
                let most = GravityField::BUILT_IN_DEGREE;
                let problem = format!("is {degree}, but the built-in field ends at {most}; name a file of coefficients for more");
                ReferenceError::setting("lunar_degree", problem)
            }),
            Some(path) => {
                let text = text::read(path, FIELD_LIMIT_BYTES)
                    .map_err(|error| ReferenceError::setting("lunar_field", format!("is unusable: {error}")))?;
                gravity_field::parse_lunar(&text, degree)
                    .map_err(|error| ReferenceError::in_file("lunar_field", path, error))
            }
        }
        };
        let mut forces = Forces::default();
        forces.lunar_field = self.lunar_degree.map(field).transpose()?.map(Arc::new);
        (forces.planets, forces.earth_j2) = (self.planets == Some(true), self.has_earth_j2());
        Ok(forces)
    }

    pub(super) fn has_earth_j2(&self) -> bool {
        self.earth_j2.unwrap_or(self.lunar_degree.is_some())
    }

    /// The mean of the true reflectivity × area / mass, and its standard deviation.
    pub(super) fn true_area_m2_kg(&self) -> [f64; 2] {
        let area = self.effective_area_m2_kg();
        [area, area * self.solar_pressure_error.unwrap_or(0.0)]
    }

    pub(crate) fn ephemeris(
        &self,
        kernel: &Kernel,
        system: &Cr3bp,
        epoch: Epoch,
        span_s: f64,
    ) -> Result<Ephemeris, ReferenceError> {
        Ok(Ephemeris::new(kernel, system, epoch, span_s)?
            .with_forces(kernel, &self.forces()?)?
            .with_solar_pressure(self.effective_area_m2_kg()))
    }

    pub(super) fn build_like(
        &self,
        orbit: &PeriodicOrbit,
        span_s: f64,
    ) -> Result<Built, ReferenceError> {
        // Ephemeris apolunes fall either side of the circular model's, so the last one needs a margin.
        let period_s = orbit.system.seconds(orbit.period);
        let span_s = ((span_s / period_s - 1e-9).ceil().max(1.0) + 0.4) * period_s;
        let model = self.ephemeris(&self.load_kernel()?, &orbit.system, self.date()?, span_s)?;
        let reference = match self.avoid_eclipses {
            Some(true) => EphemerisReference::avoiding_eclipses(&model, orbit)?,
            _ => EphemerisReference::like(&model, orbit)?,
        };
        Ok(Built {
            orbit: Some(*orbit),
            ..self.assemble(orbit.system, model, reference)
        })
    }

    pub(super) fn assemble(
        &self,
        system: Cr3bp,
        model: Ephemeris,
        reference: EphemerisReference,
    ) -> Built {
        let reference = Arc::new(reference);
        Built {
            gravity: Arc::new(model.clone()),
            reference: reference.clone(),
            system,
            orbit: None,
            real: Some((model, reference)),
            effective_area_m2_kg: self.true_area_m2_kg(),
            truth: None,
            unexplained_m_s: Vec::new(),
        }
    }
}
