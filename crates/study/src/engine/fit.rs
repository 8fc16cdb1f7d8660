//! Fits the engine and its executive to a rig.

use std::sync::Arc;

use halokeep_bus::Thruster;
use halokeep_bus::sensors::{SensorKind, Suite};
use halokeep_flight::engine::{BurnExecutive, ExecutiveSettings};
use halokeep_mpc::ErrorModel;
use halokeep_mpc::turn::{KeepOut, TurnDesign, TurnPlanner};
use halokeep_plant::{Engine, EngineErrors};
use nalgebra::{Unit, Vector3};

use super::EngineSettings;
use super::probe::EngineProbe;
use crate::{Rig, Scenario, Study};

const STANDARD_GRAVITY_M_S2: f64 = 9.806_65;

impl EngineSettings {
    pub(crate) fn fit(&self, study: &Study, rig: &mut Rig) {
        let (scenario, site) = (study.scenario(), study.site());
        let (mass_kg, suite) = (scenario.vehicle.mass_kg, scenario.sensing.suite(scenario));
        let settings = self.executive(scenario, &suite);
        let mut errors = EngineErrors::default();
        (errors.mounting_rad, errors.offset_m, errors.thrust) = (
            self.mounting_error_deg.to_radians(),
            self.offset_error_m,
            self.thrust_error,
        );
        let propellant_kg = self.propellant_kg.unwrap_or(0.5 * mass_kg);
        rig.plant.fit(Engine::new(
            &settings.thrusters,
            errors,
            propellant_kg,
            rig.seed,
        ));
        rig.computer.commands_mut().throttles = vec![0.0; self.thrusters.len()];
        rig.probes
            .push(Box::new(EngineProbe::new(&suite.star_trackers)));

        let (Some(law), Some(&body), Some(reference), Some(rate_hz)) = (
            study.burn_law(),
            study.body(),
            site.reference(),
            scenario.simulation.rate_hz,
        ) else {
            return;
        };
        let design = TurnDesign {
            model: ErrorModel {
                gravity: Arc::clone(&site.gravity),
                body,
                mass_kg,
            },
            reference: Arc::clone(reference),
            attitude: *study.attitude(),
            step_s: 1.0 / rate_hz,
        };
        let planner = TurnPlanner::new(design, scenario.controller.solver.into());
        rig.computer
            .set_controller(BurnExecutive::new(settings, law, planner));
    }

    fn executive(&self, scenario: &Scenario, suite: &Suite) -> ExecutiveSettings {
        let thrusters = self.thrusters.iter().map(|given| {
            let mut sheet = Thruster::new(
                Unit::new_normalize(given.direction.into()),
                scenario.vehicle.max_thrust_n.unwrap_or(0.0),
                self.specific_impulse_s * STANDARD_GRAVITY_M_S2,
            );
            sheet.position_body_m = given.position_m.into();
            sheet
        });
        let step_s = 1.0 / scenario.simulation.rate_hz.unwrap_or(1.0);
        let gyro_noise_rad_s = suite
            .gyros
            .iter()
            .map(|gyro| gyro.noise)
            .fold(0.0, f64::max);
        // Away from the centre of mass, the correction for turning brings in the gyro's noise.
        let noises = suite.accelerometers.iter().map(|sheet| {
            sheet
                .noise
                .hypot(2.0 * gyro_noise_rad_s * sheet.position_body_m.norm() / step_s)
        });
        let blindable = suite
            .star_trackers
            .iter()
            .enumerate()
            .filter(|(_, sheet)| sheet.sun_exclusion_rad > 0.0);
        let keep_out = blindable.map(|(index, sheet)| {
            let cone = KeepOut {
                boresight_body: sheet.body_from_sensor * Vector3::z(),
                angle_rad: sheet.sun_exclusion_rad + self.sun_margin_deg.to_radians(),
            };
            (SensorKind::StarTracker.unit(index), cone)
        });
        ExecutiveSettings {
            thrusters: thrusters.collect(),
            weak_share: scenario.control.fdi.enabled.then_some(self.weak_share),
            accelerometer_noise_m_s2: noises.fold(0.0, f64::max),
            keep_out: keep_out.collect(),
            lead_s: self.lead_s,
            max_delay_s: self.max_delay_s,
            max_burn_s: self.max_burn_s,
            max_rate_rad_s: self.max_rate_deg_s.to_radians(),
            wheel_share: self.wheel_share,
            max_position_sigma_km: self.max_position_sigma_km,
            max_attitude_sigma_rad: self.max_attitude_sigma_deg.to_radians(),
        }
    }
}
