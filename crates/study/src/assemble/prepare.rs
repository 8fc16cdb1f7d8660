use std::sync::Arc;

use halokeep_astro::Reference;
use halokeep_astro::rigid_body::RigidBody;

use super::flight::Design;
use super::{ClosedLoop, beliefs, schedule};
use crate::scenario::ScenarioError;
use crate::scenario::check::limit_count;
use crate::units::DAY_S;
use crate::{Scenario, Site, Study, StudyError};

impl Study {
    /// Does all the work that does not depend on the seed, and every remaining check of the scenario.
    ///
    /// It refuses a `controller.max_error_km` that the minimum-fuel MPC cannot hold from the start, and names the least that it can.
    pub fn prepare(scenario: Scenario) -> Result<Self, StudyError> {
        let study = Self::whatever_the_bound(scenario)?;
        // No other law would do better, and its forecast is close enough to rely on.
        let is_sure =
            matches!(study.design, Design::Fuel(..)) && study.onboard.bound_from_s() == 0.0;
        match study.shortfall().filter(|_| is_sure) {
            Some(problem) => Err(ScenarioError::key("controller.max_error_km", problem).into()),
            None => Ok(study),
        }
    }

    pub(crate) fn whatever_the_bound(scenario: Scenario) -> Result<Self, StudyError> {
        scenario.validate()?;
        Self::at(Site::new(&scenario)?, scenario)
    }

    /// As [`prepare`](Self::prepare), but reusing this study's orbit if the scenario has the same one. A bound that
    /// cannot be held is only warned of, and the law flies at its tightest.
    pub fn vary(&self, scenario: Scenario) -> Result<Self, StudyError> {
        scenario.validate()?;
        let site = match self.site.suits(&self.scenario, &scenario) {
            true => self.site.clone(),
            false => Site::new(&scenario)?,
        };
        Self::at(site, scenario)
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
        if let Some(interval_days) = scenario.errors.desaturation_interval_days {
            limit_count(
                "errors.desaturation_interval_days",
                "kicks",
                duration_s / DAY_S / interval_days,
                1e6,
            )?;
        }
        if scenario.disturbances.wanders() {
            let count = duration_s / scenario.disturbances.wander().correlation_s;
            limit_count(
                "disturbances.solar_pressure_correlation_days",
                "correlation times",
                count,
                1e6,
            )?;
        }
        let body = vehicle
            .inertia_kg_m2
            .map(|inertia| RigidBody::new(inertia.matrix(), vehicle.gravity_gradient));
        let body = body
            .transpose()
            .map_err(|error| ScenarioError::key("vehicle.inertia_kg_m2", error))?;
        let attitude = site.attitude(&scenario)?;
        let schedule = schedule::plan(&scenario, &site, duration_s)?.map(Arc::new);
        let lost_km = simulation.lost_km.unwrap_or_else(|| {
            site.reference()
                .map_or(f64::INFINITY, |path| default_lost_km(&site, path.as_ref()))
        });
        let onboard = beliefs::onboard(
            &scenario,
            &site,
            duration_s,
            attitude,
            schedule.as_deref(),
            lost_km,
        )?;
        let (design, requirement) = Design::new(&onboard)?;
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
            ignored: scenario.ignored(duration_s, site.is_ephemeris())?,
            duration_s,
            attitude,
            body,
            schedule,
            onboard,
            design,
            requirement,
            record_interval_s,
            lost_km,
            scenario,
            site,
        };
        // Some mistakes, such as a fault on a part that is not there, show only on assembly.
        ClosedLoop::new(&study, study.seed())?;
        Ok(study)
    }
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
    let apolune = path.start_phase().ceil();
    let [far_km, near_km] =
        [apolune, apolune + 0.5].map(|phase| radius_km(path.time_at_phase_s(phase)));
    0.2 * far_km.max(near_km).max(radius_km(0.0))
}
