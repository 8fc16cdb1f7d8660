//! Each row of Colagrossi and Lavagna's Table 1, judged by what the vehicle then does.

use halokeep::astro::earth::sun_position_km;
use halokeep::study::Record;
use halokeep_tests::fly;
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::{faults, greatest, time_of};

const GYROS: &[&str] = &["gyro-1", "gyro-2"];
const MAGNETOMETERS: &[&str] = &["magnetometer-1", "magnetometer-2"];
const FINE: &[&str] = &["sun-sensor-1", "sun-sensor-2", "sun-sensor-3"];
const COARSE: &[&str] = &["coarse-sun-sensor-1"];
/// Without an attitude, the albedo of about 0.25 cannot be taken out of the currents.
const UNCORRECTED_ALBEDO_DEG: f64 = 15.0;
const SUN_POINTING: &str = "attitude_control.mode=sun-pointing";
const DETUMBLING: &str = "attitude_control.mode=detumble-magnetic";
const TUMBLE: &str = "initial.rate_error_deg_s=[2, -1, 2]";

/// Flies with some parts dead from 200 s on, and checks the modes that it ends in.
fn row(dead: &[&[&str]], changes: &[&str], determination: &str, safe: bool) -> Record {
    let dead = faults(&dead.concat(), "dead", 200.0);
    let record = fly(
        "leo-nominal",
        &[&["duration.seconds=1300", &dead], changes].concat(),
    );
    let figures = &record.summary.figures;
    assert!(
        figures["final_determination"] == determination && figures["final_safe_mode"] == safe,
        "{figures:?}"
    );
    assert_eq!(record.summary.false_alarms, Some(0));
    record
}

fn last<const N: usize>(record: &Record, columns: [&str; N]) -> [f64; N] {
    columns.map(|column| record.column(column).unwrap().pop().unwrap())
}

fn last_rate_deg_s(record: &Record) -> Vector3<f64> {
    last(record, ["rate_x_rad_s", "rate_y_rad_s", "rate_z_rad_s"])
        .map(f64::to_degrees)
        .into()
}

/// The true angle between the arrays' normal and the Sun.
fn last_sun_angle_deg(record: &Record) -> f64 {
    let [w, x, y, z] = last(record, ["qw", "qx", "qy", "qz"]);
    let normal = UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z)) * -Vector3::x();
    normal
        .angle(&sun_position_km("2026-03-20T12:00:00".parse().unwrap()))
        .to_degrees()
}

#[test]
fn earth_pointing_without_gyro_1_switches_to_gyro_2() {
    let record = row(&[&["gyro-1"]], &[], "FADS", false);
    assert_eq!(time_of(&record, "gyro-2: now in use"), Some(200.0));
    assert!(greatest(&record, "attitude_error_deg", 400.0, 1_300.0) < 5.0);
}

#[test]
fn earth_pointing_without_gyros_takes_its_rates_from_the_directions() {
    let record = row(&[GYROS], &[], "FADS", false);
    assert!(greatest(&record, "attitude_error_deg", 1_100.0, 1_300.0) < 5.0);
    assert!((last_rate_deg_s(&record).norm() - 360.0 / 5_740.0).abs() < 0.03);
}

#[test]
fn earth_pointing_without_magnetometers_turns_to_the_sun() {
    assert!(last_sun_angle_deg(&row(&[MAGNETOMETERS], &[], "SUNE", true)) < 1.0);
}

#[test]
fn earth_pointing_without_an_orbit_turns_to_the_sun() {
    let record = row(
        &[&["gnss-1"]],
        &["aods.max_position_sigma_km=0.02"],
        "SUNE",
        true,
    );
    assert!(
        time_of(&record, "the orbit is not valid").is_some() && last_sun_angle_deg(&record) < 1.0
    );
}

#[test]
fn earth_pointing_without_gyros_or_magnetometers_stands_by_in_eclipse() {
    let record = row(
        &[GYROS, MAGNETOMETERS],
        &["duration.seconds=4700"],
        "SUNE",
        true,
    );
    assert!((time_of(&record, "standing by").unwrap() - 2_000.0).abs() < 30.0);
    assert!(
        greatest(&record, "torque_nm", 2_100.0, 4_000.0) < 1e-7
            && last_sun_angle_deg(&record) < 1.0
    );
}

#[test]
fn sun_pointing_without_fine_sensors_uses_the_coarse_ones() {
    let arrays_off = r#"aods.orders=[{at_s=0, kind="retire", component="solar-array-1"}]"#;
    assert!(
        last_sun_angle_deg(&row(&[FINE], &[SUN_POINTING, arrays_off], "SUNE", false))
            < UNCORRECTED_ALBEDO_DEG
    );
}

#[test]
fn sun_pointing_without_sun_sensors_uses_the_arrays() {
    assert!(
        last_sun_angle_deg(&row(&[FINE, COARSE], &[SUN_POINTING], "SUNE", false))
            < UNCORRECTED_ALBEDO_DEG
    );
}

#[test]
fn sun_pointing_without_sun_sensors_or_currents_spins_about_the_arrays() {
    let record = row(
        &[FINE, COARSE, &["solar-array-1"]],
        &[SUN_POINTING],
        "AVES",
        true,
    );
    assert!((last_rate_deg_s(&record) + Vector3::x() * 2.0).norm() < 0.1);
}

#[test]
fn detumbling_without_gyros_takes_its_rates_from_the_field() {
    let record = row(
        &[GYROS],
        &[DETUMBLING, TUMBLE, "duration.seconds=1900"],
        "AVES",
        false,
    );
    assert!(
        last_rate_deg_s(&record).norm() < 0.3
            && greatest(&record, "wheel_1_rpm", 0.0, 1_900.0) < 5.0
    );
}

#[test]
fn detumbling_without_magnetometers_uses_the_wheels() {
    let record = row(&[MAGNETOMETERS], &[DETUMBLING, TUMBLE], "AVES", false);
    assert!(
        time_of(&record, "detumbling with the wheels").is_some()
            && last_rate_deg_s(&record).norm() < 0.1
    );
}

#[test]
fn detumbling_without_either_stands_by_until_the_ground_and_the_rates_allow() {
    let (dead, order) = (
        &[GYROS, MAGNETOMETERS],
        r#"aods.orders=[{at_s=500, kind="acknowledge"}]"#,
    );
    assert!(last_rate_deg_s(&row(dead, &[DETUMBLING, TUMBLE], "none", true)).norm() > 1.0);
    row(
        dead,
        &[DETUMBLING, "initial.rate_error_deg_s=[9, 0, 0]", order],
        "none",
        true,
    );
    let record = row(dead, &[DETUMBLING, TUMBLE, order], "SUNE", true);
    assert!(
        time_of(&record, "control: Sun pointing").unwrap() >= 500.0
            && last_sun_angle_deg(&record) < 2.0
    );
}

#[test]
fn a_tumble_is_damped_before_the_nominal_mode_resumes() {
    let record = row(
        &[],
        &[
            "initial.rate_error_deg_s=[6, -4, 5]",
            "duration.seconds=1500",
        ],
        "FADS",
        false,
    );
    assert!(time_of(&record, "is tumbling").unwrap() < 10.0);
    assert!(record.summary.attitude_error_deg.unwrap().last < 5.0);
}
