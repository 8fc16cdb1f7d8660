//! From rounded numbers to an orbit.

use halokeep::astro::cr3bp::{CanonicalTime, Cr3bp};
use halokeep::orbits::{Branch, Correction, Guess, Hold, Method, Point, Target};
use halokeep_tests::table;

use crate::{assert_near, assert_refused, family, nrho, numbers};

fn correct(system: &Cr3bp, state: [f64; 6], period: Option<f64>, hold: Hold) -> Correction {
    let mut guess = Guess::new(state.into());
    (guess.period, guess.hold) = (period.map(CanonicalTime), hold);
    let correction = guess.correct(system).unwrap();
    assert_near(
        correction.orbit.properties().unwrap().closure_error,
        0.0,
        1e-9,
    );
    correction
}

/// Howell (1984), table 1.
#[test]
fn howells_table_is_reproduced_to_5e_6() {
    let system = Cr3bp::from_mu(0.04).unwrap();
    let (family, mut worst) = (family(system, Point::L1, Branch::North), 0.0_f64);
    for row in table("howell1984_table1.csv") {
        let wanted = numbers(&row, ["x0", "z0", "vy0", "half_period"]);
        let corrected = correct(
            &system,
            [wanted[0], 0.0, wanted[1], 0.0, wanted[2], 0.0],
            None,
            Hold::Nothing,
        );
        let continued = family
            .find(Target::AzKm(wanted[1] * system.length_km()))
            .unwrap();
        for orbit in [corrected.orbit, continued.orbit] {
            let ours = [
                orbit.state.0[0],
                orbit.state.0[2],
                orbit.state.0[4],
                0.5 * orbit.period.0,
            ];
            worst = ours
                .iter()
                .zip(wanted)
                .fold(worst, |worst, (ours, hers)| worst.max((ours - hers).abs()));
        }
    }
    println!("largest difference from Howell's table: {worst:.1e}");
    assert_near(worst, 0.0, 5e-6);
}

#[test]
fn the_period_is_neither_doubled_nor_halved() {
    let period = nrho().period.0;
    for guess in [
        None,
        Some(period),
        Some(2.0 * period),
        Some(0.5 * period),
        Some(3.0 * period),
    ] {
        let state = [1.0220, 0.0, -0.1821, 0.0, -0.1033, 0.0];
        let correction = correct(&Cr3bp::earth_moon(), state, guess, Hold::Nothing);
        assert_near(correction.orbit.period.0, period, 1e-3);
        assert_near(correction.change.0.norm(), 0.0, 1e-4);
    }
}

#[test]
fn what_is_held_does_not_move() {
    let (system, state) = (
        Cr3bp::earth_moon(),
        [1.1508, 0.0, -0.1449, 0.0, -0.2176, 0.0],
    );
    assert_eq!(
        correct(&system, state, None, Hold::X).orbit.state.0.x,
        state[0]
    );
    assert_eq!(
        correct(&system, state, None, Hold::Z).orbit.state.0.z,
        state[2]
    );
    let orbit = correct(&system, state, Some(3.2), Hold::Period).orbit;
    assert_near(orbit.period.0, 3.2, 1e-12);
    assert_near(orbit.state.0.x, 1.150800458881, 1e-11);
}

#[test]
fn a_planar_guess_gives_a_planar_orbit() {
    let state = [1.1809, 0.0, 0.0, 0.0, -0.1559, 0.0];
    let orbit = correct(&Cr3bp::earth_moon(), state, None, Hold::Nothing).orbit;
    assert_eq!(orbit.properties().unwrap().az_km, 0.0);
}

#[test]
fn arenstorfs_orbit_of_four_loops_is_recovered() {
    // The test problem of Hairer, Nørsett and Wanner, whose vy and period are known to 30 digits.
    let system = Cr3bp::from_mu(0.012277471).unwrap();
    let orbit = correct(&system, [0.994, 0.0, 0.0, 0.0, -2.0016, 0.0], None, Hold::X).orbit;
    assert_near(orbit.state.0[4], -2.001_585_106_379_082_5, 1e-10);
    assert_near(orbit.period.0, 17.065_216_560_157_964, 1e-9);
}

#[test]
fn butterfly_retrograde_and_vertical_orbits_stay_near_their_guesses() {
    let states = [
        [1.0406, 0.0, 0.1735, 0.0, -0.0770, 0.0],
        [0.8051, 0.0, 0.0, 0.0, 0.5202, 0.0],
        [1.1003, 0.0, 0.0, 0.0, -0.3217, 0.5973],
    ];
    for state in states {
        let correction = correct(&Cr3bp::earth_moon(), state, None, Hold::Nothing);
        assert_near(correction.change.0.norm(), 0.0, 1e-4);
    }
}

#[test]
fn orbits_that_their_rounded_states_leave_at_once_are_recovered() {
    // Rows of JPL's L1 Lyapunov family, to three decimals. The first state never comes back to
    // the x axis nearby, and the second falls on the Moon's centre.
    let rows = [
        (0.842, -0.037, 2.6956, Method::MultipleShooting),
        (0.418, 1.437, 7.4424, Method::SingleShooting),
    ];
    for (x, vy, period, method) in rows {
        let correction = correct(
            &Cr3bp::earth_moon(),
            [x, 0.0, 0.0, 0.0, vy, 0.0],
            None,
            Hold::Nothing,
        );
        assert_near(correction.orbit.period.0, period, 5e-3);
        assert_eq!(correction.method, method);
    }
}

#[test]
fn a_state_off_the_mirror_is_carried_to_it() {
    let orbit = nrho();
    let later = orbit
        .system
        .propagate(&orbit.state, CanonicalTime(0.2))
        .unwrap();
    let correction = correct(&orbit.system, later.into(), None, Hold::Nothing);
    assert_near(correction.shift.0, -0.2, 1e-9);
    assert_near((correction.orbit.state.0 - orbit.state.0).norm(), 0.0, 1e-9);
}

#[test]
fn a_libration_point_is_not_an_orbit() {
    let system = Cr3bp::earth_moon();
    for x in [-1.0221, -1.00506264581028, 1.15568216544488, 0.8369] {
        if let Ok(correction) = Guess::new([x, 0.0, 0.0, 0.0, 0.0, 0.0].into()).correct(&system) {
            assert!(
                correction.orbit.properties().unwrap().ay_km > 1e-3,
                "from {x}"
            );
        }
    }
}

#[test]
fn impossible_guesses_are_refused() {
    let system = Cr3bp::earth_moon();
    let states = [
        ([392_867.0, 0.0, -70_000.0, 0.0, -0.1, 0.0], "not km"),
        ([f64::NAN; 6], "six nondimensional"),
        ([1.0 - system.mu(), 0.0, 0.0, 0.0, 0.1, 0.0], "centres"),
        (
            [0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
            "no symmetric periodic orbit",
        ),
    ];
    for (state, cause) in states {
        assert_refused(Guess::new(state.into()).correct(&system), cause);
    }
}
