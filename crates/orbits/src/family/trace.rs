//! A whole family, member by member.

use halokeep_astro::cr3bp::Primary;

use super::curve::{Curve, Node};
use super::walk::{Stride, Walk};
use super::{End, Family, Kind, Member, Origin, StabilityChange};
use crate::OrbitError;

/// The members of a family, in order from its start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// Which family.
    pub family: Family,
    /// The orbit of another family from which it branches, such as a Lyapunov orbit for halos; twice
    /// round if the period doubles. It is not a member.
    pub bifurcation: Option<Member>,
    /// The members. Halo and Lyapunov orbits are at their crossing farther from the smaller primary,
    /// the other named ones at the crossing that JPL's catalogue gives, and the rest at a state that
    /// continues the first one's.
    pub members: Vec<Member>,
    /// The changes of stability between members.
    pub changes: Vec<StabilityChange>,
    /// Why there are no more members.
    pub end: End,
    /// For a family given by a member: that member's index, and why there are none before the first.
    pub given: Option<(usize, End)>,
}

impl Family {
    /// Continues the family to its end: with adaptive steps, or with a fixed nondimensional
    /// arclength, shortened only where it would lose the family. That of halo and Lyapunov orbits
    /// is in (x, z, vy); that of the rest is in the state and, a little, the period.
    pub fn trace(&self, step: Option<f64>) -> Result<Trace, OrbitError> {
        let (curve, start) = Curve::start(self)?;
        let stride = match step {
            None => Stride::Fine,
            Some(step) if (1e-5 * curve.scale()..=1.0).contains(&step) => Stride::Fixed(step),
            Some(step) => {
                let allowed = format!("from {:.0e} to 1 in this system", 2e-5 * curve.scale());
                return Err(OrbitError::invalid("step", step, allowed));
            }
        };
        let mut trace = self.one_way(&curve, start, stride)?;
        match (self.origin, self.kind) {
            (Origin::Member(_), _) if trace.end == End::Loop => trace.given = Some((0, End::Loop)),
            (Origin::Member(_), _) => {
                trace.prepend(self.one_way(&curve, start.reversed(), stride)?);
            }
            (Origin::Bifurcation(..), _) | (_, Kind::Halo | Kind::Butterfly) => {
                trace.bifurcation = Some(curve.member(&start)?);
            }
            _ => {}
        }
        Ok(trace)
    }

    fn one_way(&self, curve: &Curve, start: Node, stride: Stride) -> Result<Trace, OrbitError> {
        let mut trace = Trace {
            family: *self,
            bifurcation: None,
            members: Vec::new(),
            changes: Vec::new(),
            end: End::Surface,
            given: None,
        };
        let counts = |node: &Node| self.through_surface || curve.clears_surface(node);
        if matches!(self.origin, Origin::Member(_)) && counts(&start) {
            trace.members.push(curve.member(&start)?);
        } else if !counts(&start) && !self.may_start_inside() {
            return Err(OrbitError::invalid(
                "the body's radius",
                self.system.radius_km(Primary::Smaller),
                "small enough for the family's first orbit to clear it",
            ));
        }
        let (mut walk, mut last) = (Walk::new(curve, start, stride), start);
        for node in walk.by_ref() {
            let before = std::mem::replace(&mut last, node);
            let closes = match (counts(&before), counts(&node)) {
                (false, false) => true,
                (true, true) => trace.push(curve, &before, node)?,
                (false, true) => {
                    let first = curve.grazing(&before, &node)?;
                    trace.push(curve, &before, first)? && trace.push(curve, &first, node)?
                }
                (true, false) => {
                    match trace.push(curve, &before, curve.grazing(&before, &node)?)? {
                        true => return Ok(trace),
                        false => false,
                    }
                }
            };
            // The first orbits around a point mass are the most sensitive, and are passed over.
            if !(closes || trace.members.is_empty() && self.named_kind() == Some(Kind::Dro)) {
                trace.end = End::Precision;
                return Ok(trace);
            }
        }
        trace.end = walk.end;
        // At a junction a pair of eigenvalues touches 1, and rounding can make it seem to pass.
        if curve.is_timed() && matches!(walk.end, End::Junction | End::Planar) {
            let jacobi = self.system.jacobi_constant(&last.orbit.state);
            let is_apart =
                |at: &Member| (at.properties.jacobi - jacobi).abs() > 1e-7 * curve.scale().powi(2);
            trace.changes.retain(|change| is_apart(&change.at));
        }
        Ok(trace)
    }

    /// Whether its first orbits may lie below a surface, and later ones come out.
    fn may_start_inside(&self) -> bool {
        matches!(self.named_kind(), Some(Kind::Dro | Kind::Butterfly))
    }
}

impl Trace {
    /// Adds the member after `last`, with any change of stability between them, if it closes to 1e-9.
    fn push(&mut self, curve: &Curve, last: &Node, node: Node) -> Result<bool, OrbitError> {
        let mut member = curve.member(&node)?;
        // On the most sensitive orbits the last bit of the state decides, so try once more.
        if member.properties.closure_error > 1e-9
            && let Ok(again) = curve.correct(&node.free, &node.tangent)
        {
            member = curve.member(&again)?;
        }
        if member.properties.closure_error > 1e-9 {
            return Ok(false);
        }
        let unstable = |member: &Member| member.properties.stability.unstable_pairs;
        let pairs = [self.members.last().unwrap_or(&member), &member].map(unstable);
        if pairs[0] != pairs[1] {
            let changes = curve.changes([last, &node], pairs, self.members.len())?;
            self.changes.extend(changes);
        }
        self.members.push(member);
        Ok(true)
    }

    /// Puts before it the members that lie the other way from its first, with which `back` starts too.
    fn prepend(&mut self, back: Self) {
        let added = back.members.len() - 1;
        for change in &mut self.changes {
            change.next_member += added;
        }
        let turned = back.changes.into_iter().rev().map(|mut change| {
            change.unstable_pairs.reverse();
            change.next_member = added + 1 - change.next_member;
            change
        });
        self.changes.splice(..0, turned);
        self.members
            .splice(..0, back.members.into_iter().skip(1).rev());
        self.given = Some((added, back.end));
    }
}
