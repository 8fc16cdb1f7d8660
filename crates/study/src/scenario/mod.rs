//! Scenario files: strict TOML, with the unit in the name of every key.

mod built_in;
pub(crate) mod check;
mod controller;
mod error;
mod load;
mod overrides;
mod sections;
mod validate;

use halokeep_plant::Fault;
use serde::{Deserialize, Serialize};

pub use built_in::{BUILT_IN, built_in};
pub use controller::{ControllerKind, ControllerSettings, Objective, SolverKind};
pub use error::ScenarioError;
pub use overrides::Override;
pub use sections::*;

use crate::engine::EngineSettings;
use crate::reference::OrbitSettings;
use crate::{campaign, control, navigation};

/// The version of the scenario format that this release writes.
pub const FORMAT: u32 = 1;

/// Everything that decides a run, but for its place in a campaign.
///
/// Read one with [`Scenario::load`] or [`Scenario::parse`]; `docs/scenarios.md` lists the keys.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// The format's version.
    pub format: u32,
    /// What results call it; by default, its file's name.
    pub name: String,
    /// One line on what it studies.
    pub description: String,
    /// The seed of every random draw.
    pub seed: u64,
    /// Which run of that seed's campaign a single run replays.
    pub run: u64,
    /// The three-body orbit to keep to.
    pub orbit: Option<OrbitSettings>,
    /// A circular orbit of the Sun, for attitude studies in deep space.
    pub solar_orbit: Option<SolarOrbitSettings>,
    /// How long to fly.
    pub duration: DurationSettings,
    /// The spacecraft.
    pub vehicle: VehicleSettings,
    /// The attitude to hold.
    pub reference: ReferenceSettings,
    /// Fixed errors at the start.
    pub initial: InitialSettings,
    /// Random force and torque.
    pub disturbances: DisturbanceSettings,
    /// Random errors of insertion, execution and desaturation.
    pub errors: ErrorSettings,
    /// What the computer is told of its state.
    pub navigation: NavigationSettings,
    /// Body-fixed thrusters, in place of ideal ones.
    pub engine: Option<EngineSettings>,
    /// The station-keeping law.
    pub controller: ControllerSettings,
    /// The loop's rate, and what is recorded.
    pub simulation: SimulationSettings,
    /// The sections on sensors, estimators and Earth orbit.
    #[serde(flatten, skip_deserializing)]
    pub sensing: navigation::Sections,
    /// The sections on attitude actuators, their control and manoeuvres.
    #[serde(flatten, skip_deserializing)]
    pub control: control::Sections,
    /// Values that a campaign draws afresh for each run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dispersions: Vec<campaign::Dispersion>,
    /// What `compare` sets side by side.
    pub compare: Option<campaign::CompareSettings>,
    /// What `tune` searches.
    pub tune: Option<campaign::TuneSettings>,
    /// Faults to inject.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            format: FORMAT,
            name: "scenario".to_owned(),
            description: String::new(),
            seed: 1,
            run: 0,
            orbit: None,
            solar_orbit: None,
            duration: DurationSettings::default(),
            vehicle: VehicleSettings::default(),
            reference: ReferenceSettings::default(),
            initial: InitialSettings::default(),
            disturbances: DisturbanceSettings::default(),
            errors: ErrorSettings::default(),
            navigation: NavigationSettings::default(),
            engine: None,
            controller: ControllerSettings::default(),
            simulation: SimulationSettings::default(),
            sensing: navigation::Sections::default(),
            control: control::Sections::default(),
            dispersions: Vec::new(),
            compare: None,
            tune: None,
            faults: Vec::new(),
        }
    }
}

/// The top-level keys that [`Scenario`] reads itself.
const KEYS: &[&str] = &[
    "format",
    "name",
    "description",
    "seed",
    "run",
    "orbit",
    "solar_orbit",
    "duration",
    "vehicle",
    "reference",
    "initial",
    "disturbances",
    "errors",
    "navigation",
    "engine",
    "controller",
    "simulation",
    "faults",
    "dispersions",
    "compare",
    "tune",
];
