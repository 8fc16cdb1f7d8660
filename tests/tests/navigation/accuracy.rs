//! The figures of Colagrossi and Lavagna's sections 4, 5, 7 and 8.

use halokeep_tests::{fly, study};

use crate::{assert_consistent, between, ensemble, faults, figure, greatest, time_of};

#[test]
fn nominal_attitude_and_position_are_within_the_papers_figures() {
    let record = fly("leo-nominal", &["duration.seconds=10000"]);
    assert_eq!(record.summary.false_alarms, Some(0));
    assert!(figure(&record, "attitude_knowledge_deg.max") < 5.0);
    assert!(figure(&record, "eclipse_knowledge_deg.max") < 3.0);
    assert!(figure(&record, "position_knowledge_m.rms") < 5.0);
    let dark = between(&record, "eclipse", 0.0, 5_000.0)
        .into_iter()
        .filter(|row| row.1 > 0.5);
    let times_s: Vec<_> = dark.map(|row| row.0).collect();
    assert!(((times_s[times_s.len() - 1] - times_s[0]) / 60.0 - 35.0).abs() < 1.0);
}

#[test]
fn outages_cost_less_than_in_the_paper_and_time_is_kept_through_them() {
    let record = fly("leo-outage", &[]);
    for (end_s, paper_m) in [(800.0, 100.0), (2_100.0, 300.0), (3_900.0, 600.0)] {
        let worst = |column, from_s, to_s| greatest(&record, column, end_s + from_s, end_s + to_s);
        assert!(worst("position_knowledge_m", -300.0, 60.0) < paper_m);
        assert!(worst("position_knowledge_m", 200.0, 500.0) < 12.0);
        // Left alone, the clock would be out by half a second, and by 18 ms more in 15 min.
        assert!(worst("clock_error_s", -300.0, 0.0) < 1e-3);
    }
    assert!(
        figure(&record, "position_knowledge_m.max") > 12.0
            && record.summary.false_alarms == Some(0)
    );
}

#[test]
fn the_fault_sequence_ends_within_the_papers_error() {
    let record = fly("leo-faults", &[]);
    for fault in &record.summary.faults {
        assert_eq!(fault.isolated_as.as_ref(), Some(&fault.component));
    }
    assert_eq!(
        (record.summary.faults.len(), record.summary.false_alarms),
        (8, Some(0))
    );
    assert_eq!(time_of(&record, "safe mode"), None);
    assert!(greatest(&record, "attitude_knowledge_deg", 18_000.0, 23_000.0) < 10.0);
}

#[test]
fn a_spare_with_a_large_bias_is_calibrated_within_15_min() {
    let spare_from = |switch_s: f64| {
        let duration = format!("duration.seconds={}", switch_s + 1_000.0);
        fly(
            "leo-nominal",
            &[&duration, &faults(&["magnetometer-1"], "dead", switch_s)],
        )
    };
    let from_nothing = spare_from(0.0);
    assert!(greatest(&from_nothing, "magnetometer_bias_error_nt", 0.0, 10.0) > 5_000.0);
    assert!(greatest(&from_nothing, "magnetometer_bias_error_nt", 900.0, 1_000.0) < 1_000.0);
    assert!(greatest(&from_nothing, "attitude_knowledge_deg", 900.0, 1_000.0) < 5.0);
    // With the attitude known, that bias of 20° leaves no transient.
    assert!(
        greatest(
            &spare_from(1_000.0),
            "attitude_knowledge_deg",
            1_000.0,
            2_000.0
        ) < 5.0
    );
}

#[test]
fn element_sets_stand_in_for_gnss() {
    let record = fly(
        "leo-nominal",
        &[
            "duration.seconds=1500",
            "sensors.gnss=[]",
            "sensors.tle_uploads={first_s=100}",
        ],
    );
    assert_eq!(time_of(&record, "uploaded element set"), Some(100.0));
    // The set's own error is 1 km per axis. Taking TEME for J2000 would add 40.
    assert!(figure(&record, "position_knowledge_m.max") < 5_000.0);
    assert!(figure(&record, "attitude_knowledge_deg.final") < 2.0);
}

#[test]
fn covariances_match_the_errors_over_many_seeds() {
    for estimator in ["aods.estimator=complementary", "aods.estimator=mekf"] {
        // Through the first eclipse, and at half the rate to save time.
        let changes = [
            estimator,
            "duration.seconds=4500",
            "simulation.rate_hz=5",
            "simulation.record_interval_s=500",
        ];
        let records = ensemble(&study("leo-nominal", &changes), 16);
        for quantity in ["attitude", "position", "velocity"] {
            assert_consistent(&records, quantity);
        }
        assert!(
            records
                .iter()
                .all(|record| record.summary.false_alarms == Some(0))
        );
    }
}
