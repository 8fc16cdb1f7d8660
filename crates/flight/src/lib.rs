//! The onboard computer: navigation, guidance and attitude control.

pub mod aods;
pub mod pointing;
