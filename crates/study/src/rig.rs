//! One run: the closed loop, the probes that suit it, and its flight.

use halokeep_bus::Readings;
use halokeep_flight::Computer;
use halokeep_mpc::burns::BurnLaw;
use halokeep_plant::Plant;

use crate::assemble::ClosedLoop;
use crate::assemble::flight::monitor;
use crate::record::probes::{
    ActuatorProbe, BurnProbe, DragFreeProbe, EclipseProbe, EngineProbe, Knowledge, LayoutProbe,
    ObserverProbe, PlanProbe, RadiometricProbe, RecoveryProbe, SpinProbe, TrackingProbe,
};
use crate::record::{Probe, Record, Recorder, Sink};
use crate::scenario::NavigationKind;
use crate::{RunSeed, Study, StudyError, run};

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

impl Study {
    /// Flies one run, and writes nothing.
    pub fn run(&self, seed: RunSeed) -> Result<Record, StudyError> {
        self.fly(self.rig(seed)?, &mut ())
    }

    /// Assembles the vehicle and its computer for one run. Any part can be changed before [`fly`](Self::fly).
    pub fn rig(&self, seed: RunSeed) -> Result<Rig, StudyError> {
        let ClosedLoop {
            plant,
            computer,
            readings,
        } = ClosedLoop::new(self, seed)?;
        Ok(Rig {
            plant,
            computer,
            readings,
            probes: probes(self)?,
            seed,
        })
    }

    /// Puts a burn law, usually made on [`grid`](Self::grid), in place of the rig's controller.
    ///
    /// With an `[engine]`, each burn is flown by its body-fixed thrusters. Otherwise it goes to
    /// the ideal ones. A `gaussian` fix precedes each of the law's opportunities.
    pub fn install_burn_law(&self, rig: &mut Rig, law: impl BurnLaw + 'static) {
        self.install_law(Box::new(law), rig.seed, &mut rig.plant, &mut rig.computer);
    }

    /// Flies a rig, and streams every row, jump and event to `sink`.
    pub fn fly(&self, rig: Rig, sink: &mut dyn Sink) -> Result<Record, StudyError> {
        let closed_loop = ClosedLoop {
            plant: rig.plant,
            computer: rig.computer,
            readings: rig.readings,
        };
        let recorder = Recorder::new(self, rig.seed, &closed_loop, rig.probes, sink)?;
        run::fly(self, closed_loop, recorder)
    }
}

/// In the order of their columns: the controls, and then what navigation knows.
fn probes(study: &Study) -> Result<Vec<Box<dyn Probe>>, StudyError> {
    let (scenario, onboard) = (study.scenario(), &study.onboard);
    let (control, suite) = (&scenario.control, scenario.suite());
    let mut probes: Vec<Box<dyn Probe>> = Vec::new();
    if let Some(section) = &control.drag_free {
        probes.push(Box::new(DragFreeProbe::new(section.clone())));
    }
    if control.attitude_control.is_some() {
        let actuators = ActuatorProbe::new(&onboard.actuators);
        let names = actuators.wheel_names().to_vec();
        probes.push(Box::new(actuators));
        if let Some(monitor) = monitor::settings(onboard) {
            probes.push(Box::new(ObserverProbe::new(&monitor.bank, names)));
        }
        if control.impacts.is_some() {
            probes.push(Box::new(RecoveryProbe::default()));
        }
    }
    if let Some(section) = &control.manoeuvre {
        probes.push(Box::new(SpinProbe::new(section, study)?));
    }
    if let Some(engine) = onboard.layout() {
        probes.push(Box::new(LayoutProbe::new(engine.thrusters.len())));
    } else if scenario.engine.is_some() {
        probes.push(Box::new(EngineProbe::new(&suite.star_trackers)));
    }
    if scenario.is_tracking() {
        probes.push(Box::new(TrackingProbe::new(study)));
    }
    if let Some(sensors) = &scenario.sensing.sensors
        && scenario.navigator() == NavigationKind::Aods
    {
        probes.push(Box::new(Knowledge::new(
            &suite,
            onboard.aods.settling_s,
            sensors.clock.is_some(),
        )));
    }
    if scenario.is_tracking() && control.attitude_control.is_some() {
        probes.push(Box::new(PlanProbe::new(study)));
    }
    if scenario.is_radiometric() {
        probes.push(Box::new(RadiometricProbe::default()));
    }
    if scenario.orbit.is_some() && !scenario.is_tracking() {
        probes.push(Box::new(BurnProbe::default()));
    }
    if let Some((model, reference)) =
        (study.site().three_body.as_ref()).and_then(|it| it.real.as_ref())
    {
        probes.push(Box::new(EclipseProbe::new(model, reference)));
    }
    Ok(probes)
}
