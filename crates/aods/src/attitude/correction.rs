//! FADS: the whole attitude, from star trackers or from the Sun and the field.

use halokeep_bus::{Event, EventKind};
use halokeep_geometry::so3;
use nalgebra::{Matrix3, UnitQuaternion, Vector3};

use super::{Attitude, Gain, Pair, Sighting, quest};
use crate::sensing::{Direction, Stars};
use crate::{Estimator, Tick};

/// Three degrees of freedom pass this by chance about once in 10¹² samples.
const GATE: f64 = 60.0;
/// A lasting error is weighed as white noise of the same power over this long.
const LASTING_S: f64 = 30.0;
/// Two directions fix the turn about them too poorly when the sine between them is below this.
const LEAST_SINE: f64 = 0.2;
/// A static solution this good, or better, teaches the complementary filter the bias at its full rate.
const GOOD_RAD: f64 = 0.01;

impl Attitude {
    pub fn correct_by_stars(&mut self, stars: &Stars, tick: &mut Tick) {
        let (mut used, mut refused) = (None, None);
        let gap_s = tick.t_s - self.tracked_s;
        for (index, sighted, noise_rad2) in stars.sightings() {
            if !self.known {
                self.find(*sighted, *noise_rad2, tick);
            } else {
                let gain = match tick.settings.estimator {
                    _ if !self.has_gyro() => Gain::Kalman { gate: GATE },
                    Estimator::Mekf => Gain::Kalman { gate: GATE },
                    _ if used.is_some() => continue,
                    Estimator::Complementary => {
                        self.complementary_gain(gap_s.min(tick.settings.attitude_time_s), 1.0, tick)
                    }
                    // Carrara's α is exp(−Δt/τ), which is his 0.995 only at 2 Hz. After a blind
                    // spell the residual says more of the scale factors than of the bias.
                    Estimator::LowPass => {
                        let share = if gap_s < 5.0 * tick.step_s.max(1.0) {
                            -libm::expm1(-gap_s / tick.settings.bias_time_s)
                        } else {
                            0.0
                        };
                        Gain::Fixed {
                            attitude: 1.0,
                            bias_per_s: share / gap_s.max(1e-9),
                        }
                    }
                };
                if !self.filter.observe_attitude(sighted, noise_rad2, gain) {
                    refused = Some((*sighted, *noise_rad2));
                    continue;
                }
            }
            used.get_or_insert(index);
        }
        if used.is_some() {
            (self.tracker, self.tracked_s, self.observed_s) = (used, tick.t_s, tick.t_s);
            (self.refusals, self.lasting_rad2) = (0, 0.0);
        } else if let Some((sighted, noise_rad2)) = refused {
            self.refusals += 1;
            if self.refusals >= 3 {
                self.reacquire(sighted, noise_rad2, tick);
            }
        }
    }

    pub fn correct_by_directions(&mut self, sun: Pair, field: Pair, tick: &mut Tick) {
        if tick.t_s - self.tracked_s < 10.0 + 3.0 * tick.step_s
            || tick.settings.estimator == Estimator::LowPass
        {
            return;
        }
        let pairs = [sun, field]
            .map(|pair| pair.and_then(|(seen, model)| Some((seen, model?.try_normalize(0.0)?))));
        // Without a gyro the filter must follow the sensors, errors and all.
        let lasting_s = if self.has_gyro() {
            LASTING_S.min(tick.t_s - self.found_s)
        } else {
            0.5
        };
        let samples = (2.0 * lasting_s / tick.step_s.max(1e-9)).max(1.0);
        let kalman = !self.has_gyro() || tick.settings.estimator == Estimator::Mekf;
        let mut lasting_rad2 = pairs
            .iter()
            .flatten()
            .map(|(seen, _)| seen.lasting_rad2)
            .reduce(f64::min)
            .unwrap_or(0.0);
        let mut blended = false;
        if let [Some(sun), Some(field)] = pairs
            && let Some(solution) = solve([sun, field])
        {
            let pair = [sun.0, field.0];
            lasting_rad2 = covariance(&pair, |seen| seen.lasting_rad2).trace();
            let alone = covariance(&pair, |seen| seen.noise_rad2 + seen.lasting_rad2);
            if !self.known {
                self.find(solution, alone, tick);
                self.lasting_rad2 = lasting_rad2;
                return;
            }
            let miss_rad2 =
                so3::log(&(self.filter.inertial_from_body.inverse() * solution)).norm_squared();
            self.refusals = if miss_rad2 > 0.03 + 25.0 * alone.trace() {
                self.refusals + 1
            } else {
                0
            };
            if self.refusals as usize > 2 * tick.settings.window {
                return self.reacquire(solution, alone, tick);
            }
            if !kalman {
                let gain = self.complementary_gain(
                    tick.step_s,
                    (GOOD_RAD * GOOD_RAD / lasting_rad2).min(1.0),
                    tick,
                );
                let noise_rad2 =
                    covariance(&pair, |seen| seen.noise_rad2 + seen.lasting_rad2 * samples);
                blended = self.filter.observe_attitude(&solution, &noise_rad2, gain);
            }
        }
        for (seen, model) in pairs.iter().flatten().filter(|_| self.known && !blended) {
            // One direction holds two axes. It says too little of the bias for fixed gains to use.
            let share = tick.step_s / tick.settings.attitude_time_s
                * (GOOD_RAD * GOOD_RAD / seen.lasting_rad2).clamp(0.05, 1.0);
            let gain = if kalman {
                Gain::Kalman { gate: f64::MAX }
            } else {
                Gain::Fixed {
                    attitude: share.min(0.5),
                    bias_per_s: 0.0,
                }
            };
            self.filter.observe_direction(
                &seen.body,
                model,
                seen.noise_rad2 + seen.lasting_rad2 * samples,
                gain,
            );
        }
        if self.known && pairs.iter().any(Option::is_some) {
            self.observed_s = tick.t_s;
            let share = (tick.step_s
                / if lasting_rad2 > self.lasting_rad2 {
                    LASTING_S
                } else {
                    10.0 * LASTING_S
                })
            .min(1.0);
            self.lasting_rad2 += (lasting_rad2 - self.lasting_rad2) * share;
        }
    }

    /// Mahony's gains. Both start high and fall as 1/t, so that each estimate begins as a plain mean.
    fn complementary_gain(&mut self, step_s: f64, quality: f64, tick: &Tick) -> Gain {
        let attitude_time_s = tick.settings.attitude_time_s;
        let attitude = (step_s / attitude_time_s.min(tick.t_s - self.found_s + step_s)).min(1.0);
        self.learnt_s += quality * step_s;
        let bias_time_s = tick.settings.bias_time_s;
        let memory_s = if bias_time_s.is_finite() {
            bias_time_s.min(2.0 * attitude_time_s + self.learnt_s)
        } else {
            bias_time_s
        };
        Gain::Fixed {
            attitude,
            bias_per_s: attitude * quality / memory_s,
        }
    }

    fn find(&mut self, attitude: UnitQuaternion<f64>, covariance_rad2: Matrix3<f64>, tick: &Tick) {
        self.filter.restart(attitude, covariance_rad2);
        (self.known, self.found_s, self.observed_s, self.refusals) = (true, tick.t_s, tick.t_s, 0);
    }

    /// The sensors have contradicted the filter for too long, so the rate that led it astray is doubted too.
    fn reacquire(
        &mut self,
        attitude: UnitQuaternion<f64>,
        covariance_rad2: Matrix3<f64>,
        tick: &mut Tick,
    ) {
        let miss_rad = so3::log(&(self.filter.inertial_from_body.inverse() * attitude)).norm();
        let since_s = tick.t_s
            - if self.tracker.is_some() {
                self.observed_s
            } else {
                self.found_s.max(tick.t_s - LASTING_S)
            };
        let sigma_rad_s = self
            .bias_sigma_rad_s()
            .max(miss_rad / since_s.max(tick.step_s));
        self.filter
            .restart_bias(self.filter.bias_rad_s, sigma_rad_s * sigma_rad_s);
        if tick.t_s - self.found_s > 60.0 {
            let event = Event::new(
                EventKind::Rejection,
                "the attitude filter restarts from its sensors, having missed by",
            );
            tick.events.push(event.with(miss_rad.to_degrees(), "deg"));
        }
        self.learnt_s = 0.0;
        self.find(attitude, covariance_rad2, tick);
    }
}

/// QUEST, with each direction weighed by its measured noise and its lasting error as angles (eq. 23).
fn solve(pairs: [(Direction, Vector3<f64>); 2]) -> Option<UnitQuaternion<f64>> {
    let apart = |a: &Vector3<f64>, b: &Vector3<f64>| a.cross(b).norm() > LEAST_SINE;
    if !(apart(&pairs[0].0.body, &pairs[1].0.body) && apart(&pairs[0].1, &pairs[1].1)) {
        return None;
    }
    quest(&pairs.map(|(seen, reference)| Sighting {
        reference,
        body: seen.body,
        weight: 1.0 / (seen.noise_rad2 + seen.lasting_rad2).max(1e-12),
    }))
}

/// The covariance of a static solution: (Σ (I − b bᵀ)/σ²)⁻¹.
fn covariance(pair: &[Direction; 2], variance_rad2: impl Fn(&Direction) -> f64) -> Matrix3<f64> {
    let held = |seen: &Direction| {
        (Matrix3::identity() - seen.body * seen.body.transpose()) / variance_rad2(seen).max(1e-10)
    };
    (held(&pair[0]) + held(&pair[1]))
        .try_inverse()
        .unwrap_or_else(Matrix3::identity)
}
