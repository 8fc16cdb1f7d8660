//! The scenario sections on sensors, their estimators and Earth orbit.
//!
//! `docs/navigation.md` describes the method.

mod earth_orbit;
mod parts;
mod probe;
mod sensors;
mod tuning;

use std::sync::Arc;

pub use earth_orbit::EarthOrbitSettings;
use halokeep_astro::earth::Geomagnetism;
use halokeep_astro::time::Epoch;
use halokeep_astro::{ASTRONOMICAL_UNIT_KM, Gravity, OrbitState};
use halokeep_bus::sensors::{SensorReadings, Suite};
use halokeep_flight::aods::{AodsNavigator, Models};
use halokeep_plant::actuators::SolarPressure;
use halokeep_plant::sensors::{ClockErrors, EarthSurroundings, Sensors};
use nalgebra::Vector3;
pub use parts::{
    AccelerometerSettings, ClockSettings, GnssSettings, GroundSettings, GyroSettings,
    MagnetometerSettings, PhotocellSettings, StarTrackerSettings, SunSensorSettings,
    UploadSettings,
};
pub use sensors::SensorSettings;
use serde::{Deserialize, Serialize};
pub use tuning::{AodsSettings, EstimatorKind, Order, OrderKind};

use crate::scenario::check::{Checked, that};
use crate::scenario::{NavigationKind, ScenarioError};
use crate::{Rig, Scenario, Study, StudyError};

/// The top-level sections that this module reads.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sections {
    /// An orbit of the Earth.
    pub earth_orbit: Option<EarthOrbitSettings>,
    /// Physical sensors.
    pub sensors: Option<SensorSettings>,
    /// What is made of them.
    pub aods: Option<AodsSettings>,
}

impl Sections {
    pub(crate) const KEYS: &[&str] = &["earth_orbit", "sensors", "aods"];

    pub(crate) fn validate(&self, scenario: &Scenario) -> Checked {
        self.earth_orbit
            .iter()
            .try_for_each(EarthOrbitSettings::validate)?;
        self.sensors
            .iter()
            .try_for_each(|sensors| sensors.validate(scenario))?;
        let suite = self.suite(scenario);
        that(
            self.aods.is_none() || self.sensors.is_some(),
            "aods",
            "needs the section [sensors]",
        )?;
        self.aods
            .iter()
            .try_for_each(|aods| aods.validate(&suite))?;
        if scenario.navigation.kind == NavigationKind::Aods {
            that(
                suite.units().count() > 0,
                "navigation.kind",
                "\"aods\" needs at least one sensor in [sensors]; see the scenarios leo-nominal and gateway",
            )?;
            that(
                scenario.orbit.is_none() || !suite.ground.is_empty(),
                "sensors.ground",
                "a three-body orbit needs a ground station, whose fixes tell where the vehicle is",
            )?;
        }
        Ok(())
    }

    /// The data sheets of a valid scenario; empty if it has no sensors.
    pub(crate) fn suite(&self, scenario: &Scenario) -> Suite {
        self.sensors
            .as_ref()
            .and_then(|sensors| sensors.suite(scenario).ok())
            .unwrap_or_default()
    }

    /// The true magnetic field, in Earth orbit.
    pub(crate) fn geomagnetism(&self) -> Result<Option<Geomagnetism>, ScenarioError> {
        self.earth_orbit
            .as_ref()
            .map(EarthOrbitSettings::geomagnetism)
            .transpose()
    }

    /// The instant of t = 0, in Earth orbit.
    pub(crate) fn epoch(&self) -> Result<Option<Epoch>, ScenarioError> {
        self.earth_orbit
            .as_ref()
            .map(EarthOrbitSettings::start_epoch)
            .transpose()
    }

    pub(crate) fn gives_orbit(&self) -> bool {
        self.earth_orbit.is_some()
    }

    pub(crate) fn earth_orbit(
        &self,
        _scenario: &Scenario,
    ) -> Result<(Arc<dyn Gravity>, OrbitState), StudyError> {
        let orbit = self
            .earth_orbit
            .as_ref()
            .ok_or_else(|| ScenarioError::key("earth_orbit", "is missing"))?;
        Ok((Arc::new(orbit.gravity()?), orbit.start()?))
    }

    pub(crate) fn fit(&self, study: &Study, rig: &mut Rig) -> Result<(), StudyError> {
        let (scenario, Some(given)) = (study.scenario(), &self.sensors) else {
            return Ok(());
        };
        let (suite, coils) = (
            given.suite(scenario)?,
            scenario.control.magnetorquer_sheets(),
        );
        let earth = self
            .epoch()?
            .zip(self.earth_orbit.as_ref())
            .map(|(epoch, orbit)| EarthSurroundings::new(epoch, orbit.eop()));
        let earth = earth
            .transpose()
            .map_err(|error| ScenarioError::key("earth_orbit.epoch", error))?;
        let mut sensors = Sensors::new(&suite, earth, rig.seed).with_coils(coils.clone());
        if let Some(clock) = &given.clock {
            let mut errors = ClockErrors::default();
            (errors.offset_s, errors.drift, errors.drift_walk) = (
                clock.offset_s,
                clock.drift_ppm * 1e-6,
                clock.drift_walk_ppm_per_sqrt_s * 1e-6,
            );
            sensors = sensors.with_clock(errors);
        }
        if let Some(uploads) = &given.tle_uploads {
            sensors = sensors.with_uploads(uploads.first_s, uploads.period_s, uploads.error_km);
        }
        rig.plant.fit(sensors);
        rig.readings.sensors = SensorReadings::new(&suite);
        if scenario.navigation.kind != NavigationKind::Aods {
            return Ok(());
        }

        let tuning = self.aods.clone().unwrap_or_default();
        let wheels = scenario
            .control
            .wheels
            .as_ref()
            .map(|wheels| wheels.sheets())
            .unwrap_or_default();
        let navigator = AodsNavigator::new(
            &suite,
            tuning.settings(scenario, &suite),
            self.models(study, &tuning)?,
            scenario.vehicle.mass_kg,
        )
        .with_actuators(&wheels, coils)
        .with_orders(tuning.orders(&suite)?);
        navigator.size(rig.computer.commands_mut());
        rig.computer.set_navigator(navigator);
        rig.probes.push(Box::new(probe::Knowledge::new(
            &suite,
            tuning.settling_s,
            given.clock.is_some(),
        )));
        Ok(())
    }

    /// What the computer knows, which near the Earth is less than the truth.
    fn models(&self, study: &Study, tuning: &AodsSettings) -> Result<Models, ScenarioError> {
        let Some(orbit) = &self.earth_orbit else {
            let pressure = study
                .scenario()
                .control
                .solar_pressure
                .as_ref()
                .filter(|pressure| pressure.force);
            let force_n = pressure.map_or(0.0, |pressure| {
                SolarPressure::new(
                    pressure.area_m2 * pressure.reflectivity,
                    Vector3::zeros(),
                    true,
                )
                .force_n(ASTRONOMICAL_UNIT_KM)
            });
            let pressure_m_s2 =
                tuning.solar_pressure_share * force_n / study.scenario().vehicle.mass_kg;
            return Ok(
                Models::new(Arc::clone(&study.site().gravity)).with_solar_pressure(pressure_m_s2)
            );
        };
        let gravity = orbit
            .gravity()?
            .with_zonal_degree(2)
            .with_drag(orbit.drag_m2_kg * tuning.drag_share);
        let field = orbit.geomagnetism()?.truncated(tuning.field_degree);
        Ok(Models::new(Arc::new(gravity)).near_earth(orbit.start_epoch()?, orbit.eop(), field))
    }
}
