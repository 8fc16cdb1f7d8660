//! Carrara's six-step spin, which shows a magnetometer the field from every side of one axis.

use core::f64::consts::TAU;

use halokeep_bus::AttitudeTarget;
use halokeep_geometry::so3;
use nalgebra::{Unit, UnitQuaternion, Vector3};

use crate::TrackingError;

// The paper's entry and exit conditions (section 3).
const ENTRY_ANGLE_RAD: f64 = 0.1_f64.to_radians();
const ENTRY_RATE_RAD_S: f64 = 0.001;
const POINTED_RAD: f64 = 0.5_f64.to_radians();
const AT_SPEED_RAD_S: f64 = 0.1_f64.to_radians();
const STOPPED_RAD_S: f64 = 0.3_f64.to_radians();
const HOME_RAD: f64 = 1.0_f64.to_radians();
const LONGEST_SPIN_S: f64 = 300.0;
/// The last condition must last this long, so that an overshoot or a noisy sample does not meet it.
const HOME_DWELL_S: f64 = 5.0;

/// Where a manoeuvre stands. The paper's steps 1 to 6 lie between the first and the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// Commanded, and waiting for the entry conditions.
    Waiting,
    /// 1: holding the nominal attitude.
    InitialPointing,
    /// 2: turning the spin axis to the vertical, so that the star tracker sweeps the horizontal.
    Reorientation,
    /// 3: spinning up.
    Acceleration,
    /// 4: spinning, while the magnetometer is sampled.
    Coasting,
    /// 5: spinning down.
    RateReduction,
    /// 6: returning to the nominal attitude.
    FinalPointing,
    /// Back at the nominal attitude, and holding it.
    Done,
}

impl Step {
    /// For logs.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Waiting => "spin: waiting for entry",
            Self::InitialPointing => "spin: 1 initial pointing",
            Self::Reorientation => "spin: 2 axis reorientation",
            Self::Acceleration => "spin: 3 acceleration",
            Self::Coasting => "spin: 4 coasting",
            Self::RateReduction => "spin: 5 rate reduction",
            Self::FinalPointing => "spin: 6 final pointing",
            Self::Done => "spin: done",
        }
    }
}

/// What to spin about, how fast and how far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spin {
    /// The body axis; the spin is right-handed about it.
    pub axis: Unit<Vector3<f64>>,
    /// The rate required.
    pub rate_rad_s: f64,
    /// Added to that rate, and left out of the count of turns, to cover the gyro's bias.
    pub margin_rad_s: f64,
    /// Turns at that rate.
    pub turns: f64,
}

/// One spin, from its command to its end.
#[derive(Clone, Debug)]
pub struct Manoeuvre {
    spin: Spin,
    nominal_from_spinning: UnitQuaternion<f64>,
    step: Step,
    turned_rad: f64,
    spinning_s: f64,
    home_s: f64,
    cut_short: bool,
}

impl Manoeuvre {
    /// `nadir` and `forward` are the body's unit axes that face down and along the track in the
    /// nominal attitude. The star tracker is taken to look along the track.
    pub fn new(spin: Spin, nadir: Vector3<f64>, forward: Vector3<f64>) -> Self {
        let along_track = spin.axis.cross(&forward).norm() < 1e-6;
        let downward = spin.axis.dot(&nadir) > 1e-6;
        let vertical = nadir * if downward { 1.0 } else { -1.0 };
        Self {
            spin,
            nominal_from_spinning: match along_track {
                true => UnitQuaternion::identity(),
                false => so3::between(&spin.axis, &vertical),
            },
            step: Step::Waiting,
            turned_rad: 0.0,
            spinning_s: 0.0,
            home_s: 0.0,
            cut_short: false,
        }
    }

    /// The current step.
    pub fn step(&self) -> Step {
        self.step
    }

    /// Whether an abort or the five-minute limit ended it before its turns were made.
    pub fn was_cut_short(&self) -> bool {
        self.cut_short
    }

    /// The ground's interruption: stop spinning, and return to the nominal attitude.
    pub fn abort(&mut self) {
        self.cut_short |= self.step < Step::RateReduction;
        self.step = match self.step {
            Step::Waiting => Step::Done,
            Step::InitialPointing | Step::Reorientation => Step::FinalPointing,
            Step::Acceleration | Step::Coasting => Step::RateReduction,
            later => later,
        };
    }

    /// Returns the error to null over the next `step_s`, and moves on if the step's exit condition holds.
    pub fn advance(
        &mut self,
        nominal: &AttitudeTarget,
        inertial_from_body: &UnitQuaternion<f64>,
        rate_rad_s: &Vector3<f64>,
        star_tracker_valid: bool,
        step_s: f64,
    ) -> TrackingError {
        let error = self.error(nominal, inertial_from_body, rate_rad_s);
        let (angle, rate) = (error.angle_rad.norm(), error.rate_rad_s.norm());
        let (met, next) = match self.step {
            Step::Waiting => {
                let still = error.angle_rad.amax() < ENTRY_ANGLE_RAD && rate < ENTRY_RATE_RAD_S;
                (still && star_tracker_valid, Step::InitialPointing)
            }
            Step::InitialPointing => (angle < POINTED_RAD, Step::Reorientation),
            Step::Reorientation => (angle < POINTED_RAD, Step::Acceleration),
            Step::Acceleration => (rate < AT_SPEED_RAD_S, Step::Coasting),
            Step::Coasting => {
                // φ = Σ ωᵀ eₙ Δt (eq. 13)
                self.turned_rad +=
                    (rate_rad_s.dot(&self.spin.axis) - self.spin.margin_rad_s) * step_s;
                (
                    self.turned_rad >= self.spin.turns * TAU,
                    Step::RateReduction,
                )
            }
            Step::RateReduction => (rate < STOPPED_RAD_S, Step::FinalPointing),
            Step::FinalPointing => {
                // The gyros have drifted by degrees: only the star tracker can say that we are home.
                self.home_s = if angle < HOME_RAD && star_tracker_valid {
                    self.home_s + step_s
                } else {
                    0.0
                };
                (self.home_s >= HOME_DWELL_S, Step::Done)
            }
            Step::Done => (false, Step::Done),
        };
        if met {
            self.step = next;
        }
        if matches!(self.step, Step::Acceleration | Step::Coasting) {
            self.spinning_s += step_s;
            if self.spinning_s > LONGEST_SPIN_S {
                self.abort();
            }
        }
        error
    }

    fn error(
        &self,
        nominal: &AttitudeTarget,
        inertial_from_body: &UnitQuaternion<f64>,
        rate_rad_s: &Vector3<f64>,
    ) -> TrackingError {
        match self.step {
            Step::Reorientation => {
                let back = self.nominal_from_spinning.inverse();
                let target = AttitudeTarget {
                    inertial_from_body: nominal.inertial_from_body * self.nominal_from_spinning,
                    rate_body_rad_s: back * nominal.rate_body_rad_s,
                    acceleration_body_rad_s2: back * nominal.acceleration_body_rad_s2,
                };
                TrackingError::from_target(&target, inertial_from_body, rate_rad_s)
            }
            // Equations 12 and 14.
            Step::Acceleration | Step::Coasting => {
                let speed = self.spin.rate_rad_s + self.spin.margin_rad_s;
                TrackingError::from_rate(&(*self.spin.axis * speed), rate_rad_s)
            }
            Step::RateReduction => TrackingError::from_rate(&Vector3::zeros(), rate_rad_s),
            _ => TrackingError::from_target(nominal, inertial_from_body, rate_rad_s),
        }
    }
}
