//! Impacts and failed parts on the CubeSat that keeps station on the NRHO.

use halokeep::bus::EventKind;
use halokeep::study::{Record, RunSeed};
use halokeep_tests::{fly, greatest_after, study};

use crate::{count, fault, figure};

/// Two hours with one burn.
const BRIEF: [&str; 3] = [
    "controller.burns.first_phase=0.005",
    "duration.revolutions=0.012",
    "initial.velocity_error_m_s=[0.05, 0, 0]",
];

fn fly_briefly(changes: &[&str]) -> Record {
    fly("cubesat", &[&BRIEF, changes].concat())
}

/// It changes the velocity by 20 mm/s, and the rate by 2°/s.
fn impact(t_s: f64) -> String {
    format!(
        "impacts.list=[{{t_s={t_s}, linear_ns=[0.3, 0.4, 0], angular_nms=[0.004, -0.003, 0.008]}}]"
    )
}

fn burn_times_s(record: &Record) -> Vec<f64> {
    let burns = record
        .events
        .iter()
        .filter(|event| event.kind == EventKind::Burn);
    burns.map(|event| event.t_s).collect()
}

fn assert_blamed_on_no_part(record: &Record) {
    let kinds = [
        EventKind::ImpactDetection,
        EventKind::Detection,
        EventKind::Isolation,
    ];
    assert_eq!(
        kinds.map(|kind| count(record, kind)),
        [1, 0, 0],
        "{:?}",
        record.events
    );
}

#[test]
fn an_impact_is_noticed_the_attitude_recovers_and_the_orbit_filter_widens() {
    let record = fly_briefly(&[&impact(500.3), "duration.revolutions=0.003"]);
    assert_blamed_on_no_part(&record);
    assert!(figure(&record, "/impacts/detection_s") < 5.0);
    let recovery_s = record.summary.recovery_s.unwrap();
    assert!((10.0..100.0).contains(&recovery_s));
    assert!(greatest_after(&record, "attitude_error_deg", 500.0) > 3.0);
    assert!(greatest_after(&record, "attitude_error_deg", 501.0 + recovery_s) < 0.6);
    let bound_m_s = record.column("velocity_knowledge_3sigma_y_m_s").unwrap();
    assert!(
        bound_m_s[400] < 0.01 && bound_m_s[600] > 0.05,
        "{}",
        bound_m_s[600]
    );
    assert!(figure(&record, "/velocity_within_3sigma") > 0.99);
}

#[test]
fn the_next_burn_is_planned_from_the_fixes_after_an_impact() {
    // A fix each ten minutes. Under the old covariance they would be rejected or barely heeded.
    let fixes = "sensors.ground.0.period_s=600";
    let (quiet, struck) = (fly_briefly(&[fixes]), fly_briefly(&[fixes, &impact(500.3)]));
    assert_eq!(count(&struck, EventKind::Rejection), 0);
    assert!(greatest_after(&struck, "velocity_knowledge_m_s", 1300.0) < 0.008);
    let spent_m_s = [&quiet, &struck].map(|record| record.summary.delta_v_m_s.unwrap());
    assert!((spent_m_s[0] - spent_m_s[1]).abs() > 0.003, "{spent_m_s:?}");
}

#[test]
fn an_impact_in_a_turn_or_a_burn_postpones_the_rest_of_the_burn() {
    let quiet = fly_briefly(&[]);
    let (burn_s, wanted_m_s) = (burn_times_s(&quiet)[0], quiet.summary.delta_v_m_s.unwrap());
    for struck_s in [burn_s - 100.5, burn_s + 1.5] {
        let record = fly_briefly(&[&impact(struck_s)]);
        assert_blamed_on_no_part(&record);
        let recovered_s = struck_s + record.summary.recovery_s.unwrap();
        assert!(*burn_times_s(&record).last().unwrap() > recovered_s);
        assert!((record.summary.delta_v_m_s.unwrap() - wanted_m_s).abs() < 0.025);
    }
}

#[test]
fn no_fault_of_a_wheel_or_a_gyro_is_taken_for_an_impact() {
    for part in ["wheel-2", "gyro-1"] {
        for kind in [
            "dead",
            "stuck",
            "bias",
            "drift",
            "erratic",
            "spike",
            "data-loss",
        ] {
            let record = fly_briefly(&[&fault(part, kind, 2700.0)]);
            assert_eq!(
                record.summary.faults[0].isolated_as.as_deref(),
                Some(part),
                "{kind}"
            );
            assert_eq!(
                count(&record, EventKind::ImpactDetection),
                0,
                "{part} {kind}"
            );
        }
    }
}

#[test]
fn full_wheels_and_a_biased_gyro_do_not_look_like_impacts() {
    let changes = [
        "duration.revolutions=0.02",
        "wheels.initial_speeds_rpm=[4200, 2200, 4200, 2200]",
        "sensors.gyros.0.bias_deg_s=0.06",
    ];
    let study = study("cubesat", &changes);
    for run in 0..8 {
        let record = study.run(RunSeed { seed: 1, run }).unwrap();
        assert_eq!(count(&record, EventKind::ImpactDetection), 0, "run {run}");
    }
}
