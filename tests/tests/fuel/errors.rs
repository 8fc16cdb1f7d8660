//! Each error is really applied, at its stated size, and the filter knows how well it knows.

use std::sync::LazyLock;

use halokeep::plant::ImpulseKind;
use halokeep_tests::study;
use nalgebra::Vector6;

use crate::{Decision, FEW_ROWS, Flight};

const LQR: &str = "controller.kind=lqr";

static FLIGHTS: LazyLock<Vec<Flight>> = LazyLock::new(|| {
    let study = study("nrho", &[LQR, FEW_ROWS, "controller.lqr.trigger_m_s=0"]);
    (0..20).map(|run| Flight::new(&study, run)).collect()
});

fn decisions(flights: &[Flight]) -> impl Iterator<Item = &Decision> {
    let all = flights.iter().flat_map(|flight| &flight.decisions);
    all.map(|(_, decision)| decision)
}

/// The draws have zero mean and this standard deviation, to four standard errors of Gaussian draws.
#[track_caller]
fn assert_spread(draws: impl Iterator<Item = f64>, sigma: f64) {
    let draws: Vec<f64> = draws.map(|draw| draw / sigma).collect();
    let count = draws.len() as f64;
    let mean = draws.iter().sum::<f64>() / count;
    let rms = (draws.iter().map(|draw| draw * draw).sum::<f64>() / count).sqrt();
    assert!(count >= 500.0, "only {count} draws");
    assert!(mean.abs() < 4.0 / count.sqrt(), "the mean is {mean} σ");
    assert!(
        (rms - 1.0).abs() < 4.0 / (2.0 * count).sqrt(),
        "the spread is {rms} σ"
    );
}

#[test]
fn insertion_errors_are_10_km_and_1_cm_s() {
    let study = study("nrho", &["controller.kind=none", "duration.seconds=1"]);
    let error = |run| {
        let first_row = &Flight::new(&study, run).record.rows[0];
        Vector6::from_column_slice(&first_row[1..7]) - study.site().start.to_vector()
    };
    let errors: Vec<_> = (0..600).map(error).collect();
    for axis in 0..3 {
        assert_spread(errors.iter().map(|error| error[axis]), 10.0 / 3.0);
        assert_spread(errors.iter().map(|error| error[axis + 3]), 1e-5 / 3.0);
    }
}

#[test]
fn there_is_one_fix_a_revolution_of_1_5_km_and_0_8_cm_s() {
    assert!(FLIGHTS.iter().all(|flight| flight.decisions.len() == 56));
    let errors = || decisions(&FLIGHTS).map(|decision| decision.fix - decision.truth);
    for axis in 0..3 {
        assert_spread(errors().map(|error| error[axis]), 1.5 / 3.0);
        assert_spread(errors().map(|error| error[axis + 3]), 8e-6 / 3.0);
        // Were position and velocity given the same noise, this would double or vanish.
        let mixed = errors().map(|error| error[axis] / 1.5 + error[axis + 3] / 8e-6);
        assert_spread(mixed, 2_f64.sqrt() / 3.0);
    }
}

#[test]
fn each_perilune_has_a_kick_of_1_cm_s_in_any_direction() {
    let period_s = FLIGHTS[0].record.summary.duration_s / 56.0;
    let jumps = FLIGHTS.iter().flat_map(|flight| &flight.jumps.0);
    let kicks: Vec<_> = jumps
        .filter(|jump| jump.1 == ImpulseKind::Desaturation)
        .collect();
    assert_eq!(kicks.len(), 20 * 56);
    assert!(
        kicks
            .iter()
            .all(|kick| ((kick.0 / period_s).fract() - 0.5).abs() < 1e-9)
    );
    let signed = kicks.iter().map(|kick| kick.2.norm().copysign(kick.2.x));
    assert_spread(signed, 0.01 / 3.0);
    for axis in 0..3 {
        assert_spread(
            kicks.iter().map(|kick| kick.2.normalize()[axis]),
            3_f64.sqrt().recip(),
        );
    }
}

#[test]
fn burns_err_by_1_5_percent_1_42_mm_s_and_1_degree() {
    // Large kicks make large burns, in which the proportional error outweighs the fixed one.
    let rough = study(
        "nrho",
        &[
            LQR,
            FEW_ROWS,
            "errors.desaturation_3sigma_m_s=0.3",
            "controller.lqr.error_km_per_m_s=3e3",
        ],
    );
    let rough: Vec<_> = (0..10).map(|run| Flight::new(&rough, run)).collect();
    for flights in [&*FLIGHTS, &rough] {
        // A thruster cannot pull, which clips the error of a tiny burn.
        let burns = || {
            let all = flights.iter().flat_map(Flight::burns);
            all.filter(|(asked, _)| asked.norm() > 0.002)
                .map(|(asked, made)| (asked, made.unwrap()))
        };
        let lengths = burns().map(|(asked, made)| {
            (made.norm() - asked.norm()) / (0.015 * asked.norm()).hypot(0.00142)
        });
        assert_spread(lengths, 1.0 / 3.0);
        let tilts = burns().map(|(asked, made)| {
            let across = asked.cross(&nalgebra::Vector3::z()).normalize();
            made.normalize().dot(&across).to_degrees()
        });
        assert_spread(tilts, 1.0 / 3.0);
    }
}

/// The mean squared Mahalanobis length of the estimate's error, which is 6 for a consistent filter.
fn mean_chi_square(flights: &[Flight]) -> f64 {
    let each = decisions(flights).map(|decision| {
        let error = decision.estimate - decision.truth;
        error.dot(&decision.covariance.cholesky().unwrap().solve(&error))
    });
    each.sum::<f64>() / decisions(flights).count() as f64
}

#[test]
fn the_filter_is_consistent_and_better_than_its_fixes() {
    let chi_square = mean_chi_square(&FLIGHTS);
    assert!((5.4..6.6).contains(&chi_square), "{chi_square}");
    let velocity_error = |pick: fn(&Decision) -> Vector6<f64>| {
        let each =
            decisions(&FLIGHTS).map(|found| (pick(found) - found.truth).fixed_rows::<3>(3).norm());
        each.sum::<f64>()
    };
    assert!(velocity_error(|found| found.estimate) < 0.8 * velocity_error(|found| found.fix));
}

#[test]
fn the_filter_stays_consistent_through_finite_and_missed_burns() {
    let changes = [
        LQR,
        FEW_ROWS,
        "errors.missed_burn_probability=0.1",
        "controller.burns.duration_s=3600",
    ];
    let study = study("halo", &changes);
    let flights: Vec<_> = (0..12).map(|run| Flight::new(&study, run)).collect();
    let chi_square = mean_chi_square(&flights);
    assert!((5.0..7.0).contains(&chi_square), "{chi_square}");
}

#[test]
fn every_law_meets_the_same_draws() {
    let (mpc, lqr) = (Flight::of("nrho", &[FEW_ROWS]), &FLIGHTS[0]);
    let kicks = |flight: &Flight| {
        let jumps = flight.jumps.0.iter().copied();
        jumps
            .filter(|jump| jump.1 == ImpulseKind::Desaturation)
            .collect::<Vec<_>>()
    };
    assert_eq!(kicks(&mpc), kicks(lqr));
    for ((_, one), (_, other)) in mpc.decisions.iter().zip(&lqr.decisions) {
        assert!(((one.fix - one.truth) - (other.fix - other.truth)).norm() < 1e-9);
    }
    assert_ne!(mpc.delta_v_m_s(), lqr.delta_v_m_s());
}
