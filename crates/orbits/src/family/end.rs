//! Where a family stops.

use std::fmt;

use nalgebra::{Vector2, Vector6};

use super::curve::{Curve, Equations, Node};
use crate::closure::PERIOD;
use crate::shooting::{LONGEST_HALF_PERIOD, Mirror};

pub(super) const MAX_MEMBERS: usize = 100_000;
/// The closest pass that is followed, as a fraction of the size of the family's neighbourhood.
/// Closer orbits no longer close to 1e-9 in double precision.
const CLOSEST_PASS: f64 = 3e-4;
/// The same for the larger primary, nondimensional: for halo and Lyapunov orbits, and for the rest.
const CLOSEST_TO_LARGER: [f64; 2] = [0.1, 0.003];
/// The greatest nondimensional distance from the smaller primary that is followed.
const FARTHEST: f64 = 10.0;

/// Why a family stops where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The last member grazes a body.
    Surface,
    /// The members close in on a body's centre.
    Collision,
    /// The members return to the primaries' plane.
    Planar,
    /// The next member is too sensitive to close to 1e-9 in double precision.
    Precision,
    /// No further member could be computed.
    Stalled,
    /// The table is full.
    MemberLimit,
    /// The members shrink to a libration point.
    LibrationPoint,
    /// The family joins another, beyond which it would repeat itself or its mirror image.
    Junction,
    /// The family is a loop, and is back at its first member.
    Loop,
    /// The period passes 100, or the distance from the smaller primary 10.
    Remote,
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Surface => f.write_str("the last member grazes the surface"),
            Self::Collision => f.write_str("the members close in on a body's centre"),
            Self::Planar => f.write_str("the family returns to the plane"),
            Self::Precision => f.write_str("further members do not close to 1e-9"),
            Self::Stalled => f.write_str("no further member could be computed"),
            Self::MemberLimit => write!(f, "it reached {MAX_MEMBERS} members; take a longer step"),
            Self::LibrationPoint => f.write_str("the members shrink to a libration point"),
            Self::Junction => f.write_str("the family joins another"),
            Self::Loop => f.write_str("the family is back at its first member"),
            Self::Remote => f.write_str("the period passes 100, or the distance 10"),
        }
    }
}

/// What the Jacobi constant's turning between two neighbours means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    None,
    Fold,
    /// A shorter step may tell.
    Unclear,
    Back,
}

impl Curve {
    /// Why the family is not followed beyond a node, if it is not.
    pub fn limit(&self, node: &Node) -> Option<End> {
        let [larger, smaller] = node.extent.closest;
        let is_remote =
            node.orbit.period.0 > 2.0 * LONGEST_HALF_PERIOD || node.extent.farthest > FARTHEST;
        if larger < CLOSEST_TO_LARGER[usize::from(self.is_timed())]
            || smaller < CLOSEST_PASS * self.scale()
        {
            return Some(End::Collision);
        }
        is_remote.then_some(End::Remote)
    }

    /// Whether halos pass through the primaries' plane between two neighbours.
    pub fn crosses_plane(&self, from: &Node, to: &Node) -> bool {
        matches!(self.equations, Equations::Crossing(it) if it.mirror == Mirror::Plane)
            && from.free[1] * to.free[1] <= 0.0
    }

    /// Whether the family goes back the way it came between two neighbours. The Jacobi constant then
    /// turns, and so does the period. At a fold, a pair of eigenvalues passes through 1 instead.
    pub fn turn(&self, from: &Node, to: &Node) -> Turn {
        let margin = |node| self.pairs(node).map_or(0.0, |pairs| pairs.margins()[0]);
        let height = |node: &Node| Vector2::new(node.free[2], node.free[5]);
        if !self.is_timed() {
            return Turn::None;
        } else if height(from).dot(&height(to)) < 0.0 {
            return Turn::Back;
        } else if self.jacobi_slope(from) * self.jacobi_slope(to) >= 0.0 {
            return Turn::None;
        }
        let period_turns = from.tangent[PERIOD] * to.tangent[PERIOD] < 0.0;
        match (period_turns, margin(from) * margin(to) > 0.0) {
            (true, true) => Turn::Back,
            (false, false) => Turn::Fold,
            _ => Turn::Unclear,
        }
    }

    /// What the family meets where it turns back, just past `node`.
    pub fn turning_point(&self, node: &Node) -> End {
        let (small, az) = (0.01 * self.scale(), node.extent.amplitude[1]);
        if self.system.derivative(&node.orbit.state).norm() < small {
            End::LibrationPoint
        } else if az > 0.0 && az < small {
            End::Planar
        } else {
            End::Junction
        }
    }

    /// Whether the orbit of `first` lies between two neighbours, from whichever of its states.
    pub fn passes(&self, first: &Node, [from, to]: [&Node; 2]) -> bool {
        let mark = |Node { orbit, extent, .. }: &Node| {
            let ([larger, smaller], [ay, az]) = (extent.closest, extent.amplitude);
            let jacobi = self.system.jacobi_constant(&orbit.state);
            Vector6::new(
                orbit.period.0 * self.scale(),
                jacobi,
                larger,
                smaller,
                ay,
                az,
            )
        };
        let (chord, offset) = (mark(to) - mark(from), mark(first) - mark(from));
        let along = offset.dot(&chord) / chord.norm_squared();
        (0.0..=1.0).contains(&along) && (offset - chord * along).norm() < 0.05 * chord.norm()
    }
}
