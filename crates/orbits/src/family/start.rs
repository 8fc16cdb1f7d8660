//! Where a named family begins: at a libration point, close to the smaller primary, or on another family.

use std::f64::consts::{PI, TAU};

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Primary, SynodicState};
use nalgebra::Vector3;

use super::curve::{Curve, Equations, Node, padded};
use super::walk::{Stride, Walk};
use super::{Bifurcation, Branch, Family, Kind, Origin, Point};
use crate::OrbitError;
use crate::closure::{Coordinates, hill_radius};
use crate::shooting::{Mirror, Shooter};

impl Curve {
    /// The family's curve and its first node. That is a member only if the family was given by it.
    pub fn start(family: &Family) -> Result<(Self, Node), OrbitError> {
        let (system, side) = (&family.system, family.branch);
        match (family.origin, family.kind) {
            (Origin::Member(orbit), _) => Self::through(&orbit),
            (Origin::Bifurcation(orbit, kind), _) => Self::branching(&orbit, kind, side),
            (_, Kind::Halo) => Self::halo(system, family.point, side),
            (_, Kind::Lyapunov) => Self::lyapunov(system, family.point),
            (_, Kind::Vertical) => Self::vertical(system, family.point),
            (_, Kind::Dro) => Self::retrograde(system),
            (_, Kind::Butterfly) => Self::butterfly(system, side),
        }
    }

    fn lyapunov(system: &Cr3bp, point: Point) -> Result<(Self, Node), OrbitError> {
        let (state, offset, c) = equilibrium(system, point);
        // Small oscillations are x = A cos ωt, y = −κ A sin ωt, where
        // ω² = (2 − c + √(9c² − 8c))/2 and κω = (ω² + 1 + 2c)/2.
        let omega = (0.5 * (2.0 - c + (9.0 * c * c - 8.0 * c).sqrt())).sqrt();
        let slope = -0.5 * (omega * omega + 1.0 + 2.0 * c);
        let tangent = Vector3::new(1.0, 0.0, slope).normalize() * offset.signum();
        let curve = Self {
            system: *system,
            equations: Equations::Crossing(Shooter {
                system: system.point_masses(),
                mirror: Mirror::Planar,
                crossing: 0,
                scale: offset.abs(),
            }),
        };
        let (free, period) = (state.position(), CanonicalTime(2.0 * (PI / omega)));
        Ok((curve, curve.node(padded(&free), period, padded(&tangent))?))
    }

    fn halo(system: &Cr3bp, point: Point, side: Branch) -> Result<(Self, Node), OrbitError> {
        let (mut curve, point) = Self::lyapunov(system, point)?;
        let mut bifurcation = curve
            .roots(point, &|node| Ok(node.vertical_response()))
            .next()
            .ok_or(OrbitError::NoBifurcation)??;
        bifurcation.tangent = padded(&(Vector3::y() * side.sign()));
        if let Equations::Crossing(shooter) = &mut curve.equations {
            shooter.mirror = Mirror::Plane;
        }
        Ok((curve, bifurcation))
    }

    /// Small oscillations are z = A sin √c t. As in JPL's catalogue, those of L1 start downward.
    fn vertical(system: &Cr3bp, point: Point) -> Result<(Self, Node), OrbitError> {
        let (state, offset, c) = equilibrium(system, point);
        let (curve, closure) = Self::timed(system, Some(Mirror::Axis), false, offset.abs());
        let period = CanonicalTime(TAU / c.sqrt());
        let tangent = Coordinates::ith(5, offset.signum());
        let free = closure.coordinates(&state, period.0);
        Ok((curve, curve.node(free, period, tangent)?))
    }

    /// A circle inside the smaller primary, from its crossing between the primaries.
    fn retrograde(system: &Cr3bp) -> Result<(Self, Node), OrbitError> {
        let hill = hill_radius(system);
        let (curve, closure) = Self::timed(system, Some(Mirror::Planar), true, hill);
        let surface = system.radius_km(Primary::Smaller) / system.length_km();
        let radius = (0.5 * surface).clamp(0.002 * hill, 0.02 * hill);
        // The frame turns against the orbit, which adds 1 to its rate.
        let rate = (system.mu() / radius.powi(3)).sqrt() + 1.0;
        let state = [
            1.0 - system.mu() - radius,
            0.0,
            0.0,
            0.0,
            rate * radius,
            0.0,
        ];
        let guess = closure.coordinates(&state.into(), TAU / rate);
        Ok((curve, curve.correct(&guess, &Coordinates::ith(0, -1.0))?))
    }

    /// The L2 halos pass through two period doublings. Butterflies branch from the second, which is nearer the body.
    fn butterfly(system: &Cr3bp, side: Branch) -> Result<(Self, Node), OrbitError> {
        let (halos, start) = Self::halo(system, Point::L2, side)?;
        let margin = |node: &Node| Ok(halos.pairs(node)?.margins()[1]);
        let doubling = halos.roots(start, &margin).nth(1).ok_or_else(|| {
            let allowed =
                "one whose L2 halos have a second period doubling, from which butterflies branch";
            OrbitError::invalid("the mass ratio", system.mu(), allowed)
        })??;
        Self::branching(&doubling.orbit, Bifurcation::PeriodDoubling, side)
    }

    /// The orbits after `start` at which `value` changes sign.
    fn roots<'a>(
        &'a self,
        start: Node,
        value: &'a dyn Fn(&Node) -> Result<f64, OrbitError>,
    ) -> impl Iterator<Item = Result<Node, OrbitError>> {
        let mut last = start;
        Walk::new(self, start, Stride::Coarse).filter_map(move |node| {
            let before = std::mem::replace(&mut last, node);
            let brackets = value(&before).ok()? * value(&node).ok()? <= 0.0;
            brackets.then(|| self.root_between(&before, &node, value))
        })
    }
}

/// A libration point, its x from the smaller primary, and c = −U_zz there.
fn equilibrium(system: &Cr3bp, point: Point) -> (SynodicState, f64, f64) {
    let x = system.libration_point(point.into()).x;
    let state = SynodicState::from([x, 0.0, 0.0, 0.0, 0.0, 0.0]);
    let offset = x - system.position_of(Primary::Smaller).x;
    (state, offset, -system.derivative_jacobian(&state)[(5, 2)])
}
