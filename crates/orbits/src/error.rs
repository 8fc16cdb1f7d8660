//! What can go wrong, and whose fault it is.

use halokeep_astro::PropagationError;
use halokeep_astro::cr3bp::FlowError;

/// Why no orbit was found.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OrbitError {
    /// A value is not of the kind asked for.
    #[error("{name} is {value}; it must be {allowed}")]
    Invalid {
        /// What the value stands for.
        name: &'static str,
        /// The value given.
        value: String,
        /// What is allowed.
        allowed: String,
    },
    /// No member of the family has the value asked for.
    #[error("none of the {family} has {asked}: {}{}", spans(.ranges), if *.below_surface {
        "; the members with that value pass below the surface"
    } else {
        ""
    })]
    OutOfRange {
        /// The family's name.
        family: String,
        /// The quantity and its value.
        asked: String,
        /// The spans of that quantity that the family covers.
        ranges: Vec<[f64; 2]>,
        /// Whether only the surface stands in the way.
        below_surface: bool,
    },
    /// The trajectory does not come back to the x-z plane.
    #[error(
        "the trajectory does not return to the x-z plane within {searched:.1} time units; check the state"
    )]
    NoCrossing {
        /// The nondimensional time searched.
        searched: f64,
    },
    /// Newton's method did not converge.
    #[error("the corrector did not converge (residual {residual:.1e}); {advice}")]
    Diverged {
        /// The last nondimensional residual.
        residual: f64,
        /// What to try.
        advice: &'static str,
    },
    /// The corrector converged, but far from the guess.
    #[error(
        "no periodic orbit lies near this state (no symmetric periodic orbit is within {distance:.1e}); \
         check the state, the mass ratio and the period"
    )]
    NothingNearby {
        /// The nondimensional distance to the nearest orbit found.
        distance: f64,
    },
    /// The planar family ends before halos branch from it.
    #[error("the Lyapunov family ends before any halo branches from it; check the bodies' radii")]
    NoBifurcation,
    /// Two states of a given trajectory are far apart, and no coast joins them.
    #[error("coasting from the state on day {:.3} misses that on day {:.3} by {miss_km:.0} km; give states closer together, and begin a new segment at each manoeuvre", days[0], days[1])]
    NotCoasting {
        /// The two states' times from the reference's start.
        days: [f64; 2],
        /// The distance by which the second is missed.
        miss_km: f64,
    },
    /// A three-body propagation ended early.
    #[error(transparent)]
    Flow(#[from] FlowError),
    /// A propagation in another model ended early.
    #[error(transparent)]
    Propagation(#[from] PropagationError),
}

impl OrbitError {
    /// Whether the request was at fault, and not the computation.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::Invalid { .. } | Self::OutOfRange { .. } | Self::NotCoasting { .. }
        )
    }

    pub(crate) fn invalid(
        name: &'static str,
        value: impl std::fmt::Debug,
        allowed: impl Into<String>,
    ) -> Self {
        Self::Invalid {
            name,
            value: format!("{value:?}"),
            allowed: allowed.into(),
        }
    }
}

fn spans(ranges: &[[f64; 2]]) -> String {
    // Round inward, so that a bound copied from the message is inside the range.
    let span = |&[low, high]: &[f64; 2]| {
        let digits = (6.0 - high.abs().max(1.0).log10().floor()).max(0.0) as usize;
        let unit = 10_f64.powi(digits as i32);
        format!(
            "{:.digits$} to {:.digits$}",
            (low * unit).ceil() / unit,
            (high * unit).floor() / unit
        )
    };
    if ranges.is_empty() {
        return "no member clears the surface".into();
    }
    format!(
        "their range is {}",
        ranges.iter().map(span).collect::<Vec<_>>().join(" and ")
    )
}
