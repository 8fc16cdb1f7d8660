//! Seeded random problems.

use halokeep_solver::{Objective, Problem, Term, TermKind};
use nalgebra::{SMatrix, SVector};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// What makes a problem hard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Every kind of term, on a feasible problem of order one.
    Mixed,
    /// The same, far from the origin with weak inputs, so that the limits bind.
    Saturated,
    /// The same, with each state and input in its own unit and the cost in another.
    BadlyScaled,
    /// Unstable dynamics and no quadratic cost.
    Fuel,
    /// A hard terminal half-space that the inputs cannot reach.
    Infeasible,
}

pub struct Draw(ChaCha8Rng);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn normal<const R: usize, const C: usize>(&mut self) -> SMatrix<f64, R, C> {
        SMatrix::from_fn(|_, _| self.0.sample(StandardNormal))
    }

    /// Log-uniform between two powers of ten.
    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(self.0.random_range(low..high))
    }

    fn sparse<const R: usize, const C: usize>(&mut self) -> SMatrix<f64, R, C> {
        let dense = self.normal::<R, C>() / (C as f64).sqrt();
        dense.map(|value| if self.0.random_bool(0.6) { value } else { 0.0 })
    }

    /// A term on `unit` ∘ v. If it is hard, `inside` meets it.
    fn term<const R: usize, const N: usize>(
        &mut self,
        inside: &SVector<f64, N>,
        unit: &SVector<f64, N>,
        money: f64,
    ) -> Term<N> {
        let matrix = self.sparse::<R, N>();
        let mut offset = self.normal() * f64::from(self.0.random_bool(0.5));
        let (price, margin) = (money * self.decades(-1.0, 2.0), self.decades(-1.5, 0.5));
        let image = matrix * inside;
        let kind = match self.0.random_range(0..5) {
            0 => TermKind::Norm {
                weight: 0.1 * price,
            },
            1 => TermKind::Ball {
                radius: margin,
                price: Some(price),
            },
            2 => TermKind::HalfSpace { price: Some(price) },
            3 => TermKind::Ball {
                radius: (image + offset).norm() + margin,
                price: None,
            },
            _ => {
                offset = -image.add_scalar(margin);
                TermKind::HalfSpace { price: None }
            }
        };
        Term::new(kind, matrix * SMatrix::from_diagonal(unit), offset)
    }

    fn objective<const N: usize>(
        &mut self,
        inside: &SVector<f64, N>,
        unit: &SVector<f64, N>,
        money: f64,
    ) -> Objective<N> {
        let mut objective = Objective::default();
        if self.0.random_bool(0.6) {
            let root = self.sparse::<N, N>() * SMatrix::from_diagonal(unit);
            let weight = money * self.decades(-3.0, 0.0);
            objective.quadratic = root.transpose() * root * weight;
            objective.linear = root.transpose() * self.normal::<N, 1>() * weight;
        }
        for _ in 0..self.0.random_range(0..3) {
            objective.terms.push(match self.0.random_range(0..4) {
                0 => self.term::<1, N>(inside, unit, money),
                1 => self.term::<3, N>(inside, unit, money),
                2 => self.term::<4, N>(inside, unit, money),
                _ => self.term::<6, N>(inside, unit, money),
            });
        }
        objective
    }

    pub fn problem<const NX: usize, const NU: usize>(&mut self, family: Family) -> Problem<NX, NU> {
        if family == Family::Fuel {
            return self.fuel();
        }
        let spread = f64::from(family == Family::BadlyScaled);
        let x_unit = SVector::<f64, NX>::from_fn(|_, _| self.decades(-2.0, 2.0).powf(spread));
        let u_unit = SVector::<f64, NU>::from_fn(|_, _| self.decades(-2.0, 2.0).powf(spread));
        let money = self.decades(-2.0, 2.0).powf(spread);
        let (from_x, from_u) = (
            SMatrix::from_diagonal(&x_unit),
            SMatrix::from_diagonal(&u_unit),
        );
        let to_x = SMatrix::from_diagonal(&x_unit.map(f64::recip));
        let (distance, strength) = if family == Family::Saturated {
            (30.0, 0.1)
        } else {
            (1.0, 0.5)
        };

        let mut problem = Problem::new(self.0.random_range(1..=16));
        // The path with no input, which every hard constraint admits.
        let mut coast = self.normal() * distance;
        problem.initial_state = to_x * coast;
        for stage in &mut problem.stages {
            let a = SMatrix::identity() + self.sparse::<NX, NX>() * 0.2;
            let c = self.normal() * 0.1;
            coast = a * coast + c;
            (stage.a, stage.c) = (to_x * a * from_x, to_x * c);
            stage.b = to_x * self.sparse::<NX, NU>() * from_u * strength;
            stage.input = self.objective(&SVector::zeros(), &u_unit, money);
            stage.state = self.objective(&coast, &x_unit, money);
            // A limit on every input bounds the cost.
            stage.input.terms.push(Term::ball(from_u, 1.0));
        }
        if family == Family::Infeasible {
            self.put_out_of_reach(&mut problem, &coast);
        }
        problem
    }

    fn put_out_of_reach<const NX: usize, const NU: usize>(
        &mut self,
        problem: &mut Problem<NX, NU>,
        coast: &SVector<f64, NX>,
    ) {
        let normal = self.normal::<1, NX>();
        // Inputs in the unit ball move nᵀx by at most Σ ‖nᵀ Φ B‖.
        let (mut row, mut reach) = (normal, 0.0);
        for stage in problem.stages.iter().rev() {
            reach += (row * stage.b).norm();
            row *= stage.a;
        }
        let offset = (-normal * coast).add_scalar(reach + self.decades(-2.0, 1.0));
        let last = problem.stages.last_mut().unwrap();
        last.state.terms.push(Term::half_space(normal, offset));
    }

    fn fuel<const NX: usize, const NU: usize>(&mut self) -> Problem<NX, NU> {
        let mut problem = Problem::new(self.0.random_range(6..=40));
        problem.initial_state = self.normal() * self.decades(-1.0, 0.5);
        let a = SMatrix::identity() + self.normal::<NX, NX>() * self.decades(-1.5, -0.6);
        let (b, price) = (self.normal() * 0.5, self.decades(1.0, 3.0));
        for stage in &mut problem.stages {
            (stage.a, stage.b) = (a + self.normal() * 0.02, b);
            stage
                .input
                .terms
                .push(Term::norm(SMatrix::<f64, NU, NU>::identity(), 1.0));
            stage.state.terms.push(Term::soft_ball(
                SMatrix::<f64, 3, NX>::identity(),
                1.0,
                price,
            ));
        }
        let last = problem.stages.last_mut().unwrap();
        last.state
            .terms
            .push(Term::soft_ball(self.normal::<1, NX>(), 0.0, price));
        last.state.terms.push(Term::soft_half_space(
            self.normal::<1, NX>(),
            self.normal(),
            price,
        ));
        problem
    }
}
