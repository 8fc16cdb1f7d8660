//! A family as a curve in (x, z, vy), and where that curve starts.

use std::f64::consts::PI;

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Primary};
use nalgebra::{Matrix6, Vector3};

use super::walk::{Stride, Walk};
use super::{Branch, Family, Kind, Member, Point};
use crate::periodic::{Extent, survey};
use crate::shooting::{Mirror, Pick, Shooter};
use crate::stability::{Pairs, mirrored};
use crate::{OrbitError, PeriodicOrbit, scalar};

/// One orbit on the curve, at its crossing farther from the smaller primary.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub free: Vector3<f64>,
    pub half_period: f64,
    /// The unit tangent, pointing away from the family's start.
    pub tangent: Vector3<f64>,
    pub extent: Extent,
    /// The state transition matrix over the half period.
    stm: Matrix6<f64>,
}

impl Node {
    fn new(
        system: &Cr3bp,
        free: Vector3<f64>,
        half_period: f64,
        tangent: Vector3<f64>,
    ) -> Result<Self, OrbitError> {
        let (extent, _, stm) = survey(
            system,
            &Mirror::Plane.state(&free),
            CanonicalTime(half_period),
        )?;
        Ok(Self {
            free,
            half_period,
            tangent,
            extent,
            stm,
        })
    }

    /// ∂vz/∂z over the half period. Where it vanishes on a planar orbit, halos branch off.
    fn vertical_response(&self) -> f64 {
        self.stm[(5, 2)]
    }
}

/// The equations of a family.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub system: Cr3bp,
    pub shooter: Shooter,
}

impl Curve {
    /// The family's curve and its first node, which is not itself a member: the libration point
    /// for Lyapunov orbits, and a Lyapunov orbit for halos.
    pub fn start(family: &Family) -> Result<(Self, Node), OrbitError> {
        let (mut curve, point) = Self::lyapunov(&family.system, family.point)?;
        if family.kind == Kind::Lyapunov {
            return Ok((curve, point));
        }
        let mut bifurcation = curve.halo_bifurcation(point)?;
        bifurcation.tangent = if family.branch == Branch::North {
            Vector3::y()
        } else {
            -Vector3::y()
        };
        curve.shooter.mirror = Mirror::Plane;
        Ok((curve, bifurcation))
    }

    fn lyapunov(system: &Cr3bp, point: Point) -> Result<(Self, Node), OrbitError> {
        let x = system.libration_point(point.into()).x;
        let offset = x - system.position_of(Primary::Smaller).x;
        let free = Vector3::new(x, 0.0, 0.0);
        let state = Mirror::Planar.state(&free);

        // Small oscillations are x = A cos ωt, y = −κ A sin ωt, where c = −U_zz,
        // ω² = (2 − c + √(9c² − 8c))/2 and κω = (ω² + 1 + 2c)/2.
        let c = -system.derivative_jacobian(&state)[(5, 2)];
        let omega = (0.5 * (2.0 - c + (9.0 * c * c - 8.0 * c).sqrt())).sqrt();
        let slope = -0.5 * (omega * omega + 1.0 + 2.0 * c);
        let tangent = Vector3::new(1.0, 0.0, slope).normalize() * offset.signum();
        let node = Node::new(system, free, PI / omega, tangent)?;
        let shooter = Shooter {
            system: system.point_masses(),
            mirror: Mirror::Planar,
            crossing: 0,
            scale: offset.abs(),
        };
        Ok((
            Self {
                system: *system,
                shooter,
            },
            node,
        ))
    }

    fn halo_bifurcation(&self, point: Node) -> Result<Node, OrbitError> {
        let mut last = point;
        for node in Walk::new(self, point, Stride::Coarse) {
            if node.vertical_response() * last.vertical_response() <= 0.0 {
                return self.root_between(&last, &node, &|node| Ok(node.vertical_response()));
            }
            last = node;
        }
        Err(OrbitError::NoBifurcation)
    }

    /// The orbit in the plane through `guess` across the unit vector `direction`.
    pub fn correct(
        &self,
        guess: &Vector3<f64>,
        direction: &Vector3<f64>,
    ) -> Result<Node, OrbitError> {
        let shot = self
            .shooter
            .solve(guess, guess, Pick::Across(*direction), 10)?;
        let tangent = shot.tangent() * shot.tangent().dot(direction).signum();
        Node::new(&self.system, shot.free, shot.half_period, tangent)
    }

    /// The orbit a fraction of the way between two neighbours.
    pub fn between(&self, from: &Node, to: &Node, fraction: f64) -> Result<Node, OrbitError> {
        if fraction <= 0.0 || fraction >= 1.0 {
            return Ok(if fraction <= 0.0 { *from } else { *to });
        }
        let chord = to.free - from.free;
        self.correct(&(from.free + chord * fraction), &chord.normalize())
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
        let margin = (1e-10 * self.shooter.scale).min(first.max(second));
        self.root_between(from, to, &|node| {
            Ok(node.extent.altitude(&self.system) - margin)
        })
    }

    pub fn clears_surface(&self, node: &Node) -> bool {
        node.extent.altitude(&self.system) >= 0.0
    }

    /// The node's orbit from its far crossing. Half a period tells all about it but how well it closes.
    pub fn member(&self, node: &Node) -> Result<Member, OrbitError> {
        let mut orbit = self.orbit(node);
        if self.system.distance(&orbit.state, Primary::Smaller)
            < node.extent.farthest * (1.0 - 1e-9)
        {
            orbit = orbit.at_far_crossing()?;
        }
        let end = self.shooter.system.propagate(&orbit.state, orbit.period)?;
        let properties = orbit.properties_from(&node.extent, &end, &self.monodromy(node)?)?;
        Ok(Member { orbit, properties })
    }

    pub fn pairs(&self, node: &Node) -> Result<Pairs, OrbitError> {
        Ok(Pairs::of(&self.monodromy(node)?))
    }

    fn monodromy(&self, node: &Node) -> Result<Matrix6<f64>, OrbitError> {
        // At a very close pass the half period's matrix is huge, and mirroring it cancels digits.
        if node.stm.amax() < 5e3 {
            return Ok(mirrored(&node.stm));
        }
        let orbit = self.orbit(node);
        Ok(self
            .shooter
            .system
            .propagate_with_stm(&orbit.state, orbit.period)?
            .1)
    }

    pub fn orbit(&self, node: &Node) -> PeriodicOrbit {
        PeriodicOrbit {
            system: self.system,
            state: self.shooter.mirror.state(&node.free),
            period: CanonicalTime(2.0 * node.half_period),
        }
    }
}
