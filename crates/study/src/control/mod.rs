//! The scenario sections on attitude actuators, their control, fault isolation and impacts.
//!
//! `docs/attitude.md`, `docs/observers.md` and `docs/manoeuvres.md` give the methods.

mod actuators;
mod disturbances;
mod drag_free;
mod fit;
mod laws;
mod manoeuvre;
mod probes;

use serde::{Deserialize, Serialize};

pub use actuators::{
    MagnetorquerSettings, ThrusterSettings, WheelDrive, WheelLayout, WheelSettings,
};
pub use disturbances::{ImpactEntry, ImpactSettings, SolarPressureSettings};
pub use drag_free::{DragFreeSettings, RecoveryKind};
pub use laws::{AttitudeControlSettings, FdiSettings, ModeKind};
pub use manoeuvre::{ManoeuvreSettings, SpinAxis};

use crate::Scenario;
use crate::scenario::check::{Checked, that};

/// The top-level sections that this module reads.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sections {
    /// The pointing law and its modes.
    pub attitude_control: Option<AttitudeControlSettings>,
    /// Reaction wheels.
    pub wheels: Option<WheelSettings>,
    /// Magnetic torque coils.
    pub magnetorquers: Option<MagnetorquerSettings>,
    /// Thrusters that empty the wheels.
    pub attitude_thrusters: Option<ThrusterSettings>,
    /// Fault detection and isolation.
    #[serde(skip_serializing_if = "FdiSettings::is_default")]
    pub fdi: FdiSettings,
    /// The force and torque of sunlight.
    pub solar_pressure: Option<SolarPressureSettings>,
    /// Micrometeoroids.
    pub impacts: Option<ImpactSettings>,
    /// Magnetometer calibration spins.
    pub manoeuvre: Option<ManoeuvreSettings>,
    /// Test masses, laser links and their control.
    pub drag_free: Option<DragFreeSettings>,
}

impl Sections {
    pub(crate) const KEYS: &[&str] = &[
        "attitude_control",
        "wheels",
        "magnetorquers",
        "attitude_thrusters",
        "fdi",
        "solar_pressure",
        "impacts",
        "manoeuvre",
        "drag_free",
    ];

    pub(crate) fn validate(&self, scenario: &Scenario) -> Checked {
        let (pointing, drag_free) = (self.attitude_control.is_some(), self.drag_free.is_some());
        let dependants = [
            ("wheels", self.wheels.is_some()),
            ("magnetorquers", self.magnetorquers.is_some()),
            ("attitude_thrusters", self.attitude_thrusters.is_some()),
            ("manoeuvre", self.manoeuvre.is_some()),
        ];
        for (key, given) in dependants {
            that(
                pointing || !given,
                key,
                "needs the section [attitude_control]",
            )?;
        }
        that(
            !(pointing && drag_free),
            "drag_free",
            "has its own controllers; remove [attitude_control]",
        )?;
        if pointing || drag_free {
            let key = if pointing {
                "attitude_control"
            } else {
                "drag_free"
            };
            that(
                scenario.vehicle.inertia_kg_m2.is_some(),
                key,
                "needs vehicle.inertia_kg_m2",
            )?;
            that(
                scenario.simulation.rate_hz.is_some(),
                key,
                "needs simulation.rate_hz",
            )?;
        }
        let actuated = dependants[..3].iter().any(|(_, given)| *given);
        that(
            actuated || !pointing,
            "attitude_control",
            "needs [wheels], [magnetorquers] or [attitude_thrusters]",
        )?;
        self.attitude_control
            .iter()
            .try_for_each(|section| section.validate(scenario))?;
        self.wheels.iter().try_for_each(WheelSettings::validate)?;
        self.magnetorquers
            .iter()
            .try_for_each(|section| section.validate(scenario))?;
        self.attitude_thrusters
            .iter()
            .try_for_each(ThrusterSettings::validate)?;
        self.fdi.validate()?;
        self.solar_pressure
            .iter()
            .try_for_each(|section| section.validate(scenario))?;
        self.impacts
            .iter()
            .try_for_each(|section| section.validate(scenario))?;
        self.manoeuvre
            .iter()
            .try_for_each(|section| section.validate(scenario))?;
        self.drag_free
            .iter()
            .try_for_each(|section| section.validate(scenario))
    }
}
