//! The three-body integrator.

use halokeep::astro::cr3bp::{
    CanonicalTime, Cr3bp, FlowError, LibrationPoint, Primary, SynodicState,
};
use halokeep::astro::{Gravity, Reference};
use halokeep::orbits::PeriodicReference;
use halokeep_tests::{differences, table};
use nalgebra::{Matrix6, Vector3, Vector6};

use crate::{assert_near, nrho, numbers};

const SYSTEM: Cr3bp = Cr3bp::earth_moon();
const ANYWHERE: [f64; 6] = [1.05, 0.03, -0.11, 0.04, -0.2, 0.07];

#[test]
fn a_period_agrees_with_heyoka_in_quadruple_precision() {
    for row in table("flow.csv") {
        let [x, z, vy, duration] = numbers(&row, ["x0", "z0", "vy0", "duration"]);
        let start = SynodicState::from([x, 0.0, z, 0.0, vy, 0.0]);
        let (end, stm) = SYSTEM
            .propagate_with_stm(&start, CanonicalTime(duration))
            .unwrap();
        let true_end = Vector6::from(numbers(&row, ["x", "y", "z", "vx", "vy", "vz"]));
        let true_stm = Matrix6::from_fn(|i, j| numbers(&row, [&format!("phi{i}{j}")])[0]);
        assert_near((end.0 - true_end).norm(), 0.0, 5e-13);
        assert_near((stm - true_stm).norm() / true_stm.norm(), 0.0, 1e-11);
    }
}

#[test]
fn the_jacobi_constant_is_kept_and_time_runs_backward() {
    let start = SynodicState::from(ANYWHERE);
    let end = SYSTEM.propagate(&start, CanonicalTime(3.0)).unwrap();
    assert_near(
        SYSTEM.jacobi_constant(&end),
        SYSTEM.jacobi_constant(&start),
        1e-13,
    );
    let back = SYSTEM.propagate(&end, CanonicalTime(-3.0)).unwrap();
    assert_near((back.0 - start.0).norm(), 0.0, 1e-11);
}

#[test]
fn the_jacobian_matches_finite_differences() {
    let start = SynodicState::from(ANYWHERE);
    let numerical = differences(
        |step| SYSTEM.derivative(&SynodicState(start.0 + step)),
        &Vector6::repeat(1e-6),
    );
    assert_near(
        (numerical - SYSTEM.derivative_jacobian(&start)).norm(),
        0.0,
        1e-8,
    );
}

#[test]
fn libration_points_match_jpl() {
    // As JPL's periodic orbits API lists them.
    let points = [
        (LibrationPoint::L1, 0.836915125772357),
        (LibrationPoint::L2, 1.15568216544488),
        (LibrationPoint::L3, -1.00506264581028),
        (LibrationPoint::L4, 0.487849414390376),
    ];
    for (point, x) in points {
        assert_near(SYSTEM.libration_point(point).x, x, 1e-14);
    }
}

#[test]
fn a_fall_ends_on_the_surface_or_at_a_point_mass() {
    let above_moon = SynodicState::from([1.0 - SYSTEM.mu(), 0.0, 0.02, 0.0, 0.0, 0.0]);
    let Err(FlowError::Collision { body, state, .. }) =
        SYSTEM.propagate(&above_moon, CanonicalTime(9.0))
    else {
        panic!("it missed the Moon");
    };
    assert_eq!(body, Primary::Smaller);
    assert_near(
        SYSTEM.distance(&state, body) * SYSTEM.length_km(),
        1737.4,
        1e-6,
    );

    let near_centre = SynodicState::from([1.0 - SYSTEM.mu(), 0.0, 1e-4, 0.0, 0.0, 0.0]);
    let fall = SYSTEM
        .point_masses()
        .propagate(&near_centre, CanonicalTime(9.0));
    assert!(matches!(fall, Err(FlowError::Collision { .. })), "{fall:?}");
}

#[test]
fn a_graze_of_one_metre_is_a_collision() {
    let orbit = nrho();
    let perilune_km = orbit.properties().unwrap().perilune_km;
    for (extra_km, strikes) in [(1e-3, true), (-1e-3, false)] {
        let system = SYSTEM
            .with_radius_km(Primary::Smaller, perilune_km + extra_km)
            .unwrap();
        assert_eq!(
            system.propagate(&orbit.state, orbit.period).is_err(),
            strikes
        );
    }
}

#[test]
fn numbers_that_are_not_finite_are_errors() {
    for bad in [f64::NAN, f64::INFINITY] {
        let state = SynodicState::from([1.1, 0.0, 0.0, bad, 0.0, 0.0]);
        assert_eq!(
            SYSTEM.propagate(&state, CanonicalTime(1.0)),
            Err(FlowError::NotFinite)
        );
        assert_eq!(
            SYSTEM.propagate(&ANYWHERE.into(), CanonicalTime(bad)),
            Err(FlowError::NotFinite)
        );
    }
}

#[test]
fn the_periodic_reference_solves_the_equations_in_km() {
    // `thrust` takes the general-purpose integrator, which shares no code with the Taylor series.
    let reference = PeriodicReference::new(&nrho()).unwrap();
    let [from_s, to_s] = [40.3, 41.2].map(|phase| reference.time_at_phase_s(phase));
    let end = SYSTEM
        .thrust(from_s, &reference.state_at(from_s), to_s, &Vector3::zeros())
        .unwrap();
    assert_near(
        (end.position_km - reference.state_at(to_s).position_km).norm(),
        0.0,
        1e-5,
    );
}
