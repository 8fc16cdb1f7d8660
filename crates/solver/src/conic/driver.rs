//! Running Clarabel, around its traps.

use std::{fmt, time::Instant};

use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus};

use super::form::ConicForm;
use crate::{Failure, Problem, Solution, Statistics};

/// How Clarabel is set up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    /// Built afresh, with dense stage blocks and default settings.
    Baseline,
    /// Reused, with the safeguards off that a well-scaled problem does not need.
    Tuned,
    /// Built afresh with exact sparsity and default settings.
    Careful,
}

impl Profile {
    fn settings(self) -> DefaultSettings<f64> {
        let defaults = DefaultSettings {
            verbose: false,
            ..DefaultSettings::default()
        };
        match self {
            Self::Baseline | Self::Careful => defaults,
            Self::Tuned => DefaultSettings {
                // Presolve forbids updates, and an update would keep a stale equilibration.
                presolve_enable: false,
                equilibrate_enable: false,
                iterative_refinement_enable: false,
                max_iter: 60,
                tol_gap_rel: 1e-6,
                tol_feas: 1e-7,
                ..defaults
            },
        }
    }
}

/// A conic form, and the Clarabel solver that was built for its structure.
pub(crate) struct Clarabel {
    profile: Profile,
    form: ConicForm,
    solver: Option<Box<DefaultSolver<f64>>>,
}

impl fmt::Debug for Clarabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Clarabel").field(&self.profile).finish()
    }
}

impl Clarabel {
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            form: ConicForm::new(profile == Profile::Baseline),
            solver: None,
        }
    }

    /// Solves and verifies a valid problem.
    pub fn solve<const NX: usize, const NU: usize>(
        &mut self,
        problem: &Problem<NX, NU>,
        solution: &mut Solution<NX, NU>,
        statistics: &mut Statistics,
    ) -> Result<(), Failure> {
        let start = Instant::now();
        if self.profile != Profile::Tuned {
            *self = Self::new(self.profile);
        }
        let restructured = self.form.assemble(problem);
        let solver = self.load(restructured)?;
        statistics.assemble += start.elapsed();

        solver.solve();
        let iterations = solver.solution.iterations;
        statistics.iterations += iterations;
        match solver.solution.status {
            SolverStatus::Solved => {
                ConicForm::extract(&solver.solution.x, solution);
                solution.verify(problem)
            }
            SolverStatus::PrimalInfeasible => Err(Failure::Infeasible),
            SolverStatus::DualInfeasible => Err(Failure::Unbounded),
            // `AlmostSolved` also stands for iteration limits and numerical errors.
            _ => Err(Failure::NotConverged { iterations }),
        }
    }

    /// Updates the solver in place if it can, and otherwise builds a new one.
    fn load(&mut self, restructured: bool) -> Result<&mut DefaultSolver<f64>, Failure> {
        let ConicForm {
            p, q, a, b, cones, ..
        } = &self.form;
        let kept = self.solver.take().filter(|_| !restructured);
        let updated = kept.and_then(|mut solver| {
            // Clarabel's clocks would otherwise run on over the solver's whole life.
            solver.timers = Some(Default::default());
            let update = solver.update_data(&p.csc.nzval, q, &a.csc.nzval, b);
            update.is_ok().then_some(solver)
        });
        let solver = match updated {
            Some(solver) => solver,
            None => DefaultSolver::new(&p.csc, q, &a.csc, b, cones, self.profile.settings())
                .map(Box::new)
                .map_err(|_| Failure::NotConverged { iterations: 0 })?,
        };
        Ok(self.solver.insert(solver))
    }
}
