//! The standalone controllers, on plain lists.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use halokeep::nalgebra::{Quaternion, UnitQuaternion};
use halokeep::study::record::Warning;
use halokeep::study::scenario::Override;
use halokeep::study::standalone::{FuelController, TrackingController};
use halokeep::study::{Study, StudyError};
use pyo3::prelude::*;

use crate::course::{Course, state};
use crate::worker::{Job, brief};

/// A scenario's name, path or text, and `KEY=VALUE` changes to it.
#[derive(FromPyObject)]
pub struct Source(PathBuf, Vec<String>);

impl Source {
    fn build<T: Send + 'static>(
        self,
        py: Python<'_>,
        of: fn(&Study) -> Result<T, StudyError>,
    ) -> PyResult<Mutex<T>> {
        Job::default().run(py, move || {
            let changes = self.1.iter().map(|change| change.parse());
            let changes: Vec<Override> = changes.collect::<Result<_, _>>()?;
            let scenario = halokeep::cli::read_scenario(&self.0, &changes)?;
            Ok(Mutex::new(of(&Study::prepare(scenario)?)?))
        })
    }
}

/// The holder never waits for the interpreter, so neither can block the other for good.
fn lock<T>(controller: &Mutex<T>) -> MutexGuard<'_, T> {
    controller.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lines(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}

#[pyclass(frozen)]
pub struct Tracking(Mutex<TrackingController>);

#[pymethods]
impl Tracking {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        source.build(py, TrackingController::of).map(Self)
    }

    fn course(&self) -> Course {
        Course(lock(&self.0).course().clone())
    }

    fn next_step_s(&self) -> f64 {
        lock(&self.0).next_step_s()
    }

    fn step(
        &self,
        py: Python<'_>,
        t_s: f64,
        orbit: [f64; 6],
        attitude: [f64; 4],
        rate_body_rad_s: [f64; 3],
    ) -> PyResult<([f64; 3], [f64; 3], Vec<String>)> {
        let [w, x, y, z] = attitude;
        let attitude = UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z));
        let step = || lock(&self.0).step(t_s, &state(orbit), &attitude, &rate_body_rad_s.into());
        let wrench = brief(py, step)?;
        Ok((
            wrench.force_body_n.into(),
            wrench.torque_body_nm.into(),
            lines(&wrench.warnings),
        ))
    }
}

#[pyclass(frozen)]
pub struct Fuel(Mutex<FuelController>);

#[pymethods]
impl Fuel {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        source.build(py, FuelController::of).map(Self)
    }

    fn course(&self) -> Course {
        Course(lock(&self.0).course().clone())
    }

    fn next_step_s(&self) -> f64 {
        lock(&self.0).next_step_s()
    }

    fn step(
        &self,
        py: Python<'_>,
        t_s: f64,
        orbit: [f64; 6],
    ) -> PyResult<([f64; 3], f64, Vec<String>)> {
        let burn = brief(py, || lock(&self.0).step(t_s, &state(orbit)))?;
        Ok((
            burn.delta_v_m_s.into(),
            burn.duration_s,
            lines(&burn.warnings),
        ))
    }
}
