//! Aods.
