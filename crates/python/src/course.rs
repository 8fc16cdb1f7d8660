//! The reference and its forces, on plain lists.

use halokeep::astro::OrbitState;
use halokeep::nalgebra::UnitQuaternion;
use halokeep::study::standalone::InertialCourse;
use pyo3::prelude::*;

use crate::worker::{brief, exception};

pub fn state(values: [f64; 6]) -> OrbitState {
    OrbitState::from_vector(&values.into())
}

pub fn values(state: OrbitState) -> [f64; 6] {
    state.to_vector().into()
}

pub fn scalar_first(q: &UnitQuaternion<f64>) -> [f64; 4] {
    [q.w, q.i, q.j, q.k]
}

#[pyclass(frozen)]
pub struct Course(pub InertialCourse);

#[pymethods]
impl Course {
    fn period_s(&self) -> f64 {
        self.0.period_s()
    }

    fn end_s(&self) -> f64 {
        self.0.end_s()
    }

    fn time_at_phase_s(&self, revolutions: f64) -> f64 {
        self.0.time_at_phase_s(revolutions)
    }

    fn reference(&self, t_s: f64) -> PyResult<[f64; 6]> {
        self.0.reference(t_s).map(values).map_err(exception)
    }

    fn attitude(&self, t_s: f64) -> PyResult<([f64; 4], [f64; 3])> {
        let target = self.0.attitude(t_s).map_err(exception)?;
        Ok((
            scalar_first(&target.inertial_from_body),
            target.rate_body_rad_s.into(),
        ))
    }

    fn coast_with_stm(
        &self,
        py: Python<'_>,
        from_s: f64,
        start: [f64; 6],
        to_s: f64,
    ) -> PyResult<([f64; 6], [[f64; 6]; 6])> {
        let (end, transition) = brief(py, || self.0.coast_with_stm(from_s, &state(start), to_s))?;
        Ok((values(end), transition.transpose().into()))
    }

    fn to_synodic(&self, t_s: f64, inertial: [f64; 6]) -> PyResult<[f64; 6]> {
        (self.0.to_synodic(t_s, &state(inertial)).map(values)).map_err(exception)
    }

    fn to_inertial(&self, t_s: f64, synodic: [f64; 6]) -> PyResult<[f64; 6]> {
        (self.0.to_inertial(t_s, &state(synodic)).map(values)).map_err(exception)
    }
}
