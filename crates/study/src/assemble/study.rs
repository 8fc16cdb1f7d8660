use std::sync::Arc;

use halokeep_astro::AttitudeReference;
use halokeep_astro::rigid_body::RigidBody;
use halokeep_astro::time::Epoch;
use halokeep_mpc::burns::{BurnLaw, FuelMpc};
use halokeep_mpc::tracking::Tracking;
use halokeep_plant::sensors::TrackingSchedule;

use super::flight::{Design, Onboard, Requirement};
use crate::scenario::Ignored;
use crate::{RunSeed, Scenario, Site};

/// A scenario with its reference orbit and controller worked out, ready to fly any number of times.
#[derive(Clone, Debug)]
pub struct Study {
    pub(super) scenario: Scenario,
    pub(super) site: Site,
    pub(super) duration_s: f64,
    pub(super) attitude: AttitudeReference,
    pub(super) body: Option<RigidBody>,
    pub(crate) schedule: Option<Arc<TrackingSchedule>>,
    pub(crate) onboard: Onboard,
    pub(crate) design: Design,
    pub(super) requirement: Option<Requirement>,
    pub(crate) record_interval_s: f64,
    pub(crate) lost_km: f64,
    /// The keys that are set, and that no run will read.
    pub(crate) ignored: Vec<Ignored>,
}

impl Study {
    /// What is studied.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Where it flies.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// How long a run lasts, unless it is lost.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }

    /// The date of t = 0, if the forces depend on the date.
    pub fn epoch(&self) -> Option<Epoch> {
        match &self.site.three_body {
            Some(built) => built.real.as_ref().map(|(model, _)| model.epoch()),
            None => self.onboard.near_earth.as_ref().map(|earth| earth.epoch),
        }
    }

    /// The attitude to hold.
    pub fn attitude(&self) -> &AttitudeReference {
        &self.attitude
    }

    /// The vehicle's true inertia, if attitude is modelled.
    pub fn body(&self) -> Option<&RigidBody> {
        self.body.as_ref()
    }

    /// What the law has made of `controller.max_error_km`.
    pub fn requirement(&self) -> Option<&Requirement> {
        self.requirement.as_ref()
    }

    /// Why that bound is not expected to hold, with the least that is.
    pub fn shortfall(&self) -> Option<String> {
        self.requirement()
            .filter(|requirement| requirement.from_s < self.duration_s)?
            .shortfall()
    }

    /// The scenario's own seed and run.
    pub fn seed(&self) -> RunSeed {
        RunSeed {
            seed: self.scenario.seed,
            run: self.scenario.run,
        }
    }

    /// A fresh tracking controller, if the scenario has the one for ideal force and torque.
    pub fn tracking(&self) -> Option<Tracking> {
        self.design.tracking(&self.onboard)
    }

    /// A fresh minimum-fuel law, if the scenario has one.
    pub fn fuel_mpc(&self) -> Option<FuelMpc> {
        self.design.fuel_mpc(&self.onboard)
    }

    /// A fresh copy of the scenario's law, if it keeps station by separate burns.
    pub fn burn_law(&self) -> Option<Box<dyn BurnLaw>> {
        self.design.burn_law(&self.onboard)
    }
}
