//! Keep a spacecraft on a halo orbit: orbit families, convex MPC and closed-loop studies.
//!
//! This crate holds the `halokeep` command and re-exports each library under its short name.
//! Start at [`orbits`] to make orbits, at [`study`] to fly a scenario or a campaign, and at
//! [`solver`] for the conic solver.

// The commands use the libraries by the paths that any program does.
extern crate self as halokeep;

#[doc(hidden)]
pub mod cli;
mod commands;
mod console;
mod failure;
#[cfg(test)]
mod manual;
mod printable;

pub use halokeep_aods as aods;
pub use halokeep_astro as astro;
pub use halokeep_attitude as attitude;
pub use halokeep_bus as bus;
pub use halokeep_fdi as fdi;
pub use halokeep_flight as flight;
pub use halokeep_formats as formats;
pub use halokeep_geometry as geometry;
pub use halokeep_mpc as mpc;
pub use halokeep_orbits as orbits;
pub use halokeep_plant as plant;
pub use halokeep_report as report;
pub use halokeep_solver as solver;
pub use halokeep_study as study;
/// The version of nalgebra whose vectors and matrices the libraries take and return.
pub use nalgebra;
