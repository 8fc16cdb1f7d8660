//! Laws written in Python, as parts of the loop.

use std::sync::Arc;

use halokeep::astro::OrbitState;
use halokeep::bus::{Commands, Estimate, Events, Health, SAME_INSTANT_S};
use halokeep::mpc::burns::{BurnLaw, Grid};
use halokeep::mpc::tracking::WrenchLimits;
use halokeep::mpc::{self, Controller};
use halokeep::nalgebra::Vector3;
use halokeep::study::campaign::Hook;
use halokeep::study::standalone::InertialCourse;
use halokeep::study::{Rig, Study, StudyError};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::course::{Course, scalar_first, values};
use crate::worker::{Job, exception};

/// A name; what makes one run's function from its course; and a step, if that function gives a wrench and not a burn.
#[derive(FromPyObject)]
pub struct Law(String, Py<PyAny>, Option<f64>);

impl Law {
    pub fn hook(self, job: &Job) -> Hook {
        let job = job.clone();
        Hook::new(self.0.clone(), move |study, rig| {
            self.install(&job, study, rig)
        })
    }

    fn install(&self, job: &Job, study: &Study, rig: &mut Rig) -> Result<(), StudyError> {
        let Self(_, factory, step_s) = self;
        let (course, limits) = (InertialCourse::of(study), ideal_limits(study));
        let function = job.call_back(|py| {
            let course = course.map_err(exception)?;
            if step_s.is_some() && limits.is_none() {
                return Err(PyValueError::new_err(
                    "a WrenchLaw needs ideal thrusters: give vehicle.inertia_kg_m2, max_thrust_n and max_torque_nm, and no [attitude_control] or [engine]",
                ));
            }
            let function = factory.call1(py, (Course(course.clone()),))?;
            Ok((function, course))
        });
        let (function, course) =
            function.ok_or_else(|| StudyError::Failed("the law could not be made".into()))?;
        let function = Function {
            function,
            course,
            job: job.clone(),
        };
        let site = study.site();
        match step_s.zip(limits).zip(site.reference()) {
            Some(((step_s, limits), reference)) => {
                let in_model = mpc::Course {
                    gravity: site.gravity.clone(),
                    reference: reference.clone(),
                };
                rig.computer.set_controller(Wrenches {
                    function,
                    in_model,
                    limits,
                    step_s,
                    steps: 0,
                });
            }
            None => study.install_burn_law(
                rig,
                Burns {
                    function,
                    grid: study.grid()?,
                },
            ),
        }
        Ok(())
    }
}

/// What the vehicle's ideal force and torque can do, if it has those.
fn ideal_limits(study: &Study) -> Option<WrenchLimits> {
    let (scenario, vehicle) = (study.scenario(), &study.scenario().vehicle);
    let is_ideal = scenario.control.attitude_control.is_none() && scenario.engine.is_none();
    study.body().filter(|_| is_ideal)?;
    Some(WrenchLimits {
        torque_nm: vehicle.max_torque_nm?,
        force_n: vehicle.max_thrust_n?,
        per_axis: vehicle.per_axis,
    })
}

struct Function {
    function: Py<PyAny>,
    course: InertialCourse,
    job: Job,
}

impl Function {
    fn state(&self, t_s: f64, in_model: &OrbitState) -> [f64; 6] {
        values(self.course.inertial_state(t_s, in_model))
    }

    fn call<T>(&self, arguments: impl for<'py> PyCallArgs<'py>) -> Option<T>
    where
        T: for<'a, 'py> FromPyObject<'a, 'py, Error = PyErr>,
    {
        (self.job).call_back(|py| self.function.call1(py, arguments)?.extract(py))
    }
}

struct Burns {
    function: Function,
    grid: Arc<Grid>,
}

impl BurnLaw for Burns {
    fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    fn burn_m_s(&mut self, node: usize, state: &OrbitState, _: &mut Events) -> Vector3<f64> {
        let (function, t_s) = (&self.function, self.grid.time_s(node));
        let inertial_m_s: Option<[f64; 3]> = function.call((t_s, function.state(t_s, state)));
        let wanted_m_s = function.course.inertial_from_model(t_s).inverse()
            * Vector3::from(inertial_m_s.unwrap_or_default());
        self.grid.limited_m_s(node, &wanted_m_s)
    }
}

struct Wrenches {
    function: Function,
    in_model: mpc::Course,
    limits: WrenchLimits,
    step_s: f64,
    steps: u64,
}

impl Wrenches {
    fn wrench(&self, estimate: &Estimate) -> Option<([f64; 3], [f64; 3])> {
        let t_s = estimate.t_s;
        self.function.call((
            t_s,
            self.function
                .state(t_s, &self.in_model.predict(estimate, t_s)?),
            scalar_first(&estimate.inertial_from_body?),
            <[f64; 3]>::from(estimate.rate_body_rad_s?),
        ))
    }
}

impl Controller for Wrenches {
    fn next_step_s(&self) -> f64 {
        self.steps as f64 * self.step_s
    }

    fn step(
        &mut self,
        estimate: &Estimate,
        health: &mut Health,
        commands: &mut Commands,
        _: &mut Events,
    ) {
        if estimate.t_s + SAME_INSTANT_S < self.next_step_s() {
            return;
        }
        // A loop at a fixed rate may be slower than the law.
        self.steps = ((estimate.t_s + SAME_INSTANT_S) / self.step_s) as u64 + 1;
        let wrench = (!health.safe_mode).then(|| self.wrench(estimate)).flatten();
        let (force_n, torque_nm) = wrench.unwrap_or_default();
        // Ideal thrusters give whatever they are asked for.
        let limited = |wanted: [f64; 3], most: f64| match self.limits.per_axis {
            true => wanted.map(|part| part.clamp(-most, most)).into(),
            false => Vector3::from(wanted).cap_magnitude(most),
        };
        commands.force_body_n = limited(force_n, self.limits.force_n);
        commands.torque_body_nm = limited(torque_nm, self.limits.torque_nm);
    }
}
