//! Fits the actuators, the disturbances and the attitude loop to a rig.

use std::sync::Arc;

use halokeep_astro::{AttitudeReference, Pointing};
use halokeep_attitude::WheelArray;
use halokeep_bus::actuators::{ActuatorCommands, ActuatorReadings, Magnetorquer};
use halokeep_fdi::observers::BankSettings;
use halokeep_flight::pointing::{
    ActuatorSettings, AttitudeLoop, GoalSettings, LoopSettings, WatchSettings,
};
use halokeep_plant::actuators::{Impacts, Magnetorquers, ReactionWheels, ThrusterPairs};
use nalgebra::{Matrix3, UnitQuaternion, Vector3};

use super::actuators::RAD_S_PER_RPM;
use super::probes::{ActuatorProbe, ObserverProbe, RecoveryProbe, SpinProbe};
use super::{AttitudeControlSettings, MagnetorquerSettings, Sections, WheelDrive};
use crate::scenario::{NavigationKind, ReferenceAttitude, ScenarioError};
use crate::{Rig, Study, StudyError};

impl Sections {
    pub(crate) fn fit(&self, study: &Study, rig: &mut Rig) -> Result<(), StudyError> {
        let scenario = study.scenario();
        if let Some(section) = &self.solar_pressure {
            rig.plant.fit(section.device());
        }
        if let Some(section) = &self.impacts {
            rig.plant.fit(Impacts::new(
                section.draw(scenario, rig.seed)?,
                section.pulse_s,
            ));
        }
        let (Some(body), Some(rate_hz)) = (study.body(), scenario.simulation.rate_hz) else {
            return Ok(());
        };
        if let Some(section) = &self.drag_free {
            section.fit(scenario, body.inertia_kg_m2(), 1.0 / rate_hz, rig);
        }
        if let Some(section) = &self.attitude_control {
            self.fit_loop(section, study, *body.inertia_kg_m2(), 1.0 / rate_hz, rig)?;
        }
        Ok(())
    }

    /// The magnetorquers' data sheets, in the order of their commands.
    pub(crate) fn magnetorquer_sheets(&self) -> Vec<Magnetorquer> {
        self.magnetorquers
            .as_ref()
            .map(MagnetorquerSettings::sheets)
            .unwrap_or_default()
    }

    fn fit_loop(
        &self,
        control: &AttitudeControlSettings,
        study: &Study,
        inertia_kg_m2: Matrix3<f64>,
        step_s: f64,
        rig: &mut Rig,
    ) -> Result<(), StudyError> {
        let scenario = study.scenario();
        let mut settings = LoopSettings::new(
            step_s,
            scenario.vehicle.mass_kg,
            inertia_kg_m2,
            control.gains(),
            goals(control, study),
        );
        settings.actuators = self.fit_actuators(study, step_s, rig)?;
        if scenario.navigation.kind == NavigationKind::Aods {
            let suite = scenario.sensing.suite(scenario);
            (settings.gyros, settings.star_trackers) = (suite.gyros, suite.star_trackers);
        }
        let actuators = ActuatorProbe::new(&settings.actuators);
        let names = actuators.wheel_names().to_vec();
        rig.probes.push(Box::new(actuators));
        if self.fdi.enabled {
            let watch = self.watch(study, &settings);
            rig.probes
                .push(Box::new(ObserverProbe::new(&watch.bank, names)));
            settings.watch = Some(watch);
        }
        if self.impacts.is_some() {
            rig.probes.push(Box::new(RecoveryProbe::default()));
        }
        if let Some(section) = &self.manoeuvre {
            settings.programme = Some(section.programme(scenario));
            rig.probes.push(Box::new(SpinProbe::new(section, study)?));
        }
        let inner_loop =
            AttitudeLoop::new(settings).map_err(|error| ScenarioError::key("fdi", error))?;
        rig.computer.set_attitude_control(inner_loop);
        Ok(())
    }

    fn fit_actuators(
        &self,
        study: &Study,
        step_s: f64,
        rig: &mut Rig,
    ) -> Result<ActuatorSettings, StudyError> {
        let mut settings = ActuatorSettings::default();
        if let Some(section) = &self.wheels {
            settings.wheels = section.sheets();
            settings.bias_speed_rad_s = section.bias_speed_rpm * RAD_S_PER_RPM;
            settings.speed_commands = section.command == WheelDrive::Speed;
            let speeds_rad_s: Vec<f64> = match &section.initial_speeds_rpm {
                Some(speeds) => speeds.iter().map(|rpm| rpm * RAD_S_PER_RPM).collect(),
                None => WheelArray::new(&settings.wheels, settings.bias_speed_rad_s)
                    .idle_speeds_rad_s()
                    .collect(),
            };
            let wheels: Vec<_> = settings.wheels.iter().copied().zip(speeds_rad_s).collect();
            rig.plant.fit(ReactionWheels::new(
                &wheels,
                section.scale_error,
                step_s,
                rig.seed,
            ));
        }
        if let Some(section) = &self.magnetorquers
            && let Some(geomagnetism) = study.scenario().sensing.geomagnetism()?
        {
            (settings.magnetorquers, settings.magnetic_gain_per_s) =
                (self.magnetorquer_sheets(), section.gain_per_s);
            rig.plant.fit(Magnetorquers::new(
                &settings.magnetorquers,
                geomagnetism,
                rig.seed,
            ));
        }
        if let Some(section) = &self.attitude_thrusters {
            settings.thrusters = Some(section.sheet());
            (settings.dump_start_fill, settings.dump_stop_fill) =
                (section.start_fill, section.stop_fill);
            rig.plant.fit(ThrusterPairs::new(section.sheet(), rig.seed));
        }
        rig.readings.actuators = ActuatorReadings::new(settings.wheels.len());
        rig.computer.commands_mut().actuators =
            ActuatorCommands::new(settings.wheels.len(), settings.magnetorquers.len());
        Ok(settings)
    }

    /// The thresholds follow from the scenario's stated noise and disturbances, never from a draw.
    fn watch(&self, study: &Study, settings: &LoopSettings) -> WatchSettings {
        let (fdi, navigation) = (&self.fdi, &study.scenario().navigation);
        // One step of the bias's walk adds to the white noise.
        let gyros = settings.gyros.iter().map(|gyro| {
            gyro.noise
                .hypot(gyro.bias_walk * fdi.window_s.max(settings.step_s).sqrt())
        });
        let noise_rad_s = match navigation.kind {
            NavigationKind::Gaussian => navigation.rate_3sigma_deg_s.to_radians() / 3.0,
            _ => gyros.fold(0.0, f64::max),
        };
        let mut bank = BankSettings::new(settings.inertia_kg_m2, settings.step_s, noise_rad_s);
        (bank.gain_rad_s2, bank.boundary_rad_s) = (fdi.gain_rad_s2, fdi.boundary_rad_s);
        (bank.window_s, bank.confirmation_s, bank.sigmas) =
            (fdi.window_s, fdi.confirmation_s, fdi.sigmas);
        (bank.tachometers, bank.gyro_axes) =
            (fdi.tachometers, fdi.gyro_axes && settings.gyros.len() <= 1);
        bank.torque_tolerance = fdi.torque_tolerance;
        let biases = settings
            .gyros
            .iter()
            .map(|gyro| gyro.bias.hypot(gyro.bias_walk * study.duration_s().sqrt()));
        bank.gyro_bias_rad_s = biases.fold(0.0, f64::max);
        bank.disturbance_nm =
            fdi.disturbance_nm + self.disturbance_bound_nm(study, &settings.inertia_kg_m2);
        let mut watch = WatchSettings::new(bank);
        watch.longest_blow_s = self.impacts.as_ref().map_or(0.0, |impacts| impacts.pulse_s);
        (watch.thrust_offset_m, watch.recovered_rad) =
            (fdi.thrust_offset_m, fdi.recovered_deg.to_radians());
        watch
    }

    fn disturbance_bound_nm(&self, study: &Study, inertia_kg_m2: &Matrix3<f64>) -> f64 {
        let (scenario, site) = (study.scenario(), study.site());
        let sun_km = (site.gravity.sun_position_km(0.0) - site.start.position_km).norm();
        // The Sun's distance varies over a year, and its pressure by 7 %.
        let solar_nm = self.solar_pressure.as_ref().map_or(0.0, |section| {
            1.1 * section.device().force_n(sun_km) * Vector3::from(section.centre_m).norm()
        });
        let moments = inertia_kg_m2.symmetric_eigenvalues();
        // 3 GM/r³ × (greatest − least moment)/2
        let gradient_nm = 1.5 * steepest_gradient_per_s2(study) * (moments.max() - moments.min());
        solar_nm
            + gradient_nm * f64::from(scenario.vehicle.gravity_gradient)
            + self.fdi.sigmas * scenario.disturbances.torque_nm
    }
}

/// The largest GM/r³ that the vehicle should meet.
fn steepest_gradient_per_s2(study: &Study) -> f64 {
    let site = study.site();
    let (t_s, position_km) = site
        .reference()
        .map_or((0.0, site.start.position_km), |path| {
            let perilune_s = path.time_at_phase_s(0.5).min(path.end_s());
            (perilune_s, path.state_at(perilune_s).position_km)
        });
    let bodies = [Some(site.gravity.primary(t_s)), site.gravity.secondary(t_s)];
    let gradients = bodies.into_iter().flatten().map(|body| {
        let distance_km = match study.scenario().sensing.gives_orbit() {
            true => body.radius_km,
            // The vehicle may pass inside its reference.
            false => 0.8 * (position_km - body.position_km).norm(),
        };
        body.gm_km3_s2 / distance_km.powi(3)
    });
    gradients.sum()
}

fn goals(control: &AttitudeControlSettings, study: &Study) -> GoalSettings {
    let (scenario, site) = (study.scenario(), study.site());
    let mut goals = GoalSettings::new(Arc::clone(&site.gravity), *study.attitude());
    goals.mode = control.mode.into();
    goals.path = site.reference().cloned();
    if scenario.reference.attitude != ReferenceAttitude::Earth {
        let (gravity, path) = (site.gravity.as_ref(), goals.path.as_deref());
        goals.earth_pointing =
            AttitudeReference::new(Pointing::Primary, UnitQuaternion::identity(), gravity, path);
    }
    // A low orbit moves too fast for its start to stand in for an estimate.
    let needs_orbit = scenario.reference.attitude == ReferenceAttitude::Earth
        || goals.mode == halokeep_bus::ControlMode::EarthPointing;
    goals.fallback_orbit = (!(needs_orbit && scenario.sensing.gives_orbit())).then_some(site.start);
    goals.array_normal_body = Vector3::from(control.array_normal).normalize();
    goals.spin_rate_rad_s = control.spin_rate_deg_s.to_radians();
    goals
}
