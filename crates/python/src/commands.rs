//! The command line's own code does each job, so figures and messages are the same in both.

use std::ffi::OsString;

use halokeep::astro::cr3bp::{CanonicalTime, Cr3bp};
use halokeep::cli::{self, Failure};
use halokeep::orbits::PeriodicOrbit;
use pyo3::prelude::*;

use crate::laws::Law;
use crate::worker::{Job, brief};

/// The states of a path in each step of the integrator.
const PER_STEP: usize = 8;

/// Runs a command. Gives its JSON, its text for people, and its notes and warnings.
#[pyfunction]
pub fn call(
    py: Python<'_>,
    arguments: Vec<OsString>,
    laws: Vec<Law>,
) -> PyResult<(String, String, Vec<String>)> {
    let job = Job::default();
    let hooks = laws.into_iter().map(|law| law.hook(&job)).collect();
    let reply = job.run(py, || cli::call(arguments, hooks))?;
    Ok((reply.json, reply.text, reply.remarks))
}

/// Runs the `halokeep` program, and gives its exit status.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::main(arguments))
}

/// Nondimensional states along one period of an orbit.
#[pyfunction]
pub fn orbit_path(
    py: Python<'_>,
    mu: f64,
    state: [f64; 6],
    period: f64,
) -> PyResult<Vec<[f64; 6]>> {
    brief(py, || {
        let orbit = PeriodicOrbit {
            system: Cr3bp::from_mu(mu).map_err(Failure::input)?,
            state: state.into(),
            period: CanonicalTime(period),
        };
        let states = orbit.path(PER_STEP).map_err(Failure::computation)?;
        Ok::<_, Failure>(states.into_iter().map(Into::into).collect())
    })
}
