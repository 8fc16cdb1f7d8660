//! Orbit tables, CCSDS messages and telemetry tables.

pub mod ccsds;
pub mod files;
pub mod impacts;
pub mod orbit_table;
pub mod telemetry;
pub mod text;
