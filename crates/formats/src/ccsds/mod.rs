//! Ccsds.
