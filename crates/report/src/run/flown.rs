//! The flown path between a run's rows, which can be hours apart at perilune, or revolutions apart in a long run.

use halokeep_astro::{OrbitState, Reference};
use nalgebra::Vector3;

use crate::view::{FINE_RAD, Knot, Stage, march};

/// With their errors, this many take about 1.2 MB of the page.
const MOST_KNOTS: usize = 48_000;

pub(super) struct Flown<'a> {
    pub stage: &'a Stage<'a>,
    pub reference: Option<&'a dyn Reference>,
}

impl Flown<'_> {
    /// Every row and the knots between: of the whole run if they fit at twice the step, or else of its last part.
    pub fn knots(&self, rows: &[Vec<f64>]) -> Vec<Knot> {
        let fine = self.backward(rows, FINE_RAD);
        let mut knots = match fine.len() < MOST_KNOTS {
            true => fine,
            false => self.backward(rows, 2.0 * FINE_RAD),
        };
        knots.reverse();
        knots
    }

    /// The truth less the reference, in the view's axes.
    pub fn error_km(&self, knot: &Knot) -> Vector3<f64> {
        self.reference.map_or_else(Vector3::zeros, |reference| {
            self.stage.view_from_model(knot.t_s)
                * (knot.position_km - reference.state_at(knot.t_s).position_km)
        })
    }

    fn state(&self, row: &[f64]) -> (Knot, OrbitState) {
        let (t_s, synodic) = (
            row[0],
            OrbitState {
                position_km: Vector3::from_column_slice(&row[1..4]),
                velocity_km_s: Vector3::from_column_slice(&row[4..7]),
            },
        );
        let state = self.stage.gravity.synodic_frame(t_s).to_model(&synodic);
        let position_km = state.position_km;
        (Knot { t_s, position_km }, state)
    }

    fn backward(&self, rows: &[Vec<f64>], step_rad: f64) -> Vec<Knot> {
        let mut knots = Vec::from_iter(rows.last().map(|row| self.state(row).0));
        for pair in rows.windows(2).rev() {
            let (early, (late, state)) = (self.state(&pair[0]).0, self.state(&pair[1]));
            let room = MOST_KNOTS.saturating_sub(knots.len());
            if room == 0 {
                break;
            }
            let span_s = late.t_s - early.t_s;
            if span_s * self.stage.rate_rad_s(late.t_s, &late.position_km) <= step_rad {
                knots.push(early);
                continue;
            }
            let between = (self.coast(early, late, state, step_rad, room))
                .or_else(|| self.follow(early, late, step_rad, room));
            knots.extend(between.unwrap_or_else(|| vec![early]));
        }
        knots
    }

    /// Coasts back from the later row, since a row holds the state before any impulse at its time.
    fn coast(
        &self,
        early: Knot,
        late: Knot,
        mut state: OrbitState,
        step_rad: f64,
        room: usize,
    ) -> Option<Vec<Knot>> {
        let span_s = late.t_s - early.t_s;
        if self
            .reference
            .is_some_and(|it| span_s > 0.5 * it.period_s())
        {
            return None;
        }
        let mut state_s = late.t_s;
        let mut knots = march(self.stage, late, early.t_s, step_rad, room, |t_s| {
            state = self.stage.gravity.coast(state_s, &state, t_s).ok()?;
            state_s = t_s;
            Some(state.position_km)
        });
        let end = knots.last()?;
        if end.t_s != early.t_s {
            return (knots.len() == room).then_some(knots);
        }
        let miss_km = early.position_km - end.position_km;
        let error_km = self
            .error_km(&early)
            .norm()
            .max(self.error_km(&late).norm());
        if self.reference.is_some() && miss_km.norm() > error_km {
            return None;
        }
        // Thrust and unmodelled forces make up the miss, which grows as the square of the time.
        for knot in &mut knots {
            knot.position_km += miss_km * ((late.t_s - knot.t_s) / span_s).powi(2);
        }
        Some(knots)
    }

    /// Follows the reference, with the error interpolated.
    fn follow(&self, early: Knot, late: Knot, step_rad: f64, room: usize) -> Option<Vec<Knot>> {
        let reference = self.reference?;
        let (early_km, late_km) = (self.error_km(&early), self.error_km(&late));
        Some(march(self.stage, late, early.t_s, step_rad, room, |t_s| {
            let error_km = early_km.lerp(&late_km, (t_s - early.t_s) / (late.t_s - early.t_s));
            let model_from_view = self.stage.view_from_model(t_s).inverse();
            Some(reference.state_at(t_s).position_km + model_from_view * error_km)
        }))
    }
}

#[cfg(test)]
mod tests {
    use halokeep_study::{Record, Scenario, Study};

    use super::*;

    fn fly(revolutions: u32, interval_s: f64) -> (Study, Record) {
        let changes = [
            "controller.kind=lqr".into(),
            format!("duration.revolutions={revolutions}"),
            format!("simulation.record_interval_s={interval_s:?}"),
        ];
        let changes = changes.map(|change| change.parse().unwrap());
        let study = Study::prepare(Scenario::load("nrho", &changes).unwrap()).unwrap();
        let record = study.run(study.seed()).unwrap();
        (study, record)
    }

    fn knots(study: &Study, rows: &[Vec<f64>]) -> Vec<Knot> {
        let flown = Flown {
            stage: &Stage::of(study.site()),
            reference: study.site().reference().map(AsRef::as_ref),
        };
        flown.knots(rows)
    }

    /// The same run, recorded every 150 s, is the truth.
    #[test]
    fn knots_between_rows_a_day_apart_lie_on_the_truth() {
        let (study, record) = fly(2, 86_400.0);
        let (dense_study, dense) = fly(2, 150.0);
        let (stage, mut worst_km) = (Stage::of(dense_study.site()), 0.0f64);
        let flown = Flown {
            stage: &stage,
            reference: None,
        };
        for knot in knots(&study, &record.rows) {
            let row = &dense.rows[dense.rows.partition_point(|row| row[0] <= knot.t_s) - 1];
            let (start, state) = flown.state(row);
            let truth = stage.gravity.coast(start.t_s, &state, knot.t_s).unwrap();
            worst_km = worst_km.max((truth.position_km - knot.position_km).norm());
        }
        assert!(worst_km < 0.05, "{worst_km} km");
    }

    #[test]
    fn perilunes_of_a_long_run_stay_smooth() {
        let (study, record) = fly(600, 1e9);
        let rows: Vec<_> = record.rows.iter().step_by(7).cloned().collect();
        let knots = knots(&study, &rows);
        let moon_km = Stage::of(study.site()).centre(0.0).position_km;
        let sweep_deg = |pair: &[Knot]| {
            (pair[0].position_km - moon_km)
                .angle(&(pair[1].position_km - moon_km))
                .to_degrees()
        };
        let widest_deg = knots.windows(2).map(sweep_deg).fold(0.0, f64::max);
        assert!(widest_deg < 7.5, "{widest_deg}°");
        assert!(knots.len() == MOST_KNOTS && knots[MOST_KNOTS - 1].t_s == rows[rows.len() - 1][0]);
    }
}
