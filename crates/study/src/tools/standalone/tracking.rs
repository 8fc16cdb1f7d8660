//! The SE(3) tracking MPC alone.

use halokeep_astro::OrbitState;
use halokeep_bus::Estimate;
use halokeep_mpc::Controller;
use halokeep_mpc::tracking::Tracking;
use nalgebra::{UnitQuaternion, Vector3};

use super::course::{InertialCourse, check_finite};
use super::driver::{self, Driver};
use crate::record::Warning;
use crate::scenario::{Objective, OrbitSettings, ScenarioError, VehicleSettings};
use crate::{Study, StudyError};

/// What to apply, fixed in the body, until the controller's next step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WrenchCommand {
    /// The force through the centre of mass.
    pub force_body_n: Vector3<f64>,
    /// The torque about it.
    pub torque_body_nm: Vector3<f64>,
    /// Reasons to doubt it. The first command also has those of the scenario.
    pub warnings: Vec<Warning>,
}

/// Holds position and attitude by force and torque.
pub struct TrackingController(Driver<Tracking>);

impl TrackingController {
    /// With the default settings. The vehicle needs an inertia and its greatest thrust and torque. An ephemeris
    /// reference is made for `revolutions`.
    pub fn new(
        orbit: OrbitSettings,
        vehicle: VehicleSettings,
        revolutions: f64,
    ) -> Result<Self, StudyError> {
        Self::of(&driver::study(
            orbit,
            vehicle,
            revolutions,
            Objective::Tracking,
        )?)
    }

    /// The one that a study flies, with its weights or its bound.
    pub fn of(study: &Study) -> Result<Self, StudyError> {
        let Some((mpc, step_s)) = study.tracking().zip(study.design.step_s()) else {
            let problem = "must be the tracking MPC on ideal thrusters: give vehicle.inertia_kg_m2, max_thrust_n and max_torque_nm, and no [attitude_control]";
            return Err(ScenarioError::key("controller", problem).into());
        };
        Driver::new(study, mpc, step_s).map(Self)
    }

    /// What it holds the vehicle to.
    pub fn course(&self) -> &InertialCourse {
        &self.0.course
    }

    /// When it next plans.
    pub fn next_step_s(&self) -> f64 {
        self.0.controller.next_step_s()
    }

    /// The wrench for an estimate of the state at `t_s`. Before [`next_step_s`](Self::next_step_s) it is the last one again,
    /// so it may be called at any rate.
    pub fn step(
        &mut self,
        t_s: f64,
        state: &OrbitState,
        inertial_from_body: &UnitQuaternion<f64>,
        rate_body_rad_s: &Vector3<f64>,
    ) -> Result<WrenchCommand, StudyError> {
        check_finite("attitude", inertial_from_body.coords.as_slice())?;
        check_finite("rate", rate_body_rad_s.as_slice())?;
        let mut estimate = Estimate::default();
        (estimate.t_s, estimate.inertial_from_body) = (t_s, Some(*inertial_from_body));
        estimate.rate_body_rad_s = Some(*rate_body_rad_s);
        let warnings = self.0.step(estimate, state)?;
        Ok(WrenchCommand {
            force_body_n: self.0.commands.force_body_n,
            torque_body_nm: self.0.commands.torque_body_nm,
            warnings,
        })
    }
}
