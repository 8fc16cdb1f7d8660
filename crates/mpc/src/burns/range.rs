//! Keeps a design within the errors for which its linear model holds.

use halokeep_astro::OrbitState;

use super::{Grid, Rehearsal};
use crate::{DesignError, Forecast};

/// Beyond its linear range, a law strays twice as far only to save this fraction.
const WORTH_THE_RISK: f64 = 0.08;

impl Rehearsal {
    /// What `design` makes of the bound, or of a smaller one if little is saved beyond the linear range. That ends
    /// where the orbit has curved away from its tangent by `curved` times the errors between two nodes.
    pub(super) fn in_linear_range<T>(
        &self,
        bound_km: f64,
        curved: f64,
        design: impl Fn(f64) -> Result<(T, Forecast), DesignError>,
    ) -> Result<(T, Forecast), DesignError> {
        let range_km = (2.0 * curved * self.usual_km() * radius_of_curvature_km(&self.grid)).sqrt();
        let mut aim_km = bound_km.min(range_km.max(1e-3 * self.lost_km.min(1e3 * bound_km)));
        let mut best = design(aim_km)?;
        // Short of its aim, a law has already found that straying further saves nothing.
        while aim_km < bound_km && best.1.error_km > 0.8 * aim_km {
            let is_held = best.1.error_km <= aim_km;
            aim_km = bound_km.min(2.0 * aim_km.max(best.1.error_km));
            let looser = design(aim_km)?;
            if is_held && !looser.1.is_better(&best.1, aim_km, WORTH_THE_RISK) {
                break;
            }
            best = looser;
        }
        Ok(best)
    }
}

/// At apolune, in synodic axes. A vehicle that is d km early or late there lies d²/2ρ from the tangent in the six
/// dimensions of an error, and a linear law takes that for an error to correct.
fn radius_of_curvature_km(grid: &Grid) -> f64 {
    let (path, gravity) = (&grid.course.reference, &grid.course.gravity);
    let (t_s, step_s) = (path.time_at_phase_s(1.0), 1e-3 * path.period_s());
    let synodic =
        |t_s: f64| -> OrbitState { gravity.synodic_frame(t_s).to_synodic(&path.state_at(t_s)) };
    let middle_s = t_s.min(path.end_s() - step_s);
    let [before, here, after] = [-step_s, 0.0, step_s].map(|shift_s| {
        synodic(middle_s + shift_s)
            .to_vector()
            .component_div(&grid.unit())
    });
    (0.5 * (after - before)).xyz().norm_squared() / (after + before - 2.0 * here).norm()
}
