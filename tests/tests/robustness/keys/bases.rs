//! Short scenarios of every kind, and the keys that they cannot show at work.

/// Labels, keys that other commands read, and files, dates and biases, which have tests of their own.
pub const ELSEWHERE: &[&str] = &[
    "format",
    "name",
    "description",
    "seed",
    "run",
    "dispersions",
    "compare",
    "tune.parameters",
    "controller.burns.blackout_dates",
    "controller.lqr.bias_m_s",
    "controller.floquet.bias_m_s",
    "controller.x_crossing.bias_m_s",
    "controller.target_point.bias_m_s",
    "orbit.file",
    "orbit.row",
    "orbit.kernel",
    "navigation.radiometric.stations.0.name",
    "orbit.lunar_field",
    "orbit.centre",
    "orbit.frame",
    "orbit.time_system",
    "orbit.units",
    "orbit.object",
    "orbit.coasting",
    "orbit.until",
    "duration.or_until_file_ends",
    "impacts.file",
    "earth_orbit.tle",
];

/// Keys that these scenarios read, but that act only on an event which their few steps do not hold.
pub const CONTINGENT: &[(&str, &str)] = &[
    // A sensor's fault, or the safe mode that follows.
    ("aods.disturbance_deg_s2 aods.full_attitude aods.max_angular_acceleration_deg_s2 aods.max_attitude_sigma_deg
      aods.monitors aods.probation_s aods.reboot_s aods.tumbling_deg_s aods.window_samples
      attitude_control.array_normal attitude_control.spin_rate_deg_s", "layout engine leo spin"),
    ("aods.disturbance_deg_s2", "bank"),
    // The loss of a better sensor, for which these stand by.
    ("sensors.coarse_sun_sensors sensors.solar_arrays sensors.solar_arrays.0.noise sensors.solar_arrays.0.normals
      sensors.solar_arrays.0.scale_error sensors.sun_sensors sensors.sun_sensors.0.boresight
      sensors.sun_sensors.0.half_angle_deg sensors.sun_sensors.0.misalignment_deg sensors.sun_sensors.0.noise_deg
      sensors.tle_uploads sensors.tle_uploads.error_km sensors.tle_uploads.first_s sensors.tle_uploads.period_s", "layout engine leo spin"),
    // An actuator's fault, or an impact.
    ("engine.weak_share engine.unload_in_safe_mode wheels.coast_time_s fdi.confirmation_s fdi.recovered_deg", "layout engine spread blind leo spin"),
    ("fdi.recovered_deg sensors.accelerometers", "bank"),
    // The end of a recovery, or a harder impact.
    ("drag_free.calm_angle_rad drag_free.calm_offset_m drag_free.calm_rate_rad_s drag_free.dwell_s
      drag_free.star_tracker_noise_rad drag_free.trip_offset_m", "drag-free"),
    // Full wheels.
    ("attitude_thrusters.imbalance attitude_thrusters.mean_imbalance attitude_thrusters.lever_arm_m attitude_thrusters.max_torque_nm
      attitude_thrusters.specific_impulse_s attitude_thrusters.start_fill attitude_thrusters.stop_fill
      attitude_thrusters.torque_error", "engine bank"),
    // The Sun or a limb near a star tracker.
    ("engine.sun_margin_deg sensors.star_trackers.0.limb_exclusion_deg sensors.star_trackers.0.sun_exclusion_deg", "layout bank spin"),
    // A station's fault.
    ("fdi.enabled", "tracked plates"),
    // A postponed burn.
    ("engine.max_delay_s", "engine"),
    // A perilune.
    ("errors.desaturation_3sigma_m_s errors.desaturation_mean_m_s", "ephemeris tracking plates"),
// The end of an eclipse.
("solar_pressure.force", "spin"),
// None: `impacts.random` is a request to keep the times of the list and replace these.
("impacts.list.0.linear_ns impacts.list.0.angular_nms", "drag-free"),
// A plan that leaves the tube.
("controller.fuel.tube_price_m_s_km", "fuel halo engine"),
    // A collision.
    ("orbit.radius_km", "none lqr ephemeris"),
    // The end of the spins, before which the coils rest. The other mode that it allows is the same attitude.
    ("magnetorquers.axes attitude_control.mode", "spin"),
];

/// The scenarios in which the keys of `[orbit]` are tried.
pub const ORBITS: &[&str] = &["none", "lqr", "ephemeris"];

macro_rules! burning {
    ($($more:literal)?) => {
        concat!(
            "orbit = { state = [1.120129730238, 0, 0.005939670235, 0, 0.176778192342, 0], period_guess = 3.415 }
             duration.revolutions = 0.6
             initial.position_error_km = [20, 0, 0]
             simulation.record_interval_s = 2e5
            ",
            $($more)?
        )
    };
}

pub const BASES: &[(&str, &str)] = &[
    ("fuel", "base = 'nrho'
        duration.revolutions = 1.7
        simulation.record_interval_s = 2e5
        controller.solver = 'riccati'"),
    ("none", "orbit.az_km = 20000
        duration.revolutions = 0.6
        errors.insertion_3sigma_km = 10
        controller.kind = 'none'"),
("halo", burning!("controller = { objective = 'fuel', solver = 'riccati', fuel.horizon_revolutions = 0.5 }")),
    ("lqr", burning!("controller.kind = 'lqr'\nnavigation = { kind = 'gaussian', filter = false }")),
    ("floquet", burning!("controller.kind = 'floquet'\nvehicle.inertia_kg_m2 = [1, 1, 1.5]")),
    ("crossing", burning!("controller.kind = 'x-crossing'\nvehicle.max_thrust_n = 1e-4")),
    ("target", burning!("controller.kind = 'target-point'\nimpacts.list = [{ t_s = 9, linear_ns = [1, 0, 0] }]")),
    ("ephemeris", "orbit = { period = 3.4, model = 'ephemeris', area_to_mass_m2_kg = 0.01 }
        duration.days = 0.2
        vehicle = { inertia_kg_m2 = [1e3, 1e3, 1.5e3], max_thrust_n = 0.1, max_torque_nm = 0.01 }
        initial = { position_error_km = [20, 0, 0], attitude_error_deg = [9, 0, 0] }
        navigation.kind = 'gaussian'
        controller = { solver = 'riccati', tracking.horizon_steps = 4 }"),
    ("tracked", "base = 'halo'
        orbit = { model = 'ephemeris', area_to_mass_m2_kg = 0.02 }
        duration.days = 2
        disturbances.solar_pressure_size = 0.1
        errors = { desaturation_3sigma_m_s = 0.01, desaturation_interval_days = 1 }
        controller = { kind = 'lqr', lqr.trigger_m_s = 0, burns = { interval_days = 0.6, first_day = 0.3 } }
        navigation.kind = 'radiometric'
        navigation.cutoff_s = 1000
        navigation.radiometric = { pass_s = 5e4, sample_s = 5000, stations = [{ latitude_deg = 40, longitude_deg = 20 }] }"),
    ("plates", "base = 'gateway'
        without = ['solar_pressure', 'engine', 'controller', 'vehicle.max_thrust_n', 'fdi', 'sensors', 'attitude_control', 'wheels', 'attitude_thrusters']
        duration.seconds = 9000
        simulation.rate_hz = 0.01
        controller.kind = 'none'
        solar_pressure.plates = [{ area_m2 = 100, centre_m = [0, 1, 0] }]
        navigation = { kind = 'radiometric', radiometric.passes_per_week = 150, radiometric.stations = [{ itrf_m = [-2354906, -4646840, 3669242] }] }"),
    ("tracking", "base = 'halo-6dof'
        duration.seconds = 11000
        controller = { solver = 'riccati', tracking.horizon_steps = 4 }"),
    ("layout", "base = 'halo-6dof-aods'
        without = ['orbit.model', 'orbit.lunar_degree', 'orbit.planets', 'controller.max_error_km']
        duration.seconds = 400
        controller = { solver = 'riccati', tracking = { horizon_steps = 4, step_s = 150, cost = 'quadratic' } }
        sensors.ground = [{ period_s = 100 }]"),
    ("engine", "base = 'cubesat'
        duration.seconds = 900
        initial.velocity_error_m_s = [0.05, 0, 0]
        controller = { solver = 'riccati', burns.first_phase = 0.001, fuel.horizon_revolutions = 1.1 }
        aods = {}
        solar_pressure.force = true
        sensors.ground = [{ period_s = 100 }]"),
    ("spread", "base = 'cubesat'
        without = ['sensors', 'fdi', 'engine.lead_s', 'attitude_thrusters']
        duration.seconds = 30
        navigation.kind = 'truth'
        controller = { kind = 'lqr', burns.first_phase = 0.00001 }
        engine.firing = 'together'
        engine.thrusters = [
            { direction = [1, 0, 0], position_m = [0, 0.1, 0] }, { direction = [1, 0, 0], position_m = [0, -0.1, 0] },
            { direction = [-1, 0, 0], position_m = [0, 0.1, 0] }, { direction = [-1, 0, 0], position_m = [0, -0.1, 0] },
            { direction = [0, 1, 0], position_m = [0, 0, 0.1] }, { direction = [0, 1, 0], position_m = [0, 0, -0.1] },
            { direction = [0, -1, 0], position_m = [0, 0, 0.1] }, { direction = [0, -1, 0], position_m = [0, 0, -0.1] },
            { direction = [0, 0, 1], position_m = [0.1, 0, 0] }, { direction = [0, 0, 1], position_m = [-0.1, 0, 0] },
            { direction = [0, 0, -1], position_m = [0.1, 0, 0] }, { direction = [0, 0, -1], position_m = [-0.1, 0, 0] },
        ]"),
("blind", "base = 'cubesat'
        without = ['sensors', 'engine', 'fdi', 'vehicle.max_thrust_n', 'controller.burns']
        duration.seconds = 100
        navigation = { kind = 'gaussian', rate_3sigma_deg_s = 0.001 }
        initial.attitude_error_deg = [9, 0, 0]
        wheels.initial_speeds_rpm = [5000, 0, 0, 0]
        impacts.list = [{ t_s = 50 }]
        controller = { kind = 'lqr', burns.phases = [0.00001, 0.00015] }"),
    ("leo", "base = 'leo-nominal'
        duration.seconds = 20
        sensors.tle_uploads = { period_s = 5 }
        aods = { settling_s = 0, orders = [{ at_s = 15, kind = 'retire', component = 'gyro-2' }] }
        faults = [{ component = 'gyro-1', kind = 'bias', start_s = 3, magnitude = 2 }]"),
    ("bank", "base = 'sun-acquisition'
        duration.seconds = 15
        faults = [{ component = 'wheel-x', kind = 'dead', start_s = 3 }]"),
    ("spin", "base = 'magnetometer-spin'
        duration.seconds = 50
        manoeuvre = { start_s = 2, turns = 0.2 }"),
    ("drag-free", "base = 'impact-recovery'
        duration.seconds = 3
        impacts = { random = true, list = [{ t_s = 0.5 }] }"),
];
