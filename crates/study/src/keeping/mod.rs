//! Designs the scenario's station-keeping law once, and fits it to each run.

mod probe;

use std::sync::Arc;

use halokeep_astro::AttitudeReference;
use halokeep_astro::rigid_body::RigidBody;
use halokeep_mpc::burns::{BurnLaw, DirectBurns, FuelDesign, FuelMpc, Grid, LinearLaw};
use halokeep_mpc::tracking::{Tracking, TrackingDesign, WrenchLimits};
use halokeep_mpc::{Course, DesignError, ErrorModel};

use crate::prepare::limit_count;
use crate::scenario::{ControllerKind, ScenarioError, check};
use crate::{Rig, Scenario, Site, Study, StudyError};

#[derive(Clone, Debug)]
pub(crate) enum Design {
    Idle,
    Tracking(Box<TrackingDesign>),
    Fuel(Arc<Grid>, FuelDesign),
    Linear(LinearLaw),
}

impl Design {
    pub fn new(
        scenario: &Scenario,
        site: &Site,
        duration_s: f64,
        body: Option<RigidBody>,
        attitude: AttitudeReference,
    ) -> Result<Self, StudyError> {
        let (settings, vehicle) = (&scenario.controller, &scenario.vehicle);
        let Some(reference) = site
            .reference()
            .filter(|_| settings.kind != ControllerKind::None)
            .cloned()
        else {
            return Ok(Self::Idle);
        };
        let gravity = Arc::clone(&site.gravity);
        let force_n = vehicle.max_thrust_n.unwrap_or(f64::INFINITY);
        if let Some(body) = body.filter(|_| scenario.is_tracking()) {
            let key = "controller.tracking.step_s";
            limit_count(key, "solves", duration_s / settings.tracking.step_s, 2e6)?;
            check::range(
                key,
                settings.tracking.step_s,
                1.0..=(reference.period_s() / 8.0).floor(),
            )?;
            return Ok(Self::Tracking(Box::new(TrackingDesign {
                model: ErrorModel {
                    gravity,
                    body,
                    mass_kg: vehicle.mass_kg,
                },
                reference,
                attitude,
                limits: WrenchLimits {
                    torque_nm: vehicle.max_torque_nm.unwrap_or(0.0),
                    force_n,
                    per_axis: vehicle.per_axis,
                },
                settings: settings.tracking.clone(),
            })));
        }

        let phases = settings.burns.sorted_phases();
        let gap = phases
            .iter()
            .zip(phases.iter().skip(1).chain([&1.0]))
            .map(|(from, to)| to - from)
            .fold(1.0, f64::min);
        check::range(
            "controller.burns.duration_s",
            settings.burns.duration_s,
            0.0..=(0.9 * gap * reference.period_s()).floor(),
        )?;
        let design = || {
            let grid = Arc::new(Grid::new(
                Course { gravity, reference },
                settings.burns.clone(),
                force_n / vehicle.mass_kg,
                vehicle.per_axis,
            )?);
            Ok(match settings.kind {
                ControllerKind::Lqr => Self::Linear(LinearLaw::lqr(&grid, &settings.lqr)?),
                ControllerKind::Floquet => {
                    Self::Linear(LinearLaw::floquet(&grid, &settings.floquet)?)
                }
                ControllerKind::XCrossing => {
                    Self::Linear(LinearLaw::x_crossing(&grid, &settings.x_crossing)?)
                }
                ControllerKind::TargetPoint => {
                    Self::Linear(LinearLaw::target_point(&grid, &settings.target_point)?)
                }
                _ => Self::Fuel(
                    Arc::clone(&grid),
                    FuelDesign::new(grid, settings.fuel.clone())?,
                ),
            })
        };
        design().map_err(|error| match error {
            DesignError::NoEscapeSide => {
                ScenarioError::key("controller.fuel.escape_margin_m_s", error).into()
            }
            error => StudyError::Failed(format!(
                "the {} law cannot be designed: {error}",
                settings.kind.name()
            )),
        })
    }

    /// How far past the end of a run its reference should reach.
    pub fn lookahead_s(scenario: &Scenario, period_s: f64) -> f64 {
        // Finite-time modes need several revolutions to settle. Every burn law asks for the same
        // span where it can, so that a comparison flies them all along one reference.
        let burns_s = (scenario.controller.fuel.horizon_revolutions + 6.0).max(12.0) * period_s;
        if scenario.is_tracking() {
            scenario.controller.tracking.lookahead_s()
        } else {
            burns_s
        }
    }

    fn grid(&self) -> Option<&Arc<Grid>> {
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
        let grid = self.grid()?;
        let nodes = std::iter::successors(grid.opportunity_from(0), |node| {
            grid.opportunity_from(node + 1)
        });
        Some(
            nodes
                .map(|node| grid.time_s(node))
                .take_while(within)
                .collect(),
        )
    }

    /// The tracking controller's step.
    pub fn step_s(&self) -> Option<f64> {
        if let Self::Tracking(design) = self {
            Some(design.settings.step_s)
        } else {
            None
        }
    }

    pub fn fit(&self, study: &Study, rig: &mut Rig) -> Result<(), StudyError> {
        if let Some(tracking) = study.tracking() {
            rig.computer.set_controller(tracking);
            rig.probes.push(Box::new(probe::TrackingProbe::new(study)));
        } else if let Some(law) = study.burn_law() {
            rig.computer.set_controller(DirectBurns::new(law));
        }
        Ok(())
    }
}

impl Study {
    /// A fresh tracking controller, if the scenario has one.
    pub fn tracking(&self) -> Option<Tracking> {
        let Design::Tracking(design) = &self.design else {
            return None;
        };
        Some(Tracking::new(
            design.as_ref().clone(),
            self.scenario().controller.solver.into(),
        ))
    }

    /// A fresh minimum-fuel law, if the scenario has one.
    pub fn fuel_mpc(&self) -> Option<FuelMpc> {
        let Design::Fuel(_, design) = &self.design else {
            return None;
        };
        Some(FuelMpc::new(
            design.clone(),
            self.scenario().controller.solver.into(),
        ))
    }

    /// A fresh copy of the scenario's law, if it keeps station by separate burns.
    pub fn burn_law(&self) -> Option<Box<dyn BurnLaw>> {
        match &self.design {
            Design::Linear(law) => Some(Box::new(law.clone())),
            _ => Some(Box::new(self.fuel_mpc()?)),
        }
    }
}
