//! A closed loop with the shape of six-degree-of-freedom tracking.

use halokeep_solver::{Problem, Solution, Term};
use nalgebra::{Matrix3, SMatrix, Vector3, vector};

use crate::random::Draw;

/// Pose and rates of a body in a turning frame, driven to zero against small kicks.
pub struct Tracking {
    pub problem: Problem<12, 6>,
    noise: Draw,
}

impl Tracking {
    pub fn new(stages: usize) -> Self {
        let mut problem = Problem::<12, 6>::new(stages);
        problem
            .initial_state
            .fixed_rows_mut::<6>(0)
            .copy_from(&vector![0.6, 0.6, 0.6, 6.0, -6.0, 5.0]);
        let turn = Vector3::new(0.002, 0.001, 0.01).cross_matrix();
        let mut rates = SMatrix::<f64, 12, 12>::zeros();
        rates.fixed_view_mut::<6, 6>(0, 6).fill_with_identity();
        rates.fixed_view_mut::<3, 3>(6, 6).copy_from(&turn);
        rates.fixed_view_mut::<3, 3>(9, 9).copy_from(&(2.0 * turn));
        rates
            .fixed_view_mut::<3, 3>(9, 3)
            .copy_from(&Matrix3::from_diagonal(&vector![6e-4, -2e-4, -3e-4]));
        rates.fixed_view_mut::<3, 3>(9, 0).copy_from(&turn);
        let mut drive = SMatrix::<f64, 12, 6>::zeros();
        drive
            .fixed_view_mut::<6, 6>(6, 0)
            .set_diagonal(&vector![3.0, 3.0, 2.5, 0.09, 0.09, 0.09]);
        let torque = SMatrix::<f64, 3, 6>::identity();
        let force = SMatrix::<f64, 3, 6>::from_fn(|i, j| f64::from(j == i + 3));
        for stage in &mut problem.stages {
            stage.a = SMatrix::identity() + rates + rates * rates / 2.0;
            stage.b = drive + rates * drive / 2.0;
            stage.input.quadratic.fill_diagonal(0.1);
            stage.input.terms = vec![Term::ball(torque, 1.0), Term::ball(force, 1.0)];
            stage
                .state
                .terms
                .push(Term::norm(SMatrix::<f64, 6, 12>::identity(), 1.0));
        }
        problem.stages[stages - 1].state.quadratic =
            SMatrix::identity() * 4.0 + SMatrix::repeat(0.1);
        Self {
            problem,
            noise: Draw::new(1),
        }
    }

    /// Flies the first stage of `plan`.
    pub fn fly(&mut self, plan: &Solution<12, 6>) {
        let kick = self.problem.stages[0].b * self.noise.normal::<6, 1>() * 1e-3;
        self.problem.initial_state = plan.states[0] + kick;
    }
}
