//! How the arcs of a chain miss one another, and the least move of its nodes that mends that.

use halokeep_astro::Gravity;
use halokeep_astro::ephemeris::Ephemeris;
use nalgebra::{SMatrix, Vector6};

use super::chain::{Chain, Offset, SLIP};
use super::keep_out::KeepOut;
use super::shooting::climb;
use crate::sparse::Underdetermined;

type Response = SMatrix<f64, 6, 7>;

/// A chain's equations at some offsets, in its scaled units.
pub(super) struct Links {
    /// The end of each arc less the next node.
    pub gaps: Vec<Vector6<f64>>,
    /// A gap's derivatives by the offsets of the nodes before and after it.
    responses: Vec<[Response; 2]>,
    /// Other residuals, each with a node and its gradient by that node's offset.
    pub others: Vec<(f64, usize, Offset)>,
}

/// The cost of a step: Σ weight × (step + pull)², and each residual that is left, squared, over its compliance.
pub(super) struct Cost<'a> {
    pub weights: Offset,
    pub pull: &'a dyn Fn(usize) -> Offset,
    pub compliance: f64,
    /// What is added to that for the velocity at the end of an arc.
    pub burn_compliance: &'a dyn Fn(usize) -> f64,
}

impl Links {
    /// Flies every arc, unless one cannot be flown. Those `watched` add a residual where they come near a region.
    pub fn new(
        chain: &Chain,
        model: &Ephemeris,
        offsets: &[Offset],
        watched: &[(usize, KeepOut)],
    ) -> Option<Self> {
        let (nodes, units) = (chain.samples(model, offsets), &chain.units);
        let own = Vec::from_iter(
            (0..nodes.len()).map(|node| chain.response(model, node, &offsets[node])),
        );
        let scaled =
            |matrix: Response| Response::from_fn(|row, column| matrix[(row, column)] / units[row]);
        let link = |arc: usize| {
            let ((from_s, start), (to_s, next)) = (nodes[arc], nodes[arc + 1]);
            let (end, stm) = (to_s > from_s)
                .then(|| model.coast_with_stm(from_s, &start, to_s))?
                .ok()?;
            let gap = (end.to_vector() - next.to_vector()).component_div(units);
            Some((gap, [stm * own[arc], -own[arc + 1]].map(scaled)))
        };
        let (gaps, responses) = (0..nodes.len() - 1).map(link).collect::<Option<_>>()?;
        let mut others = Vec::new();
        if chain.from_apolune {
            let (value, gradient) = climb(&nodes[0].1, units);
            others.push((value, 0, scaled(own[0]).transpose() * gradient));
        }
        for &(arc, region) in watched {
            if let Some(inside) = region
                .intrusion(model, &nodes[arc], nodes[arc + 1].0)
                .ok()?
            {
                let gradient = (inside.gradient * own[arc]).transpose();
                others.push((inside.depth_km / units[0], arc, gradient / units[0]));
            }
        }
        Some(Self {
            gaps,
            responses,
            others,
        })
    }

    /// The step of least cost for each node, by the linearised equations.
    pub fn step(&self, cost: &Cost<'_>) -> Option<Vec<Offset>> {
        let count = self.gaps.len() + 1;
        // Each equation has an unknown of its own, which takes up what is left of it.
        let of_gap = |arc| {
            (0..6).map(move |row| {
                if row < 3 {
                    0.0
                } else {
                    (cost.burn_compliance)(arc)
                }
            })
        };
        let extra = (0..count - 1)
            .flat_map(of_gap)
            .chain(self.others.iter().map(|_| 0.0));
        let weights = (0..7 * count).map(|unknown| cost.weights[unknown % 7]);
        let mut equations =
            Underdetermined::new(weights.chain(extra.map(|it| 1.0 / (cost.compliance + it))));
        let mut slack = 7 * count..;
        let mut push = |residual: f64, gradients: &[(usize, Offset)]| {
            let pulled: f64 = gradients
                .iter()
                .map(|(node, it)| it.dot(&(cost.pull)(*node)))
                .sum();
            let terms = gradients.iter().flat_map(|&(node, gradient)| {
                // The first and last dates stay, and with them the mean period.
                let free = if node == 0 || node + 1 == count {
                    SLIP
                } else {
                    7
                };
                (0..free).map(move |index| (7 * node + index, gradient[index]))
            });
            equations.push(
                terms.chain(slack.next().map(|it| (it, 1.0))),
                pulled - residual,
            );
        };
        for (arc, (gap, ends)) in self.gaps.iter().zip(&self.responses).enumerate() {
            for row in 0..6 {
                push(
                    gap[row],
                    &[0, 1].map(|end| (arc + end, ends[end].row(row).transpose())),
                );
            }
        }
        for &(residual, node, gradient) in &self.others {
            push(residual, &[(node, gradient)]);
        }
        let solution = equations.solve(0.0)?;
        let step =
            |node: usize| Offset::from_column_slice(&solution[7 * node..][..7]) - (cost.pull)(node);
        Some((0..count).map(step).collect())
    }
}

/// The size of a gap in velocity.
pub(super) fn burn(gap: &Vector6<f64>) -> f64 {
    gap.fixed_rows::<3>(3).norm()
}

/// Offsets after a fraction of a step.
pub(super) fn moved(offsets: &[Offset], step: &[Offset], fraction: f64) -> Vec<Offset> {
    (offsets.iter().zip(step))
        .map(|(offset, step)| offset + step * fraction)
        .collect()
}

#[cfg(test)]
mod tests {
    use halokeep_astro::cr3bp::Cr3bp;
    use halokeep_astro::ephemeris::Kernel;

    use super::super::{chain::Timing, pattern::Pattern};
    use super::*;
    use crate::{Family, Target};

    #[test]
    fn the_derivatives_match_finite_differences() {
        let orbit = Family::new(Cr3bp::earth_moon())
            .find(Target::Period(2.2))
            .unwrap()
            .orbit;
        let (kernel, epoch) = (Kernel::built_in().unwrap(), "2027-03-01".parse().unwrap());
        let model = Ephemeris::new(&kernel, &orbit.system, epoch, 9e5).unwrap();
        let timing = Timing {
            weight: 1.0,
            half_waves: 1.0,
            swing: 0.0,
        };
        let chain = Chain::new(&Pattern::new(&orbit).unwrap(), 0.0, model.end_s(), timing);
        let watched = [(2, KeepOut::Bodies { least_km: 2e4 })];
        let links = |index: usize, step: f64| {
            let mut offsets = vec![Offset::zeros(); chain.anchors.len()];
            offsets[2][index] = step;
            Links::new(&chain, &model, &offsets, &watched).unwrap()
        };
        let middle = links(0, 0.0);
        for index in 0..=SLIP {
            let [after, before] = [1e-5, -1e-5].map(|step| links(index, step));
            for (arc, end) in [(1, 1), (2, 0)] {
                let slope = (after.gaps[arc] - before.gaps[arc]) / 2e-5;
                // A node's date also moves the instant at which its gap is measured.
                let allowed = if index == SLIP && end == 1 {
                    50.0 * middle.gaps[arc].norm()
                } else {
                    1e-3
                };
                assert!((slope - middle.responses[arc][end].column(index)).norm() < allowed);
            }
            let slope = (after.others[1].0 - before.others[1].0) / 2e-5;
            assert!((slope - middle.others[1].2[index]).abs() < 1e-3);
        }
    }
}
