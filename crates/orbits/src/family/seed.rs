//! Where a family begins if it is given by an orbit: one of its members, or the one that it branches from.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, SynodicState};
use nalgebra::Vector6;

use super::curve::{Curve, Equations, Node};
use super::{Bifurcation, Branch};
use crate::closure::{Closure, jacobi_gradient, scale_at};
use crate::shooting::Mirror;
use crate::symmetry::is_planar;
use crate::{OrbitError, PeriodicOrbit};

/// Below this, a component of a branch's unit direction is an error of its location.
const NEGLIGIBLE: f64 = 1e-3;

impl Curve {
    pub(super) fn timed(
        system: &Cr3bp,
        mirror: Option<Mirror>,
        planar: bool,
        scale: f64,
    ) -> (Self, Closure) {
        let closure = Closure {
            system: system.point_masses(),
            mirror,
            planar,
            scale,
        };
        let (system, equations) = (*system, Equations::Timed(closure));
        (Self { system, equations }, closure)
    }

    /// The family of an orbit, and its node there, pointing toward lower Jacobi constants.
    pub(super) fn through(orbit: &PeriodicOrbit) -> Result<(Self, Node), OrbitError> {
        let crossing = orbit.perpendicular_crossings().first().map(|first| first.1);
        let (state, mirror) = (
            crossing.unwrap_or(orbit.state),
            crossing.as_ref().map(Mirror::closest),
        );
        let scale = scale_at(&orbit.system, &state);
        let (curve, closure) = Self::timed(&orbit.system, mirror, is_planar(&state), scale);
        let guess = closure.coordinates(&state, orbit.period.0);
        let node = curve.correct(&guess, &closure.tangent(&guess, &[])?)?;
        let rises = curve.jacobi_slope(&node) > 0.0;
        Ok((curve, if rises { node.reversed() } else { node }))
    }

    /// The family that branches from an orbit, and a node that is the orbit itself, twice round if the period doubles.
    pub(super) fn branching(
        parent: &PeriodicOrbit,
        kind: Bifurcation,
        side: Branch,
    ) -> Result<(Self, Node), OrbitError> {
        let (system, doubles) = (&parent.system, kind == Bifurcation::PeriodDoubling);
        let period = CanonicalTime(parent.period.0 * if doubles { 2.0 } else { 1.0 });
        let scale = scale_at(system, &parent.state);
        // Two directions keep the orbit closed there. The new one leaves the Jacobi constant as it is.
        let (_, general) = Self::timed(system, None, false, scale);
        let gradient = jacobi_gradient(system, &parent.state).normalize().push(0.0);
        let at = general.coordinates(&parent.state, period.0);
        let away = general.orbit(&general.tangent(&at, &[gradient])?).state.0;

        let on_mirror = surviving_mirror(parent, &away)?;
        let mirror = on_mirror.map(|it| it.0);
        let (state, away) = on_mirror.map_or((parent.state, away), |it| (it.1, it.2));
        let out_of_plane = if away[2].abs() > away[5].abs() {
            away[2]
        } else {
            away[5]
        };
        let leaves_plane = out_of_plane.abs() > NEGLIGIBLE;
        // Both senses of a doubling are one family, a lap apart. Otherwise they are mirror images.
        let sense = match is_planar(&state) && leaves_plane {
            true => side.sign() * out_of_plane.signum(),
            false if doubles => -away[0].signum(),
            false => side.sign() * away[away.iamax()].signum(),
        };
        let (curve, closure) =
            Self::timed(system, mirror, is_planar(&state) && !leaves_plane, scale);
        let tangent = closure.masked(&(away * sense).push(0.0)).normalize();
        let free = closure.coordinates(&state, period.0);
        Ok((curve, curve.node(free, period, tangent)?))
    }
}

/// A mirror that the orbit still meets after a small step `away`, with the state and the unit direction there.
type OnMirror = (Mirror, SynodicState, Vector6<f64>);

fn surviving_mirror(
    parent: &PeriodicOrbit,
    away: &Vector6<f64>,
) -> Result<Option<OnMirror>, OrbitError> {
    let points = parent.system.point_masses();
    for (time, state) in parent.perpendicular_crossings() {
        let carried = points
            .propagate_with_stm(&parent.state, CanonicalTime(time))?
            .1
            * away;
        let slide = points.derivative(&state).normalize();
        let across = (carried - slide * slide.dot(&carried)).normalize();
        let keeps = |mirror: &Mirror| {
            mirror.holds(&state) && mirror.offset(&SynodicState(across)) < NEGLIGIBLE
        };
        let mirrors = [Mirror::Planar, Mirror::Plane, Mirror::Axis];
        if let Some(mirror) = mirrors.into_iter().find(keeps) {
            return Ok(Some((mirror, state, across)));
        }
    }
    Ok(None)
}
