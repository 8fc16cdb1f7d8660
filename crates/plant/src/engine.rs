//! The body-fixed thrusters that keep station.

use halokeep_bus::{Commands, Event, EventKind, Events, Thruster};
use halokeep_geometry::so3;

use crate::{Device, Fault, FaultError, FaultKind, Loads, Noise, RunSeed, Truth};

/// How a real thruster differs from its data sheet, each as one standard deviation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EngineErrors {
    /// Its fixed tilt, about each axis across it.
    pub mounting_rad: f64,
    /// The fixed error of its place against the centre of mass, per axis.
    pub offset_m: f64,
    /// The error of each firing's thrust, as a share.
    pub thrust: f64,
}

#[derive(Debug)]
struct Unit {
    /// As built, rather than as drawn.
    actual: Thruster,
    faults: Vec<Fault>,
    noise: Noise,
    /// This firing's thrust as a share of the nominal; `None` between firings.
    scale: Option<f64>,
}

/// Thrusters that give a share of their thrust, as by pulse width, until the tank is empty.
#[derive(Debug)]
pub struct Engine {
    units: Vec<Unit>,
    thrust_error: f64,
    propellant_kg: f64,
    dry: bool,
}

impl Engine {
    /// Draws each thruster's fixed errors.
    pub fn new(
        sheets: &[Thruster],
        errors: EngineErrors,
        propellant_kg: f64,
        seed: RunSeed,
    ) -> Self {
        let build = |(index, sheet): (usize, &Thruster)| {
            let mut noise = Noise::new(seed, &Thruster::name(index).to_string());
            let tilt_rad = sheet.direction_body.cross(&noise.normal_vector()) * errors.mounting_rad;
            let mut actual = *sheet;
            actual.direction_body = so3::exp(&tilt_rad) * sheet.direction_body;
            actual.position_body_m += noise.normal_vector() * errors.offset_m;
            Unit {
                actual,
                faults: Vec::new(),
                noise,
                scale: None,
            }
        };
        Self {
            units: sheets.iter().enumerate().map(build).collect(),
            thrust_error: errors.thrust,
            propellant_kg,
            dry: false,
        }
    }

    /// What is left in the tank.
    pub fn propellant_kg(&self) -> f64 {
        self.propellant_kg
    }
}

impl Device for Engine {
    fn next_change_s(&self, t_s: f64) -> f64 {
        let firing = self.units.iter().filter(|unit| unit.scale.is_some());
        let faults = firing.flat_map(|unit| &unit.faults);
        let edges = faults.flat_map(|fault| [Some(fault.start_s), fault.end_s]);
        edges
            .flatten()
            .filter(|&edge_s| edge_s > t_s)
            .fold(f64::INFINITY, f64::min)
    }

    fn act(
        &mut self,
        truth: &Truth,
        commands: &Commands,
        step_s: f64,
        loads: &mut Loads,
        events: &mut Events,
    ) {
        for (unit, &throttle) in self.units.iter_mut().zip(&commands.throttles) {
            if throttle.is_nan() || throttle <= 0.0 {
                unit.scale = None;
                continue;
            }
            let draw = || (1.0 + unit.noise.normal() * self.thrust_error).max(0.0);
            let mut share = throttle.min(1.0) * *unit.scale.get_or_insert_with(draw);
            for fault in unit
                .faults
                .iter()
                .filter(|fault| fault.is_active(truth.t_s))
            {
                share *= match fault.kind {
                    FaultKind::PartialLoss => fault.magnitude.unwrap_or(0.5),
                    _ => 0.0,
                };
            }
            let full_kg = unit.actual.thrust_n * step_s / unit.actual.exhaust_speed_m_s;
            if share * full_kg > self.propellant_kg {
                share = self.propellant_kg / full_kg;
                if !std::mem::replace(&mut self.dry, true) {
                    events.push(Event::new(EventKind::BurnSkipped, "the tank is empty"));
                }
            }
            loads.thrust_body_n += unit.actual.force_body_n() * share;
            loads.control_torque_body_nm += unit.actual.torque_body_nm() * share;
            loads.propellant_kg += share * full_kg;
            self.propellant_kg = (self.propellant_kg - share * full_kg).max(0.0);
        }
    }

    fn components(&self) -> Vec<String> {
        (0..self.units.len())
            .map(|index| Thruster::name(index).to_string())
            .collect()
    }

    fn inject(&mut self, fault: &Fault) -> Result<(), FaultError> {
        let Fault {
            component, kind, ..
        } = fault;
        if !matches!(kind, FaultKind::Dead | FaultKind::PartialLoss) {
            return Err(FaultError::Unsupported(format!(
                "{component} cannot have a {kind} fault; it can be dead, or have a partial-loss"
            )));
        }
        if let Some(share) = fault.magnitude.filter(|share| !(0.0..=1.0).contains(share)) {
            return Err(FaultError::Unsupported(format!(
                "the magnitude of a {kind} fault on {component} is {share}; it must be from 0 to 1"
            )));
        }
        if let Some(index) = self.components().iter().position(|name| name == component) {
            self.units[index].faults.push(fault.clone());
        }
        Ok(())
    }
}
