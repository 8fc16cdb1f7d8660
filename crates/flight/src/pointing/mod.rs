//! Pointing.
