//! The `[controller]` section.

use serde::{Deserialize, Serialize};

use super::Scenario;
use super::check::Checked;

/// The station-keeping law.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ControllerKind {
    /// Model predictive control.
    #[default]
    Mpc,
    /// No station-keeping.
    None,
    /// Cancels the unstable Floquet mode.
    Floquet,
    /// Targets the x velocity and the time of a later perilune crossing.
    XCrossing,
    /// Weighs the burn against position errors at later points.
    TargetPoint,
    /// The periodic linear-quadratic regulator.
    Lqr,
}

impl ControllerKind {
    /// Every law that keeps station.
    pub const LAWS: &[Self] = &[
        Self::Mpc,
        Self::Lqr,
        Self::XCrossing,
        Self::Floquet,
        Self::TargetPoint,
    ];

    /// Its name in a scenario.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mpc => "mpc",
            Self::None => "none",
            Self::Floquet => "floquet",
            Self::XCrossing => "x-crossing",
            Self::TargetPoint => "target-point",
            Self::Lqr => "lqr",
        }
    }
}

/// What the MPC minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The pose error, by continuous force and torque.
    Tracking,
    /// The Δv of separate burns.
    Fuel,
}

/// `[controller]`. It applies only beside `[orbit]`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ControllerSettings {
    /// The law.
    pub kind: ControllerKind,
}

impl ControllerSettings {
    pub(super) fn validate(&self, _scenario: &Scenario) -> Checked {
        Ok(())
    }
}
