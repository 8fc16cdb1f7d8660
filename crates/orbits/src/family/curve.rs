//! A family as a curve, and the orbits on it.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Primary};
use nalgebra::{Matrix6, Vector3};

use super::Member;
use crate::closure::{Closure, Coordinates, jacobi_gradient};
use crate::periodic::{Extent, survey};
use crate::shooting::{Pick, Shooter};
use crate::stability::{Pairs, mirrored};
use crate::{OrbitError, PeriodicOrbit, scalar};

/// One orbit on the curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub free: Coordinates,
    pub orbit: PeriodicOrbit,
    /// The unit tangent, pointing away from the family's start.
    pub tangent: Coordinates,
    pub extent: Extent,
    /// The state transition matrix over half the period if the equations are to a crossing, or else over all of it.
    stm: Matrix6<f64>,
}

impl Node {
    /// ∂vz/∂z over the half period. Where it vanishes on a planar orbit, halos branch off.
    pub fn vertical_response(&self) -> f64 {
        self.stm[(5, 2)]
    }

    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.tangent = -self.tangent;
        self
    }
}

/// What makes an orbit of a family close.
#[derive(Clone, Copy, Debug)]
pub(super) enum Equations {
    /// To the next crossing, which is the fastest way. The coordinates are (x, z, vy) and four zeros.
    Crossing(Shooter),
    /// For a time that is one of the coordinates.
    Timed(Closure),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub system: Cr3bp,
    pub equations: Equations,
}

pub(super) fn padded(free: &Vector3<f64>) -> Coordinates {
    free.fixed_resize(0.0)
}

impl Curve {
    /// The size of the orbits' neighbourhood.
    pub fn scale(&self) -> f64 {
        match self.equations {
            Equations::Crossing(shooter) => shooter.scale,
            Equations::Timed(closure) => closure.scale,
        }
    }

    pub fn is_timed(&self) -> bool {
        matches!(self.equations, Equations::Timed(_))
    }

    /// Measures the orbit with these coordinates and this period.
    pub fn node(
        &self,
        free: Coordinates,
        period: CanonicalTime,
        tangent: Coordinates,
    ) -> Result<Node, OrbitError> {
        let (state, span) = match self.equations {
            Equations::Crossing(shooter) => (shooter.mirror.state(&free.xyz()), 0.5 * period.0),
            Equations::Timed(closure) => (closure.orbit(&free).state, period.0),
        };
        let (extent, _, stm) = survey(&self.system, &state, CanonicalTime(span))?;
        Ok(Node {
            free,
            orbit: PeriodicOrbit {
                system: self.system,
                state,
                period,
            },
            tangent,
            extent,
            stm,
        })
    }

    /// The orbit in the plane through `guess` across the unit vector `direction`.
    pub fn correct(
        &self,
        guess: &Coordinates,
        direction: &Coordinates,
    ) -> Result<Node, OrbitError> {
        let (free, period, tangent) = match self.equations {
            Equations::Crossing(shooter) => {
                let guess = guess.xyz();
                let shot = shooter.solve(&guess, &guess, Pick::Across(direction.xyz()), 10)?;
                let period = CanonicalTime(2.0 * shot.half_period);
                (padded(&shot.free), period, padded(&shot.tangent()))
            }
            Equations::Timed(closure) => {
                let normals = Vec::from_iter(closure.slide(guess).into_iter().chain([*direction]));
                let free = closure.solve(guess, &normals, 10)?;
                (
                    free,
                    closure.orbit(&free).period,
                    closure.tangent(&free, &[])?,
                )
            }
        };
        self.node(free, period, tangent * tangent.dot(direction).signum())
    }

    /// The orbit a fraction of the way between two neighbours.
    pub fn between(&self, from: &Node, to: &Node, fraction: f64) -> Result<Node, OrbitError> {
        if fraction <= 0.0 || fraction >= 1.0 {
            return Ok(if fraction <= 0.0 { *from } else { *to });
        }
        let chord = to.free - from.free;
        let mut guess = from.free + chord * fraction;
        // Hermite's cubic keeps to this family even close to where another crosses it.
        if self.is_timed() {
            let bend = |node: &Node| {
                node.tangent * chord.norm().copysign(node.tangent.dot(&chord)) - chord
            };
            let rest = 1.0 - fraction;
            guess += (bend(from) * rest - bend(to) * fraction) * (fraction * rest);
        }
        self.correct(&guess, &chord.normalize())
    }

    /// The orbit between two neighbours at which `value` changes sign.
    pub fn root_between(
        &self,
        from: &Node,
        to: &Node,
        value: &dyn Fn(&Node) -> Result<f64, OrbitError>,
    ) -> Result<Node, OrbitError> {
        let fraction = scalar::root(&|fraction| value(&self.between(from, to, fraction)?), 1e-13)?;
        self.between(from, to, fraction)
    }

    /// The orbit that just clears the surface, between one that clears it and one that does not.
    pub fn grazing(&self, from: &Node, to: &Node) -> Result<Node, OrbitError> {
        let [first, second] = [from, to].map(|node| node.extent.altitude(&self.system));
        // A hair above, so that rounding cannot put it below.
        let margin = (1e-10 * self.scale()).min(first.max(second));
        self.root_between(from, to, &|node| {
            Ok(node.extent.altitude(&self.system) - margin)
        })
    }

    pub fn clears_surface(&self, node: &Node) -> bool {
        node.extent.altitude(&self.system) >= 0.0
    }

    /// The change of the Jacobi constant along the tangent.
    pub fn jacobi_slope(&self, node: &Node) -> f64 {
        let change = match self.equations {
            Equations::Crossing(shooter) => shooter.mirror.state(&node.tangent.xyz()),
            Equations::Timed(closure) => closure.orbit(&node.tangent).state,
        };
        jacobi_gradient(&self.system, &node.orbit.state).dot(&change.0)
    }

    /// The node's orbit, a halo or Lyapunov orbit from its far crossing. The node tells all about it but how well it closes.
    pub fn member(&self, node: &Node) -> Result<Member, OrbitError> {
        let mut orbit = node.orbit;
        let distance = self.system.distance(&orbit.state, Primary::Smaller);
        if !self.is_timed() && distance < node.extent.farthest * (1.0 - 1e-9) {
            orbit = orbit.at_far_crossing()?;
        }
        let end = (self.system.point_masses()).propagate(&orbit.state, orbit.period)?;
        let properties = orbit.properties_from(&node.extent, &end, &self.monodromy(node)?)?;
        Ok(Member { orbit, properties })
    }

    pub fn pairs(&self, node: &Node) -> Result<Pairs, OrbitError> {
        Ok(Pairs::of(&self.monodromy(node)?))
    }

    fn monodromy(&self, node: &Node) -> Result<Matrix6<f64>, OrbitError> {
        if self.is_timed() {
            return Ok(node.stm);
        }
        // At a very close pass the half period's matrix is huge, and mirroring it cancels digits.
        if node.stm.amax() < 5e3 {
            return Ok(mirrored(&node.stm));
        }
        let (points, orbit) = (self.system.point_masses(), &node.orbit);
        Ok(points.propagate_with_stm(&orbit.state, orbit.period)?.1)
    }
}
