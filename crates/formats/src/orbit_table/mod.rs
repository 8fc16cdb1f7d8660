//! Orbit_table.
