//! The places along a family where its stability changes, and what happens there.

use std::collections::VecDeque;
use std::fmt;

use super::Member;
use super::curve::{Curve, Node};
use crate::{OrbitError, scalar};

/// The fraction of a step to which a change of stability is located.
const RESOLUTION: f64 = 1e-6;

/// How eigenvalues join or leave the unit circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bifurcation {
    /// At 1, where the Jacobi constant turns. No family branches.
    Fold,
    /// At 1 elsewhere. A family of the same period branches.
    Tangent,
    /// At −1. A family of twice the period branches.
    PeriodDoubling,
    /// Two pairs meet and leave together. No periodic family branches.
    SecondaryHopf,
}

impl Bifurcation {
    /// Whether another family of periodic orbits starts there.
    pub fn has_branch(self) -> bool {
        matches!(self, Self::Tangent | Self::PeriodDoubling)
    }
}

impl fmt::Display for Bifurcation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fold => "fold",
            Self::Tangent => "tangent",
            Self::PeriodDoubling => "period-doubling",
            Self::SecondaryHopf => "secondary-hopf",
        })
    }
}

/// A place where a pair of eigenvalues joins or leaves the unit circle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StabilityChange {
    /// The index of the first member past it.
    pub next_member: usize,
    /// The number of unstable pairs before and after.
    pub unstable_pairs: [u8; 2],
    /// The orbit at the change, as a rule to a millionth of a step.
    pub at: Member,
    /// How the eigenvalues pass.
    pub kind: Bifurcation,
}

impl Curve {
    /// Locates by bisection each change between two neighbours, which have these numbers of unstable pairs.
    pub(super) fn changes(
        &self,
        [from, to]: [&Node; 2],
        [mut before, last]: [u8; 2],
        next_member: usize,
    ) -> Result<Vec<StabilityChange>, OrbitError> {
        // Where a margin vanishes is most likely the change, and probing either side of it first
        // ends the bisection at once.
        let ends = [self.pairs(from)?.margins(), self.pairs(to)?.margins()];
        let mut hints: VecDeque<f64> = (0..3)
            .filter(|&index| ends[0][index] * ends[1][index] < 0.0)
            .filter_map(|index| {
                let at =
                    |fraction| Ok(self.pairs(&self.between(from, to, fraction)?)?.margins()[index]);
                scalar::root(&at, 0.1 * RESOLUTION).ok()
            })
            .flat_map(|root| [root - 0.4 * RESOLUTION, root + 0.4 * RESOLUTION])
            .collect();
        let (mut low, mut changes) = (0.0, Vec::new());
        // Two pairs can change at most twice.
        while before != last && changes.len() < 2 {
            let (mut high, mut past, mut resolution) = (1.0, *to, RESOLUTION);
            while high - low > resolution {
                hints.retain(|hint| low < *hint && *hint < high);
                let middle = hints.pop_front().unwrap_or(0.5 * (low + high));
                // Where a branch of the same symmetry crosses, the corrector is singular: stand farther off.
                let Ok(probe) = self.between(from, to, middle) else {
                    resolution *= 4.0;
                    hints = [-0.4, 0.4].map(|side| middle + side * resolution).into();
                    continue;
                };
                if self.pairs(&probe)?.unstable() == before {
                    low = middle;
                } else {
                    (high, past) = (middle, probe);
                }
            }
            let at = self.member(&past)?;
            let after = at.properties.stability.unstable_pairs;
            let [one, minus_one, apart] = self.pairs(&past)?.distances();
            let kind = if before.abs_diff(after) == 2 && apart * apart < one.min(minus_one) {
                Bifurcation::SecondaryHopf
            } else if minus_one < one {
                Bifurcation::PeriodDoubling
            } else if self.jacobi_slope(from) * self.jacobi_slope(to) < 0.0 {
                Bifurcation::Fold
            } else {
                Bifurcation::Tangent
            };
            changes.push(StabilityChange {
                next_member,
                unstable_pairs: [before, after],
                at,
                kind,
            });
            (low, before) = (high, after);
        }
        Ok(changes)
    }
}
