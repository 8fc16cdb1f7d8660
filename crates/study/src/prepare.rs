use halokeep_astro::rigid_body::RigidBody;
use halokeep_astro::{AttitudeReference, Reference};

use crate::keeping::Design;
use crate::record::{Record, Sink};
use crate::scenario::ScenarioError;
use crate::{Rig, RunSeed, Scenario, Site, StudyError, runner};

/// A scenario with its reference orbit and controller worked out, ready to fly any number of times.
#[derive(Clone, Debug)]
pub struct Study {
    scenario: Scenario,
    site: Site,
    duration_s: f64,
    attitude: AttitudeReference,
    body: Option<RigidBody>,
    pub(crate) design: Design,
    pub(crate) record_interval_s: f64,
    pub(crate) lost_km: f64,
}

impl Study {
    /// Does all the work that does not depend on the seed, and every remaining check of the scenario.
    pub fn prepare(scenario: Scenario) -> Result<Self, StudyError> {
        scenario.validate()?;
        let site = Site::new(&scenario)?;
        Self::at(site, scenario)
    }

    /// As [`prepare`](Self::prepare), but reusing this study's orbit if the scenario has the same one.
    pub fn vary(&self, scenario: Scenario) -> Result<Self, StudyError> {
        if !self.site.suits(&self.scenario, &scenario) {
            return Self::prepare(scenario);
        }
        scenario.validate()?;
        Self::at(self.site.clone(), scenario)
    }

    fn at(site: Site, scenario: Scenario) -> Result<Self, StudyError> {
        let duration_s = site.duration_s(&scenario)?;
        let (simulation, vehicle) = (&scenario.simulation, &scenario.vehicle);
        limit_count(
            "duration",
            "revolutions",
            site.reference()
                .map_or(0.0, |path| duration_s / path.period_s()),
            1.1e4,
        )?;
        limit_count(
            "simulation.rate_hz",
            "steps",
            duration_s * simulation.rate_hz.unwrap_or(0.0),
            1e9,
        )?;
        if scenario.disturbances.acceleration_m_s2 > 0.0 || scenario.disturbances.torque_nm > 0.0 {
            limit_count(
                "disturbances.interval_s",
                "draws",
                duration_s / scenario.disturbances.interval_s,
                1e8,
            )?;
        }
        let body = vehicle
            .inertia_kg_m2
            .map(|inertia| RigidBody::new(inertia.matrix(), vehicle.gravity_gradient));
        let body = body
            .transpose()
            .map_err(|error| ScenarioError::key("vehicle.inertia_kg_m2", error))?;
        let attitude = site.attitude(&scenario)?;
        let design = Design::new(&scenario, &site, duration_s, body, attitude)?;
        let record_interval_s = simulation.record_interval_s.unwrap_or_else(|| {
            match (simulation.rate_hz, site.reference()) {
                (Some(rate_hz), _) => (duration_s * rate_hz / 5000.0).ceil() / rate_hz,
                (None, Some(path)) => design.step_s().unwrap_or(path.period_s() / 64.0),
                (None, None) => duration_s / 1000.0,
            }
        });
        limit_count(
            "simulation.record_interval_s",
            "rows",
            duration_s / record_interval_s,
            1e7,
        )?;
        let study = Self {
            duration_s,
            attitude,
            body,
            design,
            record_interval_s,
            lost_km: simulation.lost_km.unwrap_or_else(|| {
                site.reference()
                    .map_or(f64::INFINITY, |path| default_lost_km(&site, path.as_ref()))
            }),
            scenario,
            site,
        };
        // Some mistakes, such as a fault on a part that is not there, show only on assembly.
        study.rig(study.seed())?;
        Ok(study)
    }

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

    /// The attitude to hold.
    pub fn attitude(&self) -> &AttitudeReference {
        &self.attitude
    }

    /// The vehicle's inertia, if attitude is modelled.
    pub fn body(&self) -> Option<&RigidBody> {
        self.body.as_ref()
    }

    /// The scenario's own seed and run.
    pub fn seed(&self) -> RunSeed {
        RunSeed {
            seed: self.scenario.seed,
            run: self.scenario.run,
        }
    }

    /// Flies one run, and writes nothing.
    pub fn run(&self, seed: RunSeed) -> Result<Record, StudyError> {
        self.fly(self.rig(seed)?, &mut ())
    }

    /// Assembles the vehicle and its computer for one run. Any part can be changed before [`fly`](Self::fly).
    pub fn rig(&self, seed: RunSeed) -> Result<Rig, StudyError> {
        Rig::new(self, seed)
    }

    /// Flies a rig, and streams every row, jump and event to `sink`.
    pub fn fly(&self, rig: Rig, sink: &mut dyn Sink) -> Result<Record, StudyError> {
        runner::fly(self, rig, sink)
    }
}

/// Refuses a run that would take more than `most` of something.
pub(crate) fn limit_count(
    key: &str,
    what: &str,
    count: f64,
    most: f64,
) -> Result<(), ScenarioError> {
    if count <= most {
        return Ok(());
    }
    Err(ScenarioError::key(
        key,
        format!("gives {count:.2e} {what} over this duration; the limit is {most:.1e}"),
    ))
}

/// A fifth of the apolune radius: by then no law that is linearised on the reference brings the vehicle back.
fn default_lost_km(site: &Site, path: &dyn Reference) -> f64 {
    let radius_km = |t_s: f64| {
        let centre = site
            .gravity
            .secondary(t_s)
            .unwrap_or_else(|| site.gravity.primary(t_s));
        (path.state_at(t_s).position_km - centre.position_km).norm()
    };
    0.2 * radius_km(0.0).max(radius_km(path.time_at_phase_s(0.5)))
}
