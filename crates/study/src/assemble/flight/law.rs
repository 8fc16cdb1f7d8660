//! Designs the station-keeping law once, and makes a copy for each run.

use std::sync::Arc;

use halokeep_flight::Computer;
use halokeep_mpc::burns::{BurnLaw, DirectBurns, FuelDesign, FuelMpc, Grid, LinearLaw};
use halokeep_mpc::design::Classical;
use halokeep_mpc::tracking::{
    ActuatedDesign, ActuatedTracking, Propulsion, Tracking, TrackingDesign, WrenchLimits,
};
use halokeep_mpc::{Course, DesignError, ErrorModel};

use super::opportunities::{grid, limit_pending, opportunities_s};
use super::{Onboard, Requirement, capped, weights};
use crate::StudyError;
use crate::scenario::check::{limit_count, range};
use crate::scenario::{ControllerKind, ScenarioError};

#[derive(Clone, Debug)]
pub(crate) enum Design {
    Idle,
    Tracking(Box<TrackingDesign>),
    Fuel(Arc<Grid>, FuelDesign),
    Linear(LinearLaw),
}

impl Design {
    pub fn new(onboard: &Onboard) -> Result<(Self, Option<Requirement>), StudyError> {
        let settings = &onboard.controller;
        let Some(reference) = onboard
            .reference
            .as_ref()
            .filter(|_| settings.kind != ControllerKind::None)
            .cloned()
        else {
            return Ok((Self::Idle, None));
        };
        let explain = |error| match error {
            DesignError::NoEscapeSide => {
                ScenarioError::key("controller.fuel.escape_margin_m_s", error).into()
            }
            DesignError::TooLong { .. } => ScenarioError::key("duration", error).into(),
            error => StudyError::Failed(format!(
                "the {} law cannot be designed: {error}",
                settings.kind.name()
            )),
        };
        let gravity = Arc::clone(&onboard.gravity);
        let force_n = onboard.max_thrust_n.unwrap_or(f64::INFINITY);
        if let Some(body) = onboard.body.filter(|_| onboard.tracking) {
            let key = "controller.tracking.step_s";
            limit_count(
                key,
                "solves",
                onboard.duration_s / settings.tracking.step_s,
                2e6,
            )?;
            range(
                key,
                settings.tracking.step_s,
                1.0..=(reference.period_s() / 8.0).floor(),
            )?;
            limit_pending(onboard, settings.tracking.step_s)?;
            let course = Course {
                gravity: Arc::clone(&gravity),
                reference: Arc::clone(&reference),
            };
            let (settings, requirement) = weights::tracking(onboard, course).map_err(explain)?;
            let design = TrackingDesign {
                model: ErrorModel {
                    gravity,
                    body,
                    mass_kg: onboard.mass_kg,
                },
                reference,
                attitude: onboard.attitude,
                limits: WrenchLimits {
                    torque_nm: onboard.max_torque_nm.unwrap_or(0.0),
                    force_n,
                    per_axis: onboard.per_axis,
                },
                settings,
            };
            return Ok((Self::Tracking(Box::new(design)), requirement));
        }

        let grid = grid(onboard)?;
        let classical = match settings.kind {
            ControllerKind::Lqr => Classical::Lqr(settings.lqr.clone()),
            ControllerKind::Floquet => Classical::Floquet(settings.floquet.clone()),
            ControllerKind::XCrossing => Classical::XCrossing(settings.x_crossing.clone()),
            ControllerKind::TargetPoint => Classical::TargetPoint(settings.target_point.clone()),
            _ => {
                let (design, requirement) = weights::fuel(onboard, &grid).map_err(explain)?;
                return Ok((Self::Fuel(grid, design), requirement));
            }
        };
        let (classical, requirement) =
            weights::classical(onboard, &grid, classical).map_err(explain)?;
        Ok((
            Self::Linear(classical.law(&grid).map_err(explain)?),
            requirement,
        ))
    }

    pub fn grid(&self) -> Option<&Arc<Grid>> {
        match self {
            Self::Fuel(grid, _) => Some(grid),
            Self::Linear(law) => Some(law.grid()),
            Self::Idle | Self::Tracking(_) => None,
        }
    }

    /// The times at which the law decides, each of which a fix precedes.
    pub fn fix_times_s(&self, duration_s: f64) -> Option<Vec<f64>> {
        let within = |t_s: &f64| *t_s <= duration_s;
        if let Some(step_s) = self.step_s() {
            return Some(
                (0..u32::MAX)
                    .map(|index| f64::from(index) * step_s)
                    .take_while(within)
                    .collect(),
            );
        }
        Some(opportunities_s(self.grid()?, duration_s))
    }

    /// The tracking controller's step.
    pub fn step_s(&self) -> Option<f64> {
        if let Self::Tracking(design) = self {
            Some(design.settings.step_s)
        } else {
            None
        }
    }

    pub fn install(&self, onboard: &Onboard, computer: &mut Computer) {
        if let Some(design) = self.actuated(onboard) {
            computer.set_controller(ActuatedTracking::new(
                design,
                onboard.controller.solver.into(),
            ));
        } else if let Some(tracking) = self.tracking(onboard) {
            computer.set_controller(tracking);
        } else if let Some(law) = self.burn_law(onboard) {
            computer.set_controller(DirectBurns::new(capped::logged(law)));
        }
    }

    /// The tracking MPC's vehicle, if an inner loop turns it.
    fn actuated(&self, onboard: &Onboard) -> Option<ActuatedDesign> {
        let (Self::Tracking(tracking), Some(control)) = (self, &onboard.attitude_control) else {
            return None;
        };
        let engine = onboard.layout().cloned().unwrap_or_default();
        let propulsion = match onboard.layout() {
            Some(engine) => Propulsion::Layout(engine.sheets(onboard.max_thrust_n)),
            None => Propulsion::Ideal(tracking.limits),
        };
        let mut design = ActuatedDesign::new(tracking.as_ref().clone(), propulsion);
        (design.sunlight, design.keep_out) =
            (onboard.sunlit, onboard.keep_out(engine.sun_margin_deg));
        design.max_rate_rad_s = control.gains().max_rate_rad_s;
        // What the wheels idle at is not there to be filled.
        let actuators = &onboard.actuators;
        let idle = actuators.wheels.first().map_or(0.0, |wheel| {
            actuators.bias_speed_rad_s / wheel.max_speed_rad_s
        });
        design.wheel_fraction = engine.wheel_share * (1.0 - idle);
        Some(design)
    }

    pub fn tracking(&self, onboard: &Onboard) -> Option<Tracking> {
        let (Self::Tracking(design), None) = (self, &onboard.attitude_control) else {
            return None;
        };
        Some(Tracking::new(
            design.as_ref().clone(),
            onboard.controller.solver.into(),
        ))
    }

    pub fn fuel_mpc(&self, onboard: &Onboard) -> Option<FuelMpc> {
        let Self::Fuel(_, design) = self else {
            return None;
        };
        Some(FuelMpc::new(
            design.clone(),
            onboard.controller.solver.into(),
        ))
    }

    pub fn burn_law(&self, onboard: &Onboard) -> Option<Box<dyn BurnLaw>> {
        match self {
            Self::Linear(law) => Some(Box::new(law.clone())),
            _ => Some(Box::new(self.fuel_mpc(onboard)?)),
        }
    }
}
