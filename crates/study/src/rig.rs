//! Assembles the plant and the computer of one run.

use std::sync::Arc;

use halokeep_aods::orbit_filter::OrbitFilter;
use halokeep_astro::rigid_body::BodyState;
use halokeep_bus::{ExecutionErrors, Readings};
use halokeep_flight::{Computer, DirectNavigator, FixFilter};
use halokeep_geometry::so3;
use halokeep_plant::{
    DirectErrors, DirectSensor, IdealThrusters, Noise, Plant, RandomKicks, RandomLoads, Truth,
};
use nalgebra::Vector3;

use crate::record::Probe;
use crate::scenario::{NavigationKind, ScenarioError};
use crate::{RunSeed, Study, StudyError};

/// One vehicle and its computer, ready to fly.
#[non_exhaustive]
pub struct Rig {
    /// The truth.
    pub plant: Plant,
    /// The flight software.
    pub computer: Computer,
    /// The buffer that the sensors fill, with its lists already sized.
    pub readings: Readings,
    /// What is recorded, beyond the trajectory.
    pub probes: Vec<Box<dyn Probe>>,
    /// Names the run's randomness.
    pub seed: RunSeed,
}

impl Rig {
    pub(crate) fn new(study: &Study, seed: RunSeed) -> Result<Self, StudyError> {
        let (scenario, site) = (study.scenario(), study.site());
        let gravity = match &site.three_body {
            Some(built) => built.truth_gravity(Noise::new(seed, "force-model").normal()),
            None => Arc::clone(&site.gravity),
        };
        let truth = Truth::new(
            gravity,
            study.body().copied(),
            scenario.vehicle.mass_kg,
            &initial_state(study, seed),
        );
        let mut rig = Self {
            plant: Plant::new(truth),
            computer: Computer::new(DirectNavigator::default()),
            readings: Readings::default(),
            probes: Vec::new(),
            seed,
        };
        rig.fit_random_errors(study);
        rig.fit_direct_navigation(study);
        scenario.control.fit(study, &mut rig)?;
        match &scenario.engine {
            Some(engine) => engine.fit(study, &mut rig),
            None => study.design.fit(study, &mut rig)?,
        }
        // Sensors come last, so that their probes' columns follow the controls.
        scenario.sensing.fit(study, &mut rig)?;
        for (index, fault) in scenario.faults.iter().enumerate() {
            rig.plant
                .inject(fault)
                .map_err(|error| ScenarioError::key(format!("faults.{index}"), error))?;
        }
        Ok(rig)
    }

    fn fit_random_errors(&mut self, study: &Study) {
        let (errors, random) = (&study.scenario().errors, &study.scenario().disturbances);
        if study.site().three_body.is_some() {
            self.plant.fit(IdealThrusters::new(
                execution_errors(study),
                errors.missed_burn_probability,
                self.seed,
            ));
        }
        if random.acceleration_m_s2 > 0.0 || random.torque_nm > 0.0 {
            self.plant.fit(RandomLoads::new(
                random.acceleration_m_s2,
                random.torque_nm,
                random.interval_s,
                self.seed,
            ));
        }
        if errors.desaturation_3sigma_m_s > 0.0 {
            let perilunes_s = study.site().times_at_phase_s(0.5, study.duration_s());
            self.plant.fit(RandomKicks::new(
                errors.desaturation_3sigma_m_s / 3.0,
                perilunes_s,
                self.seed,
            ));
        }
    }

    fn fit_direct_navigation(&mut self, study: &Study) {
        let navigation = &study.scenario().navigation;
        let mut errors = DirectErrors::default();
        match navigation.kind {
            NavigationKind::Aods => {}
            NavigationKind::Truth => self.plant.fit(DirectSensor::new(errors, None, self.seed)),
            NavigationKind::Gaussian => {
                errors.position_km = navigation.position_3sigma_km / 3.0;
                errors.velocity_m_s = navigation.velocity_3sigma_m_s / 3.0;
                errors.attitude_rad = navigation.attitude_3sigma_deg.to_radians() / 3.0;
                errors.rate_rad_s = navigation.rate_3sigma_deg_s.to_radians() / 3.0;
                // A vehicle that must turn chooses its burn early, and needs its fix by then.
                let lead_s = study
                    .scenario()
                    .engine
                    .as_ref()
                    .map_or(0.0, |engine| engine.lead_s);
                let mut fix_times_s = study.design.fix_times_s(study.duration_s() + lead_s);
                for t_s in fix_times_s.iter_mut().flatten() {
                    *t_s = (*t_s - lead_s).max(0.0);
                }
                self.plant
                    .fit(DirectSensor::new(errors, fix_times_s, self.seed));
                let filter = navigation.filter.then(|| fix_filter(study, &errors));
                self.computer.set_navigator(DirectNavigator { filter });
            }
        }
    }
}

fn initial_state(study: &Study, seed: RunSeed) -> BodyState {
    let (site, initial, errors) = (
        study.site(),
        &study.scenario().initial,
        &study.scenario().errors,
    );
    let mut noise = Noise::new(seed, "insertion");
    let frame = site.gravity.synodic_frame(0.0);
    let mut synodic = frame.to_synodic(&site.start);
    synodic.position_km += Vector3::from(initial.position_error_km)
        + noise.normal_vector() * (errors.insertion_3sigma_km / 3.0);
    let kick_m_s = Vector3::from(initial.velocity_error_m_s)
        + noise.normal_vector() * (errors.insertion_3sigma_m_s / 3.0);
    let orbit = frame.to_model(&synodic.kicked(&kick_m_s));
    if study.body().is_none() {
        return BodyState {
            orbit,
            ..BodyState::default()
        };
    }
    let target = study
        .attitude()
        .target(site.gravity.as_ref(), 0.0, &site.start);
    let error = so3::exp(&Vector3::from(initial.attitude_error_deg).map(f64::to_radians));
    let rate_error_rad_s = Vector3::from(initial.rate_error_deg_s).map(f64::to_radians);
    BodyState {
        orbit,
        model_from_body: target.inertial_from_body * error,
        rate_body_rad_s: error.inverse() * target.rate_body_rad_s + rate_error_rad_s,
    }
}

fn execution_errors(study: &Study) -> ExecutionErrors {
    let errors = &study.scenario().errors;
    ExecutionErrors {
        proportional: errors.execution_3sigma_percent / 300.0,
        fixed_m_s: errors.execution_3sigma_m_s / 3.0,
        direction_rad: errors.execution_3sigma_deg.to_radians() / 3.0,
    }
}

/// The filter is told the scenario's error statistics, and never a draw.
fn fix_filter(study: &Study, errors: &DirectErrors) -> FixFilter {
    let (scenario, site) = (study.scenario(), study.site());
    // A floor of 1 mm and 1 nm/s keeps an exact fix from making the update singular.
    let covariance =
        OrbitFilter::isotropic(errors.position_km.max(1e-6), errors.velocity_m_s.max(1e-9));
    let mut filter = FixFilter::new(
        Arc::clone(&site.gravity),
        scenario.vehicle.mass_kg,
        covariance,
    );
    filter.execution = execution_errors(study);
    let held = &scenario.disturbances;
    filter.process_noise_m2_s3 =
        scenario.navigation.process_noise_m2_s3 + held.acceleration_m_s2.powi(2) * held.interval_s;
    if let Some(path) = site
        .reference()
        .filter(|_| filter.process_noise_m2_s3 > 0.0)
    {
        filter.max_step_s = path.period_s() / 12.0;
    }
    if scenario.errors.desaturation_3sigma_m_s > 0.0 {
        filter.kick_times_s = site.times_at_phase_s(0.5, study.duration_s());
        filter.kick_variance_m2_s2 = (scenario.errors.desaturation_3sigma_m_s / 3.0).powi(2) / 3.0;
    }
    filter
}
