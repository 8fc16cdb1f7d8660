//! From an `[orbit]` section to what it names.

use std::sync::Arc;

use halokeep_formats::orbit_table::OrbitTable;
use halokeep_formats::trajectory::Format;
use halokeep_orbits::PeriodicReference;

use super::{Built, OrbitFile};
use crate::scenario::{Model, OrbitSettings, ReferenceError};

/// Builds the model and the reference.
///
/// `span_s` says how long the reference should last, given its period: scenarios count their
/// duration and their planning horizon in revolutions. A trajectory gives what it has, whatever is asked.
pub fn build(
    settings: &OrbitSettings,
    span_s: impl Fn(f64) -> f64,
) -> Result<Built, ReferenceError> {
    build_believing(settings, Beliefs::default(), span_s)
}

/// Where the ephemeris model that the computer has, and the reference made in it, differ from the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Beliefs {
    /// Reflectivity × area / mass.
    pub effective_area_m2_kg: Option<f64>,
    pub lunar_degree: Option<usize>,
}

/// As [`build`], but only the truth keeps to `settings` in everything.
pub(super) fn build_believing(
    settings: &OrbitSettings,
    beliefs: Beliefs,
    span_s: impl Fn(f64) -> f64,
) -> Result<Built, ReferenceError> {
    settings.validate()?;
    let file = (settings
        .file
        .as_deref()
        .map(|path| settings.read_file(path)))
    .transpose()?;
    // No stored scenario names these formats, so none has physics to keep.
    let truth = match &file {
        Some(OrbitFile::Trajectory(it)) if !matches!(it.format, Format::Oem(_)) => {
            settings.with_all_forces(OrbitSettings::USUAL_LUNAR_DEGREE)
        }
        _ => settings.clone(),
    };
    let mut believed = truth.clone();
    if let Some(area_m2_kg) = beliefs.effective_area_m2_kg {
        (believed.area_to_mass_m2_kg, believed.reflectivity) = (Some(area_m2_kg), None);
    }
    believed.lunar_degree = beliefs.lunar_degree.or(truth.lunar_degree);
    believed.earth_j2 = Some(truth.has_earth_j2());

    let mut built = match &file {
        Some(OrbitFile::Trajectory(_)) if settings.avoid_eclipses == Some(true) => {
            let problem =
                "cannot move the trajectory in orbit.file; it applies to a periodic orbit";
            return Err(ReferenceError::setting("avoid_eclipses", problem));
        }
        Some(OrbitFile::Trajectory(trajectory)) => believed.build_from_trajectory(trajectory)?,
        Some(OrbitFile::Table(table)) => {
            settings.refuse_idle_keys()?;
            believed.build_periodic(Some(table), span_s)?
        }
        None => believed.build_periodic(None, span_s)?,
    };
    if let Some((model, _)) = &built.real {
        built.effective_area_m2_kg = truth.true_area_m2_kg();
        if believed.lunar_degree != truth.lunar_degree {
            built.truth = Some(model.with_forces(&truth.load_kernel()?, &truth.forces()?)?);
        }
    }
    Ok(built)
}

impl OrbitSettings {
    fn build_periodic(
        &self,
        table: Option<&OrbitTable>,
        span_s: impl Fn(f64) -> f64,
    ) -> Result<Built, ReferenceError> {
        let orbit = self.periodic_orbit(table)?;
        if self.model == Some(Model::Ephemeris) {
            return self.build_like(&orbit, span_s(orbit.system.seconds(orbit.period)));
        }
        Ok(Built {
            gravity: Arc::new(orbit.system),
            reference: Arc::new(PeriodicReference::new(&orbit)?),
            system: orbit.system,
            orbit: Some(orbit),
            real: None,
            effective_area_m2_kg: [0.0; 2],
            truth: None,
            unexplained_m_s: Vec::new(),
        })
    }
}
