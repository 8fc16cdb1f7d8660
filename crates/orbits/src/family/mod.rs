//! Families of periodic orbits: those with names, that of any given orbit, and their branches.

mod bifurcation;
mod curve;
mod end;
mod find;
mod member;
pub(crate) mod names;
mod seed;
mod start;
mod target;
mod trace;
mod walk;

use std::fmt;

use halokeep_astro::cr3bp::Cr3bp;

use crate::{OrbitError, PeriodicOrbit};
pub use bifurcation::{Bifurcation, StabilityChange};
pub use end::End;
pub use find::Found;
pub use member::Member;
pub use names::{Branch, Kind, Point};
pub use target::{Resonance, Target};
pub use trace::Trace;

/// A one-parameter family of periodic orbits. Nothing is stored: each use computes it afresh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Family {
    /// The primaries.
    pub system: Cr3bp,
    /// The point from which the family grows.
    pub point: Point,
    /// Its shape.
    pub kind: Kind,
    /// Which of two mirror images; Lyapunov, vertical and retrograde orbits have none.
    pub branch: Branch,
    /// Whether members that pass below a body's surface count.
    pub through_surface: bool,
    origin: Origin,
}

/// What says which family is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    /// Its point, kind and branch.
    Name,
    Member(PeriodicOrbit),
    /// The orbit of another family from which it branches.
    Bifurcation(PeriodicOrbit, Bifurcation),
}

impl Family {
    /// The southern L2 halos of a system, down to the surface. Set the fields for another family.
    pub fn new(system: Cr3bp) -> Self {
        Self {
            system,
            point: Point::default(),
            kind: Kind::default(),
            branch: Branch::default(),
            through_surface: false,
            origin: Origin::Name,
        }
    }

    /// The family of a corrected orbit, symmetric or not, on both sides of it. Point, kind and branch play no part.
    pub fn through(orbit: PeriodicOrbit) -> Self {
        Self {
            origin: Origin::Member(orbit),
            ..Self::new(orbit.system)
        }
    }

    /// The family that branches from this one at a change of stability. Where two mirror images do, `branch` picks one.
    pub fn branching_at(&self, change: &StabilityChange) -> Result<Self, OrbitError> {
        if !change.kind.has_branch() {
            let allowed =
                "a tangent or a period-doubling one, since no periodic family branches elsewhere";
            return Err(OrbitError::invalid(
                "the bifurcation",
                format_args!("a {}", change.kind),
                allowed,
            ));
        }
        Ok(Self {
            origin: Origin::Bifurcation(change.at.orbit, change.kind),
            ..*self
        })
    }

    /// Its kind, if it is given by name.
    pub fn named_kind(&self) -> Option<Kind> {
        (self.origin == Origin::Name).then_some(self.kind)
    }
}

impl fmt::Display for Family {
    /// Such as "southern L2 halo orbits".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (branch, point) = (self.branch, self.point);
        match (self.origin, self.kind) {
            (Origin::Member(orbit), _) => {
                write!(f, "orbits continued from period {:.6}", orbit.period.0)
            }
            (Origin::Bifurcation(orbit, _), _) => {
                write!(f, "orbits that branch at period {:.6}", orbit.period.0)
            }
            (_, Kind::Halo) => write!(f, "{branch}ern {point} halo orbits"),
            (_, Kind::Lyapunov) => write!(f, "{point} Lyapunov orbits"),
            (_, Kind::Vertical) => write!(f, "{point} vertical orbits"),
            (_, Kind::Dro) => f.write_str("distant retrograde orbits"),
            (_, Kind::Butterfly) => write!(f, "{branch}ern butterfly orbits"),
        }
    }
}
