//! A law of separate burns alone.

use halokeep_astro::OrbitState;
use halokeep_bus::Estimate;
use halokeep_mpc::Controller;
use halokeep_mpc::burns::DirectBurns;
use nalgebra::Vector3;

use super::course::InertialCourse;
use super::driver::{self, Driver};
use crate::record::Warning;
use crate::scenario::{Objective, OrbitSettings, ScenarioError, VehicleSettings};
use crate::{Study, StudyError};

/// A burn that is later than this fraction of a revolution is no longer the one that was planned.
const LATEST: f64 = 0.01;

/// The burn to make now.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BurnCommand {
    /// In inertial axes; zero if there is to be none.
    pub delta_v_m_s: Vector3<f64>,
    /// It is spread evenly over this time; zero is an impulse.
    pub duration_s: f64,
    /// Reasons to doubt it. The first command also has those of the scenario.
    pub warnings: Vec<Warning>,
}

/// Holds the orbit by separate burns.
pub struct FuelController(Driver<DirectBurns>);

impl FuelController {
    /// The minimum-fuel MPC with its default weights and opportunities. An ephemeris reference is made for `revolutions`.
    pub fn new(
        orbit: OrbitSettings,
        vehicle: VehicleSettings,
        revolutions: f64,
    ) -> Result<Self, StudyError> {
        Self::of(&driver::study(
            orbit,
            vehicle,
            revolutions,
            Objective::Fuel,
        )?)
    }

    /// The law that a study flies, which may be a classical one, with its weights or its bound.
    pub fn of(study: &Study) -> Result<Self, StudyError> {
        let problem = "must be a law of separate burns: give an [orbit], and objective = \"fuel\"";
        let law = (study.burn_law()).ok_or_else(|| ScenarioError::key("controller", problem))?;
        let patience_s = LATEST * law.grid().course().reference.period_s();
        Driver::new(study, DirectBurns::new(law), patience_s).map(Self)
    }

    /// What it holds the vehicle to.
    pub fn course(&self) -> &InertialCourse {
        &self.0.course
    }

    /// The next opportunity; infinite if there is none.
    pub fn next_step_s(&self) -> f64 {
        self.0.controller.next_step_s()
    }

    /// The burn for an estimate of the state at `t_s`. Before [`next_step_s`](Self::next_step_s) it is zero, so it may be
    /// called at any rate. An opportunity that is over a hundredth of a revolution past is missed.
    pub fn step(&mut self, t_s: f64, state: &OrbitState) -> Result<BurnCommand, StudyError> {
        let mut estimate = Estimate::default();
        estimate.t_s = t_s;
        let warnings = self.0.step(estimate, state)?;
        let (in_model_m_s, duration_s) = (self.0.commands.burn)
            .map_or((Vector3::zeros(), 0.0), |burn| {
                (burn.delta_v_m_s, burn.duration_s)
            });
        Ok(BurnCommand {
            delta_v_m_s: self.0.course.inertial_from_model(t_s) * in_model_m_s,
            duration_s,
            warnings,
        })
    }
}
