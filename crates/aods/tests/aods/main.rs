//! The filters and solvers, each alone.

mod calibration;
mod filters;
mod oracles;
