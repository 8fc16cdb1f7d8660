//! A study's reference and forces, seen from inertial axes.

use halokeep_astro::{AttitudeReference, OrbitState, PropagationError, SynodicFrame};
use halokeep_bus::{AttitudeTarget, SAME_INSTANT_S};
use halokeep_mpc::Course;
use nalgebra::{Matrix6, UnitQuaternion, Vector3, Vector6};

use crate::scenario::ScenarioError;
use crate::{Study, StudyError};

/// The reference and the forces that the computer knows, in inertial axes about the smaller primary.
///
/// In the ephemeris model the axes are the ICRF's. In the circular model they are the synodic axes of t = 0.
#[derive(Clone, Debug)]
pub struct InertialCourse {
    course: Course,
    attitude: AttitudeReference,
}

impl InertialCourse {
    /// That of a study with an `[orbit]`.
    pub fn of(study: &Study) -> Result<Self, StudyError> {
        let onboard = &study.onboard;
        let reference = (onboard.reference.clone())
            .ok_or_else(|| ScenarioError::key("orbit", "is needed by a controller"))?;
        let gravity = onboard.gravity.clone();
        Ok(Self {
            course: Course { gravity, reference },
            attitude: onboard.attitude,
        })
    }

    /// The period, or the mean time between apolunes.
    pub fn period_s(&self) -> f64 {
        self.course.reference.period_s()
    }

    /// Where the reference ends; infinite in the circular model.
    pub fn end_s(&self) -> f64 {
        self.course.reference.end_s()
    }

    /// The time of a phase, in revolutions: whole numbers are apolunes, and halves perilunes.
    pub fn time_at_phase_s(&self, revolutions: f64) -> f64 {
        self.course.reference.time_at_phase_s(revolutions)
    }

    /// The state to keep to.
    pub fn reference(&self, t_s: f64) -> Result<OrbitState, StudyError> {
        self.check_time(t_s)?;
        Ok(self.inertial_state(t_s, &self.course.reference.state_at(t_s)))
    }

    /// The attitude to hold there, and its rate.
    pub fn attitude(&self, t_s: f64) -> Result<AttitudeTarget, StudyError> {
        self.check_time(t_s)?;
        let Course { gravity, reference } = &self.course;
        Ok((self.attitude).target(gravity.as_ref(), t_s, &reference.state_at(t_s)))
    }

    /// The state at `to_s` of a vehicle that coasts from `state`, and its derivative by that state, in km and km/s.
    pub fn coast_with_stm(
        &self,
        from_s: f64,
        state: &OrbitState,
        to_s: f64,
    ) -> Result<(OrbitState, Matrix6<f64>), StudyError> {
        self.check_time(to_s)?;
        let start = self.model_state(from_s, state)?;
        let failed = |error: PropagationError| StudyError::Failed(error.to_string());
        let (end, transition) =
            (self.course.gravity.coast_with_stm(from_s, &start, to_s)).map_err(failed)?;
        // Without their origins, the changes of frame are linear.
        let [first, last] = [from_s, to_s].map(|t_s| SynodicFrame {
            origin: OrbitState::default(),
            ..self.frame(t_s)
        });
        let column = |axis: usize| {
            let nudge = first.to_model(&OrbitState::from_vector(&Vector6::ith(axis, 1.0)));
            let moved = OrbitState::from_vector(&(transition * nudge.to_vector()));
            last.to_synodic(&moved).to_vector()
        };
        let transition = Matrix6::from_columns(&[0, 1, 2, 3, 4, 5].map(column));
        Ok((self.inertial_state(to_s, &end), transition))
    }

    /// A state in the barycentric synodic frame, in which runs record theirs.
    pub fn to_synodic(&self, t_s: f64, state: &OrbitState) -> Result<OrbitState, StudyError> {
        let state = self.model_state(t_s, state)?;
        Ok(self.course.gravity.synodic_frame(t_s).to_synodic(&state))
    }

    /// The inverse of [`to_synodic`](Self::to_synodic).
    pub fn to_inertial(&self, t_s: f64, synodic: &OrbitState) -> Result<OrbitState, StudyError> {
        self.check_time(t_s)?;
        check_finite("state", synodic.to_vector().as_slice())?;
        let state = self.course.gravity.synodic_frame(t_s).to_model(synodic);
        Ok(self.inertial_state(t_s, &state))
    }

    /// A state of the gravity model's frame, which is the one that a law inside the loop is given.
    pub fn inertial_state(&self, t_s: f64, in_model: &OrbitState) -> OrbitState {
        self.frame(t_s).to_synodic(in_model)
    }

    /// The attitude of that frame.
    pub fn inertial_from_model(&self, t_s: f64) -> UnitQuaternion<f64> {
        self.course.gravity.inertial_from_model(t_s)
    }

    pub(super) fn model_state(
        &self,
        t_s: f64,
        state: &OrbitState,
    ) -> Result<OrbitState, StudyError> {
        self.check_time(t_s)?;
        check_finite("state", state.to_vector().as_slice())?;
        Ok(self.frame(t_s).to_model(state))
    }

    /// The inertial frame, which turns backward as seen from a model that turns.
    fn frame(&self, t_s: f64) -> SynodicFrame {
        let gravity = &self.course.gravity;
        let centre = gravity
            .secondary(t_s)
            .unwrap_or_else(|| gravity.primary(t_s));
        SynodicFrame {
            model_from_synodic: self.inertial_from_model(t_s).inverse(),
            origin: OrbitState {
                position_km: centre.position_km,
                velocity_km_s: Vector3::zeros(),
            },
            rate_model_rad_s: Vector3::z() * -gravity.frame_rate_rad_s(),
        }
    }

    fn check_time(&self, t_s: f64) -> Result<(), ScenarioError> {
        let end_s = self.end_s().min(LATEST_S);
        if (-SAME_INSTANT_S..=end_s + SAME_INSTANT_S).contains(&t_s) {
            return Ok(());
        }
        let problem = format!("{t_s} is outside the reference, which runs from 0 to {end_s:.0} s");
        Err(ScenarioError::key("t_s", problem))
    }
}

/// As long as a run may last.
const LATEST_S: f64 = 1e10;

pub(super) fn check_finite(name: &str, values: &[f64]) -> Result<(), ScenarioError> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(ScenarioError::key(
            name,
            format!("{value} is not a finite number"),
        )),
        None => Ok(()),
    }
}
