//! The members of a family that have a given period, size or energy.

use halokeep_astro::cr3bp::Primary;

use super::curve::{Curve, Node};
use super::end::End;
use super::walk::{Stride, Walk};
use super::{Family, Kind, Origin, Target};
use crate::{OrbitError, PeriodicOrbit, scalar};

/// Every member that matches, each at the state that [`Trace`](super::Trace) would give.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The match nearest the family's start, or the member that it was given by.
    pub orbit: PeriodicOrbit,
    /// The rest, nearest first.
    pub others: Vec<PeriodicOrbit>,
}

impl Family {
    /// Continues the family and picks out the members that meet `target`.
    ///
    /// A family that dips below a surface and comes out again, as the Earth-Moon L1 halos do, is
    /// searched on both sides of the dip.
    pub fn find(&self, target: Target) -> Result<Found, OrbitError> {
        let (name, wanted) = target.name_and_value();
        if !wanted.is_finite() {
            return Err(OrbitError::invalid(name, wanted, "a finite number"));
        }
        if matches!(target, Target::AzKm(_))
            && matches!(self.named_kind(), Some(Kind::Lyapunov | Kind::Dro))
        {
            return Err(OrbitError::invalid(
                name,
                wanted,
                format!("left out for the {self}, which are planar"),
            ));
        }
        let (curve, start) = Curve::start(self)?;
        let value = |node: &Node| measure(&curve, target, node);
        let mut onward = Walk::new(&curve, start, Stride::Coarse);
        let mut path: Vec<Node> = std::iter::once(start).chain(onward.by_ref()).collect();
        if matches!(self.origin, Origin::Member(_)) && onward.end != End::Loop {
            let back: Vec<Node> = Walk::new(&curve, start.reversed(), Stride::Coarse).collect();
            path.splice(..0, back.into_iter().rev());
        }
        let nodes = monotone_nodes(&curve, path, &value)?;
        let origin = nodes.iter().position(|node| node.free == start.free);

        let (mut matches, mut ranges, mut below_surface) = (Vec::new(), Vec::new(), false);
        for (index, pair) in nodes.windows(2).enumerate() {
            let (from, to) = (value(&pair[0]), value(&pair[1]));
            // Open at the start, so that no node counts twice and the first, no member, never.
            let brackets = from != wanted && (from - wanted).signum() * (to - wanted) <= 0.0;
            if !self.through_surface && !pair.iter().all(|node| curve.clears_surface(node)) {
                below_surface |= brackets;
                continue;
            }
            ranges.push([from.min(to), from.max(to)]);
            if brackets {
                let node =
                    curve.root_between(&pair[0], &pair[1], &|node| Ok(value(node) - wanted))?;
                let orbit = if curve.is_timed() {
                    node.orbit
                } else {
                    node.orbit.at_far_crossing()?
                };
                matches.push((index.abs_diff(origin.unwrap_or(0)), orbit));
            }
        }
        if matches.is_empty() {
            let (family, asked) = (self.to_string(), target.to_string());
            return Err(OrbitError::OutOfRange {
                family,
                asked,
                ranges: merged(ranges),
                below_surface,
            });
        }
        matches.sort_by_key(|found| found.0);
        Ok(Found {
            orbit: matches.remove(0).1,
            others: matches.into_iter().map(|found| found.1).collect(),
        })
    }
}

fn measure(curve: &Curve, target: Target, node: &Node) -> f64 {
    let (system, orbit) = (&curve.system, node.orbit);
    match target {
        Target::Period(_) => orbit.period.0,
        Target::PeriodDays(_) | Target::Resonance(_) => system.days(orbit.period),
        Target::PeriluneKm(_) => {
            node.extent.closest[Primary::Smaller as usize] * system.length_km()
        }
        Target::AzKm(_) => node.extent.amplitude[1] * system.length_km(),
        Target::Jacobi(_) => system.jacobi_constant(&orbit.state),
    }
}

/// The whole family, with nodes added so that between neighbours `value` runs one way and the
/// surface is not crossed. Two matches on either side of a fold then cannot hide in one step.
fn monotone_nodes(
    curve: &Curve,
    path: Vec<Node>,
    value: &dyn Fn(&Node) -> f64,
) -> Result<Vec<Node>, OrbitError> {
    let mut nodes = Vec::new();
    for node in path {
        nodes.push(node);
        let [.., before, middle, after] = &mut nodes[..] else {
            continue;
        };
        let rise = value(middle) - value(before);
        if rise * (value(after) - value(middle)) < 0.0 {
            let at = |offset: f64| {
                curve.between(
                    middle,
                    if offset < 0.0 { before } else { after },
                    offset.abs(),
                )
            };
            // Where another family crosses this one the corrector is singular; the node then stands for the fold.
            if let Ok(offset) = scalar::minimum(
                &|offset| Ok(-rise.signum() * value(&at(offset)?)),
                -1.0,
                1.0,
            ) && let Ok(fold) = at(offset)
                && rise * (value(&fold) - value(middle)) > 0.0
            {
                nodes.insert(nodes.len() - if offset < 0.0 { 2 } else { 1 }, fold);
            }
        }
    }
    for index in (1..nodes.len()).rev() {
        if curve.clears_surface(&nodes[index - 1]) != curve.clears_surface(&nodes[index]) {
            nodes.insert(index, curve.grazing(&nodes[index - 1], &nodes[index])?);
        }
    }
    Ok(nodes)
}

/// The union of some intervals, in rising order.
fn merged(mut ranges: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|next, kept| {
        let overlaps = next[0] <= kept[1];
        if overlaps {
            kept[1] = kept[1].max(next[1]);
        }
        overlaps
    });
    ranges
}
