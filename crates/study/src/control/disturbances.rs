//! `[solar_pressure]` and `[impacts]`.

use std::path::{Path, PathBuf};

use halokeep_formats::{impacts, text};
use halokeep_plant::actuators::{Impact, SolarPressure};
use halokeep_plant::{Noise, RunSeed};
use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

use crate::Scenario;
use crate::scenario::ScenarioError;
use crate::scenario::check::{Checked, each, range, that};

/// An impact may change the speed and the rate by no more than these.
const MOST_DELTA_V_M_S: f64 = 1000.0;
const MOST_RATE_RAD_S: f64 = 6.0;

/// `[solar_pressure]`: a sphere.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolarPressureSettings {
    /// The cross-section, 0 to 1e6.
    pub area_m2: f64,
    /// The coefficient of pressure, 0 to 2: 1 is black, and 2 a mirror that faces the Sun.
    pub reflectivity: f64,
    /// The centre of pressure against the centre of mass, in body axes; each within 1e3.
    pub centre_m: [f64; 3],
    /// Whether the force acts too. Turn it off where the gravity model already holds it.
    pub force: bool,
}

impl Default for SolarPressureSettings {
    fn default() -> Self {
        Self {
            area_m2: 1.0,
            reflectivity: 1.3,
            centre_m: [0.0; 3],
            force: true,
        }
    }
}

impl SolarPressureSettings {
    pub(super) fn device(&self) -> SolarPressure {
        SolarPressure::new(
            self.area_m2 * self.reflectivity,
            self.centre_m.into(),
            self.force,
        )
    }

    pub(super) fn validate(&self, scenario: &Scenario) -> Checked {
        let problem =
            "needs simulation.rate_hz, because the force is held between the loop's steps";
        that(
            scenario.simulation.rate_hz.is_some(),
            "solar_pressure",
            problem,
        )?;
        range("solar_pressure.area_m2", self.area_m2, 0.0..=1e6)?;
        range("solar_pressure.reflectivity", self.reflectivity, 0.0..=2.0)?;
        each("solar_pressure.centre_m", &self.centre_m, -1e3..=1e3)
    }
}

/// One impact.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ImpactEntry {
    /// When it strikes, from 0.
    pub t_s: f64,
    /// The linear momentum handed over, in body axes; at most 1 km/s times the mass.
    #[serde(default)]
    pub linear_ns: [f64; 3],
    /// The angular momentum about the centre of mass, in body axes; at most 6 rad/s times the least moment
    /// of inertia. It is ignored if attitude is not modelled.
    #[serde(default)]
    pub angular_nms: [f64; 3],
}

impl ImpactEntry {
    fn validate(&self, key: &str, scenario: &Scenario) -> Checked {
        range(&format!("{key}t_s"), self.t_s, 0.0..=1e11)?;
        let (linear, angular) = strongest(scenario);
        each(
            &format!("{key}linear_ns"),
            &self.linear_ns,
            -linear..=linear,
        )?;
        each(
            &format!("{key}angular_nms"),
            &self.angular_nms,
            -angular..=angular,
        )
    }
}

fn strongest(scenario: &Scenario) -> (f64, f64) {
    let vehicle = &scenario.vehicle;
    let least_kg_m2 = vehicle
        .inertia_kg_m2
        .map_or(1e9, |inertia| inertia.matrix().diagonal().min());
    (
        MOST_DELTA_V_M_S * vehicle.mass_kg,
        MOST_RATE_RAD_S * least_kg_m2,
    )
}

/// `[impacts]`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ImpactSettings {
    /// Each is a rectangular pulse this long, 0 to 10; zero is a jump.
    pub pulse_s: f64,
    /// Keep the times of `list`, but draw each impact's momenta at random.
    pub random: bool,
    /// The least and greatest length of a drawn linear momentum, which is log-uniform between them.
    pub linear_range_ns: [f64; 2],
    /// The least and greatest length of a drawn angular momentum, which is log-uniform between them.
    pub angular_range_nms: [f64; 2],
    /// A CSV list. With times it replaces `list`; without, run after run takes its rows in turn,
    /// at the times of `list`.
    pub file: Option<PathBuf>,
    /// The impacts; up to 10,000.
    pub list: Vec<ImpactEntry>,
}

impl Default for ImpactSettings {
    fn default() -> Self {
        Self {
            pulse_s: 0.0,
            random: false,
            linear_range_ns: [5e-3, 15.2e-3],
            angular_range_nms: [5e-3, 20.3e-3],
            file: None,
            list: Vec::new(),
        }
    }
}

impl ImpactSettings {
    pub(super) fn validate(&self, scenario: &Scenario) -> Checked {
        range("impacts.pulse_s", self.pulse_s, 0.0..=10.0)?;
        range("impacts.list (their number)", self.list.len(), 0..=10_000)?;
        that(
            !(self.random && self.file.is_some()),
            "impacts.random",
            "cannot be combined with impacts.file",
        )?;
        that(
            !(self.random && self.list.is_empty()),
            "impacts.random",
            "needs times, as in impacts.list = [{ t_s = 100 }]",
        )?;
        let (linear, angular) = if self.random {
            strongest(scenario)
        } else {
            (1e12, 1e12)
        };
        for (key, [least, most], limit) in [
            ("impacts.linear_range_ns", self.linear_range_ns, linear),
            ("impacts.angular_range_nms", self.angular_range_nms, angular),
        ] {
            range(key, least, 1e-15..=limit)?;
            range(key, most, least..=limit)?;
        }
        let mut entries = self.list.iter().enumerate();
        entries.try_for_each(|(index, entry)| {
            entry.validate(&format!("impacts.list.{index}."), scenario)
        })
    }

    /// The impacts of one run.
    pub(super) fn draw(
        &self,
        scenario: &Scenario,
        seed: RunSeed,
    ) -> Result<Vec<Impact>, ScenarioError> {
        let entries = match &self.file {
            Some(path) => self.read(path, scenario, seed.run)?,
            None => self.list.clone(),
        };
        let mut noise = Noise::new(seed, "impacts");
        let impact = |entry: ImpactEntry| {
            let (linear_ns, angular_nms) = match self.random {
                true => self.random_momenta(&mut noise),
                false => (entry.linear_ns.into(), entry.angular_nms.into()),
            };
            Impact {
                t_s: entry.t_s,
                linear_ns,
                angular_nms,
            }
        };
        Ok(entries.into_iter().map(impact).collect())
    }

    /// Lengths are log-uniform and directions uniform, with H = r × p square to p.
    fn random_momenta(&self, noise: &mut Noise) -> (Vector3<f64>, Vector3<f64>) {
        let along = noise.direction();
        let about = noise
            .direction()
            .cross(&along)
            .try_normalize(0.0)
            .unwrap_or_default();
        let mut length = |[least, most]: [f64; 2]| least * (most / least).powf(noise.uniform());
        (
            along * length(self.linear_range_ns),
            about * length(self.angular_range_nms),
        )
    }

    fn read(
        &self,
        path: &Path,
        scenario: &Scenario,
        run: u64,
    ) -> Result<Vec<ImpactEntry>, ScenarioError> {
        const KEY: &str = "impacts.file";
        let text =
            text::read(path, impacts::MAX_BYTES).map_err(|error| ScenarioError::key(KEY, error))?;
        let rows = impacts::parse(&text)
            .map_err(|error| ScenarioError::key(KEY, format!("{}: {error}", path.display())))?;
        let entry = |row: &impacts::ImpactRow| {
            let entry = ImpactEntry {
                t_s: row.t_s.unwrap_or(0.0),
                linear_ns: row.linear_ns,
                angular_nms: row.angular_nms,
            };
            entry
                .validate(&format!("{KEY}, line {}, ", row.line), scenario)
                .map(|()| entry)
        };
        let entries = rows.iter().map(entry).collect::<Result<Vec<_>, _>>()?;
        if rows.iter().any(|row| row.t_s.is_some()) {
            return Ok(entries);
        }
        that(
            !self.list.is_empty(),
            KEY,
            "has no column t_s, so it needs times, as in impacts.list = [{ t_s = 100 }]",
        )?;
        let first = (run % entries.len() as u64) as usize * self.list.len() % entries.len();
        let turns = self.list.iter().zip(entries.iter().cycle().skip(first));
        Ok(turns
            .map(|(slot, entry)| ImpactEntry {
                t_s: slot.t_s,
                ..*entry
            })
            .collect())
    }
}
