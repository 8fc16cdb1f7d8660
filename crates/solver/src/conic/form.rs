//! Lowering to Clarabel's form: minimise ½ zᵀ P z + qᵀ z with b − A z in a product of cones.
//!
//! z holds each stage's input and state in turn, then the terms' slack variables.

use clarabel::solver::SupportedConeT::{self, NonnegativeConeT, SecondOrderConeT, ZeroConeT};
use nalgebra::SMatrix;

use super::sparse::SparseMatrix;
use crate::{Objective, Problem, Solution, Term, TermKind};

/// What decides the rows and slack variables that a term adds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Norm,
    Ball,
    SoftBall,
    /// A hard ball of radius zero, which as a cone would have no interior.
    Point,
    HalfSpace,
    SoftHalfSpace,
}

impl Shape {
    fn of<const N: usize>(term: &Term<N>) -> Self {
        match (term.kind, term.price().is_some()) {
            (TermKind::Norm { .. }, _) | (TermKind::Ball { radius: 0.0, .. }, true) => Self::Norm,
            (TermKind::Ball { radius: 0.0, .. }, false) => Self::Point,
            (TermKind::Ball { .. }, false) => Self::Ball,
            (TermKind::Ball { .. }, true) => Self::SoftBall,
            (TermKind::HalfSpace { .. }, false) => Self::HalfSpace,
            (TermKind::HalfSpace { .. }, true) => Self::SoftHalfSpace,
        }
    }
}

/// How much of a problem its conic program holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Lowering {
    /// All of it, and the zeros in the stages' A and B too.
    Dense,
    /// All of it, with exact sparsity.
    #[default]
    Sparse,
    /// The same without its balls and half-spaces.
    Relaxed,
}

impl Lowering {
    fn terms<const N: usize>(self, of: &Objective<N>) -> impl Iterator<Item = &Term<N>> + Clone {
        let dropped = move |term: &Term<N>| self == Self::Relaxed && term.is_constraint();
        of.terms
            .iter()
            .filter(move |term| !term.is_free() && !dropped(term))
    }

    /// The shape and rows of each term in turn, with `None` after each objective.
    fn layout<const N: usize>(
        self,
        of: &Objective<N>,
    ) -> impl Iterator<Item = Option<(Shape, usize)>> + Clone {
        let terms = self.terms(of);
        terms.map(|t| Some((Shape::of(t), t.rows))).chain([None])
    }
}

/// The conic program of the last problem assembled.
#[derive(Debug, Default)]
pub(super) struct ConicForm {
    pub p: SparseMatrix,
    pub q: Vec<f64>,
    pub a: SparseMatrix,
    pub b: Vec<f64>,
    pub cones: Vec<SupportedConeT<f64>>,
    layout: Vec<Option<(Shape, usize)>>,
    lowering: Lowering,
}

impl ConicForm {
    pub fn new(lowering: Lowering) -> Self {
        Self {
            lowering,
            ..Self::default()
        }
    }

    /// Fills in the values of `problem`, and says whether the structure changed.
    pub fn assemble<const NX: usize, const NU: usize>(
        &mut self,
        problem: &Problem<NX, NU>,
    ) -> bool {
        let (stages, lowering) = (problem.stages.iter(), self.lowering);
        let wanted = stages.flat_map(|stage| {
            lowering
                .layout(&stage.input)
                .chain(lowering.layout(&stage.state))
        });
        if !wanted.clone().eq(self.layout.iter().copied()) {
            *self = Self::new(lowering);
            self.layout.extend(wanted);
        }
        self.b.clear();
        self.cones.clear();
        self.q.clear();
        self.q.resize(problem.stages.len() * (NU + NX), 0.0);
        self.add_dynamics(problem);
        for (k, stage) in problem.stages.iter().enumerate() {
            self.add_objective(&stage.input, k * (NU + NX));
            self.add_objective(&stage.state, k * (NU + NX) + NU);
        }
        let (rows, columns) = (self.b.len(), self.q.len());
        self.p.finish(columns, columns) | self.a.finish(rows, columns)
    }

    /// Copies the inputs and states out of z.
    pub fn extract<const NX: usize, const NU: usize>(z: &[f64], solution: &mut Solution<NX, NU>) {
        let stages = solution.inputs.iter_mut().zip(&mut solution.states);
        for ((input, state), values) in stages.zip(z.chunks_exact(NU + NX)) {
            input.copy_from_slice(&values[..NU]);
            state.copy_from_slice(&values[NU..]);
        }
    }

    fn add_dynamics<const NX: usize, const NU: usize>(&mut self, problem: &Problem<NX, NU>) {
        // A x + B u − x⁺ = −c
        for (k, stage) in problem.stages.iter().enumerate() {
            let (row, input) = (k * NX, k * (NU + NX));
            let mut known = stage.c;
            if k == 0 {
                known += stage.a * problem.initial_state;
            } else {
                self.add_block(row, input - NX, &stage.a);
            }
            self.add_block(row, input, &stage.b);
            for i in 0..NX {
                self.a.offer(row + i, input + NU + i, -1.0, false);
                self.b.push(-known[i]);
            }
        }
        self.cones.push(ZeroConeT(self.b.len()));
    }

    fn add_block<const R: usize, const C: usize>(
        &mut self,
        row: usize,
        column: usize,
        block: &SMatrix<f64, R, C>,
    ) {
        for j in 0..C {
            for i in 0..R {
                self.a.offer(
                    row + i,
                    column + j,
                    block[(i, j)],
                    self.lowering == Lowering::Dense,
                );
            }
        }
    }

    fn add_objective<const N: usize>(&mut self, objective: &Objective<N>, first: usize) {
        let quadratic = &objective.quadratic;
        for j in 0..N {
            for i in 0..=j {
                let value = 0.5 * (quadratic[(i, j)] + quadratic[(j, i)]);
                self.p.offer(first + i, first + j, value, false);
            }
            self.q[first + j] = objective.linear[j];
        }
        for term in self.lowering.terms(objective) {
            self.add_term(term, first);
        }
    }

    fn add_term<const N: usize>(&mut self, term: &Term<N>, first: usize) {
        let shape = Shape::of(term);
        if matches!(shape, Shape::HalfSpace | Shape::SoftHalfSpace) {
            for i in 0..term.rows {
                // e − yᵢ ≥ 0
                self.add_slack(term.price(), true);
                self.add_image_row(term, i, first);
                self.cones.push(NonnegativeConeT(1));
            }
            return;
        }
        if shape == Shape::Point {
            self.cones.push(ZeroConeT(term.rows));
        } else {
            // ‖y‖ ≤ r + e
            self.add_slack(term.price(), shape == Shape::SoftBall);
            self.b.push(match term.kind {
                TermKind::Ball { radius, .. } => radius,
                _ => 0.0,
            });
            self.cones.push(SecondOrderConeT(1 + term.rows));
        }
        for i in 0..term.rows {
            self.add_image_row(term, i, first);
        }
    }

    /// If there is a price, makes a variable e at that price and adds it to the next row.
    fn add_slack(&mut self, price: Option<f64>, nonnegative: bool) {
        let Some(price) = price else { return };
        let column = self.q.len();
        self.q.push(price);
        if nonnegative {
            self.a.offer(self.b.len(), column, -1.0, false);
            self.b.push(0.0);
            self.cones.push(NonnegativeConeT(1));
        }
        self.a.offer(self.b.len(), column, -1.0, false);
    }

    /// Adds the row −yᵢ.
    fn add_image_row<const N: usize>(&mut self, term: &Term<N>, i: usize, first: usize) {
        for j in 0..N {
            self.a
                .offer(self.b.len(), first + j, term.matrix[(i, j)], false);
        }
        self.b.push(-term.offset[i]);
    }
}
