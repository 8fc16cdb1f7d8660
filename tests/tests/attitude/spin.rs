//! Carrara's calibration spins.

use halokeep::bus::EventKind;
use halokeep::study::{Record, RunSeed, Scenario, Study};
use halokeep_tests::{fly, study};

use crate::figure;

const NAME: &str = "magnetometer-spin";

fn steps(record: &Record) -> Vec<(f64, &str)> {
    let modes = record
        .events
        .iter()
        .filter(|event| event.kind == EventKind::Mode);
    modes
        .filter_map(|event| Some((event.t_s, event.detail.strip_prefix("spin: ")?)))
        .collect()
}

#[test]
fn all_six_spins_meet_the_papers_requirements_and_calibrate_the_magnetometer() {
    let study = study(NAME, &[]);
    for run in 0..3 {
        let record = study.run(RunSeed { seed: 2, run }).unwrap();
        assert_eq!(figure(&record, "/manoeuvre/completed"), 6.0);
        for (index, paper_s) in [180.0, 180.0, 380.0, 180.0, 180.0, 380.0]
            .into_iter()
            .enumerate()
        {
            let spin = |key: &str| figure(&record, &format!("/manoeuvre/spins/{index}/{key}"));
            let sign = if index < 3 { 1.0 } else { -1.0 };
            assert_eq!(spin(&format!("axis/{}", index % 3)), sign);
            assert!(spin("least_rate_deg_s") >= 12.0 && spin("turns") >= 2.0);
            assert!(spin("duration_s") <= paper_s && spin("final_pointing_deg") < 1.0);
            assert!((0.01..6.0).contains(&spin("wander_deg")));
        }
        assert!(figure(&record, "/wheels/max_speed_rpm") < 4000.0);
        assert!(figure(&record, "/calibration/bias_error_three_spins_percent") < 2.0);
        assert!(figure(&record, "/calibration/rms_after_nt") < 60.0);
        assert_eq!(record.summary.false_alarms, Some(0));
    }
}

#[test]
fn the_coils_rest_from_the_first_spin_to_the_last() {
    let record = fly(
        NAME,
        &[
            r#"manoeuvre.axes=["x", "y"]"#,
            "simulation.record_interval_s=0.2",
        ],
    );
    let rows = record
        .column("t_s")
        .unwrap()
        .into_iter()
        .zip(record.column("dipole_x_a_m2").unwrap());
    let driven_s: Vec<_> = rows
        .filter(|(_, dipole)| *dipole != 0.0)
        .map(|(t_s, _)| t_s)
        .collect();
    assert!(driven_s.len() > 100, "they dump momentum beforehand");
    assert!(
        !driven_s
            .iter()
            .any(|t_s| (30.1..record.summary.duration_s - 0.1).contains(t_s))
    );
}

#[test]
fn an_abort_stops_the_spin_and_returns_to_the_nominal_attitude() {
    let record = fly(NAME, &["manoeuvre.start_s=0", "manoeuvre.abort_s=60"]);
    let after: Vec<_> = steps(&record)
        .into_iter()
        .filter(|(t_s, _)| *t_s >= 60.0)
        .map(|(_, step)| step)
        .collect();
    assert_eq!(
        after,
        ["aborted", "5 rate reduction", "6 final pointing", "done"]
    );
    assert_eq!(figure(&record, "/manoeuvre/completed"), 0.0);
    assert!(figure(&record, "/attitude_error_deg/final") < 1.0);
}

#[test]
fn no_spin_begins_while_the_sun_blinds_the_star_sensor() {
    // At the equinox the Sun is then dead ahead, and takes ten minutes to rise 35°.
    let record = fly(
        NAME,
        &[
            r#"manoeuvre.axes=[[1, 1, 1]]"#,
            "earth_orbit.true_anomaly_deg=270",
        ],
    );
    assert!(figure(&record, "/manoeuvre/spins/0/start_s") > 500.0);
    assert_eq!(figure(&record, "/manoeuvre/completed"), 1.0);
}

#[test]
fn a_spin_that_the_wheels_cannot_reach_is_given_up_after_five_minutes() {
    let record = fly(
        NAME,
        &[r#"manoeuvre.axes=["x"]"#, "wheels.max_momentum_nms=0.005"],
    );
    let at_s = |name: &str| {
        steps(&record)
            .iter()
            .find(|(_, step)| step.starts_with(name))
            .unwrap()
            .0
    };
    assert!((at_s("5") - at_s("3") - 300.0).abs() < 0.5);
    assert_eq!(
        (
            figure(&record, "/manoeuvre/completed"),
            record.summary.false_alarms
        ),
        (0.0, Some(0))
    );
}

#[test]
fn dead_bands_raise_no_alarm_when_the_bodys_motion_judges_the_wheels() {
    let record = fly(NAME, &["fdi.tachometers=false"]);
    assert_eq!(
        (
            figure(&record, "/manoeuvre/completed"),
            record.summary.false_alarms
        ),
        (6.0, Some(0))
    );
}

#[test]
fn mistakes_name_their_key() {
    for (change, words) in [
        ("manoeuvre.rate_deg_s=25", "aods.tumbling_deg_s"),
        (r#"manoeuvre.axes=["w"]"#, "\"w\" is not an axis"),
        ("manoeuvre.axes=[]", "manoeuvre.axes"),
        ("manoeuvre.turns=nan", "manoeuvre.turns"),
    ] {
        let scenario =
            Scenario::load(NAME, &[change.parse().unwrap()]).map_err(|error| error.to_string());
        let error = scenario
            .and_then(|scenario| Study::prepare(scenario).map_err(|error| error.to_string()))
            .unwrap_err();
        assert!(error.contains(words), "{change}: {error}");
    }
}
