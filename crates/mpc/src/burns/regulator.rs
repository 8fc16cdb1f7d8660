//! Sets the tracking MPC's weights from a bound. Away from its limits, that law's translation is a regulator with a dead
//! zone, and is rehearsed as one that burns at every step.

use nalgebra::{Matrix3, Matrix3x6, Matrix6, Vector3, Vector6};

use super::timetable::DAY_S;
use super::{BurnSettings, Grid, Rehearsal, Watch};
use crate::forecast::MIRRORED;
use crate::tracking::{Cost, TrackingSettings};
use crate::{Course, DesignError, Forecast, riccati};

/// Weights are chosen for a mission this long, beside which the first approach counts little.
const MISSION_S: f64 = 10.0 * 365.25 * DAY_S;
/// The dead zone is also what makes a plan choose its thrusters thriftily, which no rehearsal shows. So the narrow ones
/// are tried only if no other keeps the bound.
const DEAD_ZONES_SIGMAS: [&[f64]; 2] = [&[3.0, 4.5, 6.0, 8.0, 10.0], &[0.0, 1.5]];
/// Each time constant that is tried is this many times the last.
const RUNG: f64 = 1.3;
/// The velocity's weight over the root of the force's, which gives a damping ratio of 0.82.
const DAMPING: f64 = 0.7;
/// A longer horizon counts as this many steps.
const MOST_COASTED: usize = 32;

/// The regulator at one node.
struct Gain {
    /// Its burn is −(`feedback` x + `offset`).
    feedback: Matrix3x6<f64>,
    offset: Vector3<f64>,
    /// The burn that the navigation error alone would call for, which sizes the dead zone.
    noise: f64,
    /// What the dead zone is held against: the burn that would be called for if the rest of the horizon coasted.
    urge: Matrix3x6<f64>,
}

impl Rehearsal {
    /// The grid on which [`track`](Self::track) is rehearsed: an opportunity every `step_s` until `end_s`.
    pub fn steps(
        course: Course,
        [step_s, end_s]: [f64; 2],
        max_acceleration_m_s2: f64,
        per_axis: bool,
    ) -> Result<Grid, DesignError> {
        let settings = BurnSettings {
            interval_days: Some(step_s / DAY_S),
            watch: Watch::Opportunities,
            ..BurnSettings::default()
        };
        Grid::until(course, settings, max_acceleration_m_s2, per_axis, end_s)
    }

    /// The `settings` with the weights that keep `bound_km` at every step from its start on, or else the tightest.
    /// Of those that do, they spend the least in ten years at the rate of that span.
    ///
    /// A dead zone that the settings give is kept. `step_s` is the grid's, and may be longer than their own.
    pub fn track(
        mut self,
        mut settings: TrackingSettings,
        step_s: f64,
        has_dead_zone: bool,
        bound_km: f64,
    ) -> (TrackingSettings, Forecast) {
        let (grid, last) = (&self.grid, self.flown.saturating_sub(1));
        let steady_s = (grid.time_s(last) - self.from_s).max(step_s);
        let starts_inside = self.draws.nodes[0]
            .iter()
            .all(|draw| draw.disturbance.xyz().norm() <= bound_km);
        for (node, (is_judged, counted)) in self.scoring.iter_mut().enumerate() {
            let is_steady = grid.time_s(node + 1) > self.from_s;
            *is_judged = is_steady || (starts_inside && grid.is_apolune(node));
            *counted = if is_steady {
                (MISSION_S / steady_s).max(1.0)
            } else {
                1.0
            };
        }
        let given = [settings.dead_zone_sigmas * f64::from(has_dead_zone)];
        let dead_zones = match given[0] == TrackingSettings::default().dead_zone_sigmas {
            true => DEAD_ZONES_SIGMAS,
            false => [&given[..], &[]],
        };
        // The weight of the force, (τ/step)⁴, may be at most 1e10.
        let longest_s = (0.5 * grid.course.reference.period_s())
            .min(300.0 * settings.step_s)
            .max(step_s);
        let horizon = (settings.horizon_steps as f64 * settings.step_s / step_s).ceil() as usize;
        let times_s = std::iter::successors(Some(0.5 * step_s), |time_s| Some(time_s * RUNG));
        let (mut best, mut chosen) = (Forecast::HOPELESS, (step_s, 0.0));
        let times_s = times_s.take_while(|&time_s| time_s <= longest_s);
        let ladder: Vec<_> = times_s
            .filter_map(|time_s| Some((time_s, self.gains(time_s, step_s, horizon)?)))
            .collect();
        for zones in dead_zones {
            for (time_s, gains) in &ladder {
                for &sigmas in zones {
                    let forecast = self.regulate(gains, sigmas);
                    if forecast.is_better(&best, bound_km, 0.0) {
                        (best, chosen) = (forecast, (*time_s, sigmas));
                    }
                    // A wider dead zone would only stray further.
                    if forecast.error_km > bound_km {
                        break;
                    }
                }
            }
            if best.error_km <= bound_km {
                break;
            }
        }
        self.scoring
            .iter_mut()
            .for_each(|(_, counted)| *counted = 1.0);
        let forecast = self
            .gains(chosen.0, step_s, horizon)
            .map_or(best, |gains| self.regulate(&gains, chosen.1));
        let square = (chosen.0 / settings.step_s).powi(2);
        (
            settings.cost,
            settings.force_weight,
            settings.velocity_weight,
        ) = (Cost::Quadratic, square * square, DAMPING * square);
        if has_dead_zone {
            settings.dead_zone_sigmas = chosen.1;
        }
        (settings, forecast)
    }

    /// For the cost ‖r‖² + 0.7 τ² ‖v‖² + τ⁴ ‖a‖².
    fn gains(&self, time_s: f64, step_s: f64, horizon: usize) -> Option<Vec<Gain>> {
        let grid = &self.grid;
        let radian_s = 1e3 * grid.km_per_m_s();
        let velocity = DAMPING * (time_s / radian_s).powi(2);
        let stage =
            Matrix6::from_diagonal(&Vector6::new(1.0, 1.0, 1.0, velocity, velocity, velocity));
        let effort =
            Matrix3::from_diagonal_element((time_s * time_s / (step_s * radian_s)).powi(2));
        let own = |node: usize| stage * f64::from(grid.is_opportunity(node));
        let (mut values, mut gains) = (vec![stage; grid.end() + 1], Vec::new());
        for node in (0..grid.end()).rev() {
            let leg = grid.leg(node);
            let (before, gain) = riccati::step_back(&values[node + 1], &leg.a, &leg.b, &effort)?;
            values[node] = before + own(node);
            if node >= self.flown {
                continue;
            }
            let last = (node + horizon.min(MOST_COASTED)).min(grid.end());
            let coasted = (node + 1..last).rev().fold(values[last], |value, later| {
                grid.leg(later).a.tr_mul(&(value * grid.leg(later).a)) + own(later)
            });
            let feedback = gain * leg.a;
            let noise = feedback * self.draws.knowledge[node].covariance * feedback.transpose();
            gains.push(Gain {
                feedback,
                offset: gain * leg.next,
                noise: noise.trace().max(0.0).sqrt(),
                urge: leg.b.tr_mul(&(coasted * leg.a)) / effort[0],
            });
        }
        gains.reverse();
        Some(gains)
    }

    fn regulate(&self, gains: &[Gain], sigmas: f64) -> Forecast {
        let law = |node: usize, error: &Vector6<f64>| {
            let gain = &gains[node];
            let urge = (gain.urge * error + gain.offset)
                .norm()
                .max(f64::MIN_POSITIVE);
            let burn =
                (gain.feedback * error + gain.offset) * (sigmas * gain.noise / urge - 1.0).min(0.0);
            self.allowed[node].map_or(burn, |allowed| allowed.limit.clamp(&burn))
        };
        self.fly(MIRRORED, law).forecast
    }
}
