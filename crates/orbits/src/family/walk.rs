//! Pseudo-arclength continuation, which passes through folds in any one quantity.

use super::curve::{Curve, Node};
use super::end::{End, MAX_MEMBERS, Turn};
use crate::closure::Coordinates;

/// A family's turning point is approached until the step is this fraction of the size of its neighbourhood.
const LAST_STEP: f64 = 2e-5;

/// How far apart the members are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stride {
    /// Close enough to bracket any value.
    Coarse,
    /// Close enough to plot and interpolate.
    Fine,
    /// This arclength, except where it would lose the family.
    Fixed(f64),
}

/// The nodes after a given one, through any surface.
pub(super) struct Walk<'a> {
    curve: &'a Curve,
    stride: Stride,
    first: Node,
    last: Node,
    /// The tangent's change per unit of arclength.
    curvature: Coordinates,
    step: f64,
    count: usize,
    /// Whether the family is known to turn back within a step.
    nears_turn: bool,
    /// Why the iterator ended, once it has.
    pub end: End,
}

impl<'a> Walk<'a> {
    pub fn new(curve: &'a Curve, start: Node, stride: Stride) -> Self {
        let step = match stride {
            Stride::Coarse => 0.02 * curve.scale(),
            Stride::Fine => 0.005 * curve.scale(),
            Stride::Fixed(step) => step,
        };
        Self {
            curve,
            stride,
            first: start,
            last: start,
            curvature: Coordinates::zeros(),
            step,
            count: 0,
            nears_turn: false,
            end: End::Stalled,
        }
    }

    /// The step from the last node to `node`, as a multiple of the longest that is wanted.
    fn strain(&self, node: &Node) -> f64 {
        let last = &self.last;
        let turn = (node.tangent - last.tangent).norm();
        let relative = |a: f64, b: f64| 2.0 * (a - b).abs() / (a + b);
        // Limiting the change in the closest pass keeps a step from jumping over a collision.
        let approach =
            [0, 1].map(|body| relative(node.extent.closest[body], last.extent.closest[body]));
        let period = relative(node.orbit.period.0, last.orbit.period.0);
        let coarse = (turn / 0.15)
            .max(approach[0].max(approach[1]) / 0.25)
            .max(period / 0.04);
        let length = if self.curve.is_timed() {
            // A state may lie close to a body, where its velocity changes far more than the orbit's size.
            let (state, before) = (node.orbit.state, last.orbit.state);
            let speed = state.velocity().norm().max(self.curve.scale());
            ((state.position() - before.position()).norm() / node.extent.farthest)
                .max(0.5 * (state.velocity() - before.velocity()).norm() / speed)
        } else {
            self.step / node.extent.farthest
        };
        match self.stride {
            Stride::Coarse => coarse.max(length / 0.1),
            Stride::Fine => 4.0 * coarse.max(length / 0.06),
            Stride::Fixed(_) => 0.5 * coarse,
        }
    }

    fn stop(&mut self, end: End) -> Option<Node> {
        self.end = end;
        None
    }
}

impl Iterator for Walk<'_> {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        let (last, curve) = (self.last, self.curve);
        if self.count == MAX_MEMBERS {
            return self.stop(End::MemberLimit);
        }
        if let Some(end) = curve.limit(&last) {
            return self.stop(end);
        }
        while self.step > 1e-8 * curve.scale() {
            let step = self.step;
            let guess = last.free + last.tangent * step + self.curvature * (0.5 * step * step);
            let node = curve.correct(&guess, &last.tangent).ok();
            let Some((node, strain)) = node
                .filter(|node| (node.free - guess).norm() < 0.5 * step)
                .map(|node| (node, self.strain(&node)))
                .filter(|(_, strain)| *strain < 1.5)
            else {
                self.step *= 0.5;
                continue;
            };
            if self.count > 0 && curve.crosses_plane(&last, &node) {
                return self.stop(End::Planar);
            }
            let shortest = LAST_STEP * curve.scale();
            let turn = if self.count > 0 {
                curve.turn(&last, &node)
            } else {
                Turn::None
            };
            self.nears_turn |= turn == Turn::Back;
            if (self.nears_turn && turn != Turn::None) || (turn == Turn::Unclear && step > shortest)
            {
                // The tangent is not defined at the turn itself, so each step stops well short of it.
                let slopes = [&last, &node].map(|it| curve.jacobi_slope(it));
                let along = slopes[0] / (slopes[0] - slopes[1]);
                self.step *= if (0.0..1.0).contains(&along) {
                    0.7 * along
                } else {
                    0.5
                };
                if self.nears_turn && self.step < shortest {
                    break;
                }
                self.step = self.step.max(shortest);
                continue;
            }
            if self.count > 3 && curve.is_timed() && curve.passes(&self.first, [&last, &node]) {
                return self.stop(End::Loop);
            }
            let bend = node.tangent - last.tangent;
            self.curvature = (bend - node.tangent * node.tangent.dot(&bend)) / step;
            self.step = match self.stride {
                Stride::Fixed(wanted) => wanted.min(2.0 * step),
                _ => step * (1.0 / strain).min(2.0),
            };
            self.last = node;
            self.count += 1;
            return Some(node);
        }
        self.stop(if self.nears_turn {
            curve.turning_point(&last)
        } else {
            End::Stalled
        })
    }
}
