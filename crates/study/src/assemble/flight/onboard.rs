use std::sync::Arc;

use halokeep_astro::earth::{Eop, Geomagnetism};
use halokeep_astro::rigid_body::RigidBody;
use halokeep_astro::time::Epoch;
use halokeep_astro::tracking::{Network, Pass};
use halokeep_astro::{AttitudeReference, Cannonball, Gravity, OrbitState, Reference};
use halokeep_bus::sensors::{SensorKind, Suite, TrackingSheet};
use halokeep_bus::{Component, ExecutionErrors, PressureErrors};
use halokeep_flight::engine::EngineDesign;
use halokeep_flight::navigation::Kicks;
use halokeep_flight::pointing::ActuatorSettings;
use halokeep_mpc::KeepOut;
use nalgebra::Vector3;

use crate::scenario::{
    AodsSettings, AttitudeControlSettings, ControllerSettings, DragFreeSettings, EngineSettings,
    FdiSettings, Firing, ManoeuvreSettings, NavigationKind, ReferenceSettings,
};

/// All that the computer is given: what it believes of the vehicle and the world, and its own settings.
#[derive(Clone, Debug)]
pub(crate) struct Onboard {
    pub mass_kg: f64,
    /// The inertia, if attitude is modelled.
    pub body: Option<RigidBody>,
    pub gravity_gradient: bool,
    pub max_thrust_n: Option<f64>,
    pub max_torque_nm: Option<f64>,
    pub per_axis: bool,

    pub gravity: Arc<dyn Gravity>,
    /// The trajectory to hold, in a three-body orbit.
    pub reference: Option<Arc<dyn Reference>>,
    /// The nominal state at t = 0.
    pub start: OrbitState,
    /// The attitude to hold, and the rule that it was made from.
    pub attitude: AttitudeReference,
    pub attitude_rule: ReferenceSettings,
    pub near_earth: Option<NearEarth>,
    /// The reflectivity × area / mass whose push `gravity` leaves out.
    pub navigator_area_m2_kg: f64,
    /// The sphere whose torque fills the wheels.
    pub sunlit: Cannonball,
    /// The torque of sunlight at its greatest.
    pub solar_torque_nm: f64,

    pub sensors: Suite,
    /// The stations, if range and Doppler give the orbit.
    pub stations: Option<(Network, TrackingSheet)>,
    pub actuators: ActuatorSettings,
    pub statistics: Statistics,
    pub outlook: Outlook,

    pub rate_hz: Option<f64>,
    pub duration_s: f64,
    /// Whether the tracking MPC flies.
    pub tracking: bool,
    pub controller: ControllerSettings,
    /// The navigator, and so never `radiometric`.
    pub navigation: NavigationKind,
    pub cutoff_s: f64,
    /// Whether a Kalman filter carries `gaussian` fixes forward.
    pub filter_fixes: bool,
    pub aods: AodsSettings,
    pub attitude_control: Option<AttitudeControlSettings>,
    pub fdi: FdiSettings,
    pub manoeuvre: Option<ManoeuvreSettings>,
    pub engine: Option<EngineSettings>,
    pub drag_free: Option<DragFreeSettings>,
}

impl Onboard {
    /// The engine, if its thrusters fire together.
    pub fn layout(&self) -> Option<&EngineSettings> {
        self.engine
            .as_ref()
            .filter(|engine| engine.firing == Firing::Together)
    }

    /// The engine, if the vehicle slews to aim one thruster.
    pub fn slewing_engine(&self) -> Option<&EngineSettings> {
        self.engine
            .as_ref()
            .filter(|engine| engine.firing == Firing::Single)
    }

    pub fn engine_design(&self, engine: &EngineSettings) -> EngineDesign {
        let mut keys = engine.clone();
        // The inner loop follows a plan at any rate, so its own limit must be in the plan.
        let control = self.attitude_control.as_ref();
        if let Some(most_deg_s) = control.and_then(|control| control.max_rate_deg_s) {
            keys.max_rate_deg_s = keys.max_rate_deg_s.min(most_deg_s);
        }
        EngineDesign {
            keys,
            thrusters: engine.sheets(self.max_thrust_n),
            monitored: self.fdi.enabled,
            accelerometer_noise_m_s2: self.accelerometer_noise_m_s2(),
            keep_out: self.keep_out(engine.sun_margin_deg),
        }
    }

    /// The white noise on each sample of the specific force.
    fn accelerometer_noise_m_s2(&self) -> f64 {
        let (suite, rate_hz) = (&self.sensors, self.rate_hz.unwrap_or(1.0));
        let gyro_rad_s = suite
            .gyros
            .iter()
            .map(|gyro| gyro.noise)
            .fold(0.0, f64::max);
        // Away from the centre of mass, the correction for turning brings in the gyro's noise.
        let noises = suite.accelerometers.iter().map(|sheet| {
            sheet
                .noise
                .hypot(2.0 * gyro_rad_s * sheet.position_body_m.norm() * rate_hz)
        });
        noises.fold(0.0, f64::max)
    }

    /// Each star tracker that the Sun can blind, and its cone with a margin added.
    pub fn keep_out(&self, margin_deg: f64) -> Vec<(Component, KeepOut)> {
        let sheets = self.sensors.star_trackers.iter().enumerate();
        let cones = sheets
            .filter(|(_, sheet)| sheet.sun_exclusion_rad > 0.0)
            .map(|(index, sheet)| {
                let cone = KeepOut {
                    boresight_body: sheet.body_from_sensor * Vector3::z(),
                    angle_rad: sheet.sun_exclusion_rad + margin_deg.to_radians(),
                };
                (SensorKind::StarTracker.unit(index), cone)
            });
        cones.collect()
    }
}

/// The navigator's models in Earth orbit, which are coarser than the truth.
#[derive(Clone, Debug)]
pub(crate) struct NearEarth {
    pub gravity: Arc<dyn Gravity>,
    pub epoch: Epoch,
    pub eop: Eop,
    pub field: Geomagnetism,
}

/// The errors that filters and monitors allow for: standard deviations, and never a draw.
#[derive(Clone, Debug)]
pub(crate) struct Statistics {
    /// A `gaussian` fix, per axis.
    pub position_km: f64,
    pub velocity_m_s: f64,
    pub rate_rad_s: f64,
    pub execution: ExecutionErrors,
    /// Whether the filters weigh a command by those errors.
    pub weighs_thrust: bool,
    /// The density of the random accelerations.
    pub process_noise_m2_s3: f64,
    pub torque_nm: f64,
    pub kicks: Kicks,
    /// The sphere of one kilogram of the vehicle and the errors of its pressure, if the filters estimate those.
    pub pressure: Option<(Cannonball, PressureErrors)>,
    pub impact_pulse_s: f64,
}

/// What a law's designer is told beyond what the filters allow for: sizes again, and never a draw.
#[derive(Clone, Debug)]
pub(crate) struct Outlook {
    /// The stated offset at the start, and its standard deviation, in synodic axes.
    pub initial: [OrbitState; 2],
    pub missed_burn_probability: f64,
    /// The times of the kicks, to some revolutions past the end.
    pub kicks_s: Vec<f64>,
    /// The density of the random accelerations that are expected.
    pub process_noise_m2_s3: f64,
    /// The sphere of one kilogram of the vehicle, and the errors of its pressure.
    pub pressure: Option<(Cannonball, PressureErrors)>,
    /// The stations' passes, and the time between samples in one.
    pub passes: (Vec<Pass>, f64),
    /// The error at which the vehicle counts as lost.
    pub lost_km: f64,
}
