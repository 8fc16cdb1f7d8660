//! The attitude loop in closed loop: modes, momentum, failed wheels and impacts.

use halokeep::bus::EventKind;
use halokeep::study::scenario::Override;
use halokeep::study::{Record, Scenario, Study};
use halokeep_tests::greatest_after;
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::count;

const VEHICLE: &str = r#"
solar_orbit.distance_au = 1
duration.seconds = 400
simulation.rate_hz = 5
reference.attitude = "inertial"
vehicle = { mass_kg = 25, inertia_kg_m2 = [0.35, 0.3, 0.22] }
navigation = { kind = "gaussian", rate_3sigma_deg_s = 0.01, attitude_3sigma_deg = 0.01 }
attitude_control = { bandwidth_rad_s = 0.1, max_rate_deg_s = 1 }
wheels = { layout = "pyramid", max_torque_nm = 7e-3, max_momentum_nms = 0.1, scale_error = 0.005, bias_speed_rpm = 1000, coast_time_s = 300 }
"#;
const SLEW: &str = "initial.attitude_error_deg=[60, -40, 30]";
const TUMBLE: &str = "initial.rate_error_deg_s=[3, -2, 4]";

fn prepare(changes: &[&str]) -> Result<Study, String> {
    let changes: Vec<Override> = changes
        .iter()
        .map(|change| change.parse().unwrap())
        .collect();
    let scenario = Scenario::parse(VEHICLE)
        .unwrap()
        .with(&changes)
        .map_err(|error| error.to_string())?;
    Study::prepare(scenario).map_err(|error| error.to_string())
}

fn fly(changes: &[&str]) -> Record {
    let study = prepare(changes).unwrap();
    study.run(study.seed()).unwrap()
}

fn at(record: &Record, row: usize, column: &str) -> f64 {
    record.rows[row][record
        .columns
        .iter()
        .position(|name| name == column)
        .unwrap()]
}

fn motion(record: &Record, row: usize) -> (UnitQuaternion<f64>, Vector3<f64>) {
    let [w, x, y, z] = ["qw", "qx", "qy", "qz"].map(|name| at(record, row, name));
    let rate = ["rate_x_rad_s", "rate_y_rad_s", "rate_z_rad_s"].map(|name| at(record, row, name));
    (
        UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z)),
        rate.into(),
    )
}

fn last_motion(record: &Record) -> (UnitQuaternion<f64>, Vector3<f64>) {
    motion(record, record.rows.len() - 1)
}

fn final_error_deg(record: &Record) -> f64 {
    record.summary.attitude_error_deg.unwrap().last
}

#[test]
fn wheels_conserve_the_total_momentum_through_a_slew_and_a_failure() {
    let axes = [
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.6, 0.48, 0.64],
    ];
    let fault = r#"faults=[{component="wheel-2", kind="dead", start_s=3.03}]"#;
    let record = fly(&[SLEW, TUMBLE, fault, &format!("wheels.axes={axes:?}")]);
    let total = |row| {
        let (attitude, rate) = motion(&record, row);
        let wheel = |index: usize| {
            Vector3::from(axes[index]) * at(&record, row, &format!("wheel_{}_rpm", index + 1)) * 0.1
                / 6000.0
        };
        attitude
            * (rate.component_mul(&Vector3::new(0.35, 0.3, 0.22))
                + (0..4).map(wheel).sum::<Vector3<f64>>())
    };
    let drift = (0..record.rows.len())
        .map(|row| (total(row) - total(0)).norm())
        .fold(0.0, f64::max);
    assert!(drift < 1e-7 * total(0).norm(), "{drift} N·m·s");
    assert!(final_error_deg(&record) < 0.02);
}

#[test]
fn each_mode_reaches_its_goal() {
    let fly_in = |mode: &str| {
        fly(&[
            SLEW,
            TUMBLE,
            "attitude_control.array_normal=[0, 0, 2]",
            &format!("attitude_control.mode={mode}"),
        ])
    };
    let (attitude, _) = last_motion(&fly_in("sun-pointing"));
    assert!((attitude * Vector3::z()).angle(&Vector3::x()) < 1e-3);
    let (_, rate) = last_motion(&fly_in("spin"));
    assert!((rate - Vector3::z() * 2.0_f64.to_radians()).norm() < 1e-4);
    assert!(last_motion(&fly_in("detumble-wheels")).1.norm() < 1e-4);
    let idle = fly_in("stand-by");
    assert!(greatest_after(&idle, "torque_nm", 0.0) < 1e-7 && last_motion(&idle).1.norm() > 0.08);
}

#[test]
fn every_kind_of_wheel_fault_is_isolated_and_flown_around() {
    for kind in [
        "dead",
        "partial-loss",
        "stuck",
        "bias",
        "drift",
        "erratic",
        "spike",
        "data-loss",
    ] {
        let fault = format!(r#"faults=[{{component="wheel-4", kind="{kind}", start_s=2}}]"#);
        let record = fly(&[SLEW, &fault]);
        assert_eq!(
            record.summary.faults[0].isolated_as.as_deref(),
            Some("wheel-4"),
            "{kind}"
        );
        assert_eq!(
            (
                record.summary.false_alarms,
                count(&record, EventKind::Isolation)
            ),
            (Some(0), 1),
            "{kind}"
        );
        assert!(final_error_deg(&record) < 0.02, "{kind}");
    }
}

#[test]
fn the_bodys_motion_alone_names_any_wheel_of_a_pyramid() {
    for (wheel, kind) in [
        (1, "dead"),
        (2, "dead"),
        (3, "dead"),
        (4, "dead"),
        (2, "partial-loss"),
    ] {
        let fault = format!(r#"faults=[{{component="wheel-{wheel}", kind="{kind}", start_s=1}}]"#);
        let summary = fly(&[
            "initial.attitude_error_deg=[60, -10, 20]",
            "fdi.tachometers=false",
            "wheels.coast_time_s=1e9",
            &fault,
        ])
        .summary;
        assert_eq!(
            (summary.faults[0].isolated_as.clone(), summary.false_alarms),
            (Some(format!("wheel-{wheel}")), Some(0)),
            "{kind}"
        );
    }
}

#[test]
fn a_wheel_that_is_silent_for_a_moment_is_kept() {
    let fault = r#"faults=[{component="wheel-4", kind="data-loss", start_s=2, end_s=4}]"#;
    let record = fly(&[SLEW, fault]);
    let kinds = [EventKind::Detection, EventKind::Isolation];
    assert_eq!(kinds.map(|kind| count(&record, kind)), [1, 0]);
}

#[test]
fn with_fdi_off_nothing_is_noticed() {
    let record = fly(&[
        SLEW,
        "fdi.enabled=false",
        r#"faults=[{component="wheel-1", kind="dead", start_s=2}]"#,
    ]);
    assert_eq!(
        (record.summary.faults[0].detected_s, record.events.len()),
        (None, 1)
    );
}

#[test]
fn thrusters_stand_in_for_a_lost_axis() {
    let fault = r#"faults=[{component="wheel-y", kind="dead", start_s=2}]"#;
    let record = fly(&[
        SLEW,
        fault,
        "wheels.layout=three-axes",
        "attitude_thrusters.max_torque_nm=0.01",
    ]);
    assert!(final_error_deg(&record) < 0.02);
}

#[test]
fn dumping_costs_the_propellant_that_the_momentum_calls_for() {
    let record = fly(&[
        "wheels.initial_speeds_rpm=[5000, 3000, 5000, 3000]",
        "attitude_thrusters.torque_error=0",
    ]);
    let dumped = &record.summary.figures["desaturations"];
    // From 2/3 full to under 5 %, all about z, on a 0.1 m arm at 200 s.
    let propellant_kg =
        |fill: f64| (2.0 / 3.0 - fill) * 0.4 / 3.0_f64.sqrt() / 0.1 / (200.0 * 9.806_65);
    assert!(
        (propellant_kg(0.05)..propellant_kg(0.04)).contains(&record.summary.propellant_kg.unwrap())
    );
    assert_eq!(
        (dumped["count"].as_u64(), record.summary.false_alarms),
        (Some(1), Some(0))
    );
    // 5 % of 1.4 N·s on 25 kg is 2.9 mm/s per axis.
    assert!((3e-4..1.5e-2).contains(&dumped["delta_v_m_s"].as_f64().unwrap()));
    assert!(record.summary.attitude_error_deg.unwrap().max < 0.5);
}

#[test]
fn solar_pressure_is_the_solar_constant_over_the_speed_of_light() {
    let sail = "solar_pressure={area_m2=2, reflectivity=1.5, centre_m=[0, 0.1, 0]}";
    let record = fly(&[sail, "solar_orbit.distance_au=2", "duration.seconds=1"]);
    let force_n = 4.5398e-6 * 3.0 / 4.0;
    assert!((at(&record, 0, "disturbance_force_x_n") + force_n).abs() < 1e-10);
    assert!((at(&record, 0, "disturbance_torque_z_nm") - 0.1 * force_n).abs() < 1e-11);
}

#[test]
fn an_impact_is_noticed_and_blamed_on_no_part() {
    for change in [
        "impacts.pulse_s=0",
        "impacts.pulse_s=0.15",
        "fdi.tachometers=false",
    ] {
        let record = fly(&[
            "impacts.list=[{t_s=100.1, linear_ns=[0.05, 0, 0], angular_nms=[0, 4e-3, -3e-3]}]",
            change,
        ]);
        let counts = [
            EventKind::ImpactDetection,
            EventKind::Detection,
            EventKind::Isolation,
        ]
        .map(|kind| count(&record, kind));
        assert_eq!(counts, [1, 0, 0], "{change}");
        assert!(record.summary.recovery_s.unwrap() < 80.0 && final_error_deg(&record) < 0.02);
        // All of the impact's momentum ends in the wheels: 4 wheels × sin 35.26° × h about z.
        let mean_rpm = (1..=4)
            .map(|wheel| {
                at(
                    &record,
                    record.rows.len() - 1,
                    &format!("wheel_{wheel}_rpm"),
                )
            })
            .sum::<f64>()
            / 4.0;
        assert!(
            (mean_rpm * 0.1 / 6000.0 * 4.0 / 3.0_f64.sqrt() + 3e-3).abs() < 3e-5,
            "{mean_rpm}"
        );
    }
}

#[test]
fn mistakes_name_their_key() {
    for (change, words) in [
        (
            "attitude_control.bandwidth_rad_s=10",
            "too fast for a loop at 5 Hz",
        ),
        ("wheels.axes=[[0, 0, 0]]", "wheels.axes"),
        ("wheels.initial_speeds_rpm=[1, 2]", "2 speeds for 4 wheels"),
        ("wheels.max_torque_nm=nan", "wheels.max_torque_nm"),
        ("magnetorquers.max_dipole_a_m2=1", "[earth_orbit]"),
        ("manoeuvre.turns=2", "[earth_orbit]"),
        ("drag_free.law=paper", "remove [attitude_control]"),
        (
            "fdi={tachometers=false, gain_rad_s2=1e-4, disturbance_nm=1e-4}",
            "out of reach",
        ),
        (
            r#"faults=[{component="wheel-x", kind="dead", start_s=1}]"#,
            "wheel-1, wheel-2",
        ),
        (
            r#"faults=[{component="wheel-1", kind="partial-loss", start_s=1, magnitude=60}]"#,
            "from 0 to 1",
        ),
    ] {
        let error = prepare(&[change]).unwrap_err();
        assert!(error.contains(words), "{change}: {error}");
    }
}
