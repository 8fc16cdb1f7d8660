//! Ephemeris.
