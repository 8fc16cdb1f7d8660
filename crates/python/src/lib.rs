//! The native half of the Python package. It passes text and plain lists; `python/halokeep` gives them their types.

#![cfg(feature = "extension")]

mod commands;
mod controllers;
mod course;
mod laws;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::{call, main, orbit_path};
    #[pymodule_export]
    use crate::controllers::{Fuel, Tracking};
    #[pymodule_export]
    use crate::course::Course;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
