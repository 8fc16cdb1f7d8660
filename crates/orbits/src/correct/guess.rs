//! What a correction starts from, and what it gives.

use halokeep_astro::cr3bp::{CanonicalTime, SynodicState};

use crate::PeriodicOrbit;
use crate::family::names::named;

named! {
    /// What the correction must leave as given.
    #[non_exhaustive]
    Hold, "hold" {
        /// Nothing: take the orbit nearest the state.
        #[default]
        Nothing = "nothing",
        /// The x coordinate.
        X = "x",
        /// The z coordinate; for an orbit that starts on the x axis, vz.
        Z = "z",
        /// The period.
        Period = "period",
    }
}

/// How an orbit was corrected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One arc over half the period; without symmetry, one each way.
    SingleShooting,
    /// Many short arcs, because one did not converge.
    MultipleShooting,
}

/// A state near a periodic orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The state. If the orbit is symmetric, it is first propagated to a perpendicular crossing.
    pub state: SynodicState,
    /// Roughly the period. Without it, the first few crossings and returns are tried.
    pub period: Option<CanonicalTime>,
    /// What must not change.
    pub hold: Hold,
}

/// A corrected orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// The orbit, at the crossing given, with its shortest period.
    pub orbit: PeriodicOrbit,
    /// The corrected state minus the given one, both at that crossing.
    pub change: SynodicState,
    /// How far the given state was propagated to reach the crossing; usually zero.
    pub shift: CanonicalTime,
    /// How it was found.
    pub method: Method,
}
