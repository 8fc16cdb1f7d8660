//! The back ends against closed forms, against each other, and over a long life.

mod agreement;
mod closed_forms;
mod random;
mod refusals;
mod reuse;
mod tracking;
