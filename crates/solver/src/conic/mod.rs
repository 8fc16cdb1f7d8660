//! The problem as one sparse conic program, and Clarabel to solve it.

mod columns;
mod driver;
mod export;
mod form;
mod sparse;

pub(crate) use driver::{Clarabel, Profile};
