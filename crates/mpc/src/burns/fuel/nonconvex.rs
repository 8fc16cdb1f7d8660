//! Holds the burn to be flown to its cone and its smallest size.

use std::time::Instant;

use halokeep_bus::Events;
use halokeep_solver::Term;
use nalgebra::{Matrix3, Vector2, Vector3, matrix};

use super::{FuelMpc, read};

impl FuelMpc {
    /// The first burn was planned without the limits that are not convex. If it breaks one, the best direction is
    /// found about that plan, and the problem is solved again with the burn held to that direction.
    pub(super) fn keep_to_limits(&mut self, size: f64, events: &mut Events) {
        let (begun, free) = (Instant::now(), self.plan[0].1);
        let choice = self.design.choice(self.start);
        let (Some(choice), Some(heading)) = (choice, free.try_normalize(0.0)) else {
            return;
        };
        // At the optimum, the slope of all that follows balances that of the burn's own length.
        self.plan[0].1 = choice.best(&(-heading - choice.curvature * free), &free);
        let allowed = &choice.allowed;
        let is_kept =
            free.norm() >= allowed.least && allowed.cone.is_none_or(|cone| cone.admits(&free));
        let Some(direction) = self.plan[0].1.try_normalize(0.0) else {
            return;
        };
        if is_kept {
            self.plan[0].1 = free;
            return;
        }
        let unit_km = self.design.burn_unit_km(self.start, size);
        let lengths = [allowed.least * (1.0 + 1e-12), choice.longest(&direction)];
        // The input becomes what is added to the smallest burn along that direction.
        let stage = &mut self.planner.problem.stages[0];
        let effect = stage.b * direction;
        stage.c += effect * (lengths[0] / unit_km);
        stage.b = effect * Vector3::x().transpose();
        let room = ((lengths[1] - lengths[0]) / unit_km).clamp(1e-4, 1e4);
        stage.input.terms = vec![Term::half_space(
            matrix![-1.0, 0.0, 0.0; 1.0, 0.0, 0.0],
            Vector2::new(0.0, -room),
        )];
        stage.input.quadratic = Matrix3::from_diagonal(&Vector3::new(0.0, 1.0, 1.0));
        stage.input.linear = Vector3::x() * (unit_km / size);
        if let Some(solution) =
            self.planner
                .solve(self.design.grid.time_s(self.start), begun, events)
        {
            read(&self.design, self.start, solution, size, &mut self.plan);
            self.plan[0].1 = direction * (lengths[0] + self.plan[0].1.x.max(0.0)).min(lengths[1]);
        }
    }
}
