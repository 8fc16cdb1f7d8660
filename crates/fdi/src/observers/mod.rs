//! Stancu and Stoica's bank of sliding-mode observers, for any layout of wheels.
//!
//! A global observer detects that the body does not move as its torques say. One more observer for
//! each wheel, and for each gyro axis, assumes that part failed; the one that needs the least
//! injection names the fault. With three wheels these are the paper's seven.

mod bank;
mod hypotheses;
mod settings;
mod sliding;
mod tachometer;

pub use bank::{Finding, ObserverBank, Sample};
pub use hypotheses::Suspect;
pub(crate) use settings::GYRO_SCALE;
pub use settings::{BankError, BankSettings};
