use std::sync::Arc;

use halokeep_astro::rigid_body::BodyState;
use halokeep_astro::{Gravity, OrbitState, PropagationError, Reference};
use halokeep_bus::Estimate;

/// The trajectory to keep to, and the forces as the computer knows them.
#[derive(Clone, Debug)]
pub struct Course {
    /// The forces.
    pub gravity: Arc<dyn Gravity>,
    /// The trajectory.
    pub reference: Arc<dyn Reference>,
}

impl Course {
    /// The estimated orbit, coasted to `t_s`; `None` if it is unknown or strikes a body first.
    pub fn predict(&self, estimate: &Estimate, t_s: f64) -> Option<OrbitState> {
        let orbit = estimate.orbit?;
        if estimate.orbit_t_s == t_s {
            Some(orbit)
        } else {
            self.gravity.coast(estimate.orbit_t_s, &orbit, t_s).ok()
        }
    }

    /// The whole estimated state now; `None` if any part of it is unknown.
    pub fn body_state(&self, estimate: &Estimate) -> Option<BodyState> {
        let (inertial_from_body, rate_body_rad_s) =
            (estimate.inertial_from_body?, estimate.rate_body_rad_s?);
        Some(BodyState {
            orbit: self.predict(estimate, estimate.t_s)?,
            model_from_body: self.gravity.inertial_from_model(estimate.t_s).inverse()
                * inertial_from_body,
            rate_body_rad_s,
        })
    }
}

/// Why a law cannot be designed for a reference.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    /// The reference itself cannot be flown.
    #[error("the reference cannot be linearised: {0}")]
    Reference(#[from] PropagationError),
    /// The orbit is stable, or flips its unstable direction at each revolution.
    #[error(
        "this orbit has no side on which a dead vehicle always drifts away: it is stable, or its unstable mode changes sign"
    )]
    NoEscapeSide,
    /// The weights give no finite gain.
    #[error("the weights give no finite gain on this orbit; bring them nearer their defaults")]
    NoGain,
    /// The flight has too many nodes to be forecast.
    #[error(
        "a bound or a cone is planned for over at most {most} opportunities and apolunes; shorten the run"
    )]
    TooLong {
        /// The limit.
        most: usize,
    },
}
