//! The ephemeris model and its references. `benches/peers/ephemeris.py` made the two tables.

use std::sync::Arc;

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::astro::ephemeris::{Centre, Ephemeris, Kernel};
use halokeep::astro::time::Epoch;
use halokeep::astro::{Gravity, OrbitState, Reference};
use halokeep::orbits::{EphemerisReference, PeriodicOrbit, Target};
use halokeep::study::{Study, campaign::Campaign};
use halokeep_tests::{differences, study, table};
use nalgebra::{Vector3, Vector6};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{assert_near, assert_refused, halo, nrho, numbers};

const EXCERPT: &[u8] = include_bytes!("../../../crates/astro/src/ephemeris/de440-excerpt.bsp");

pub fn model(system: &Cr3bp, epoch: Epoch, span_s: f64) -> Ephemeris {
    Ephemeris::new(&Kernel::built_in().unwrap(), system, epoch, span_s).unwrap()
}

pub fn real(
    orbit: &PeriodicOrbit,
    date: &str,
    revolutions: f64,
) -> (Ephemeris, EphemerisReference) {
    let span_s = (revolutions + 0.4) * orbit.system.seconds(orbit.period);
    let model = model(&orbit.system, date.parse().unwrap(), span_s);
    let reference = EphemerisReference::like(&model, orbit).unwrap();
    (model, reference)
}

/// A study's model and reference.
pub fn held(study: &Study) -> (Ephemeris, Arc<EphemerisReference>) {
    let built = study.site().three_body.clone();
    built.unwrap().real.unwrap()
}

#[test]
fn bodies_agree_with_jplephem_to_ten_centimetres() {
    let kernel = Kernel::built_in().unwrap();
    for row in table("bodies.csv") {
        let epoch = Epoch::J2000 + numbers(&row, ["tt_s"])[0];
        let wanted_km = Vector3::from(numbers(&row, ["x_km", "y_km", "z_km"]));
        let body: Centre = row["body"].parse().unwrap();
        // The forces use polynomials fitted to the kernel, so those are checked too.
        let fitted = model(&Cr3bp::earth_moon(), epoch + -30_000.0, 86_000.0);
        let fitted_km = match body {
            Centre::SUN => fitted.sun_position_km(30_000.0),
            _ => fitted.primary(30_000.0).position_km,
        };
        for position_km in [
            kernel.state(body, Centre::MOON, epoch).unwrap().position_km,
            fitted_km,
        ] {
            assert_near((position_km - wanted_km).norm(), 0.0, 1e-4);
        }
    }
}

#[test]
fn a_revolution_agrees_with_scipy_through_eclipses() {
    for row in table("revolutions.csv") {
        let [tt_s, area_m2_kg, duration_s] = numbers(&row, ["tt_s", "area_m2_kg", "duration_s"]);
        let (system, tolerance_km) = match row["centre"].as_str() {
            "MOON" => (Cr3bp::earth_moon(), 1e-4),
            _ => (Cr3bp::sun_earth(), 1e-2),
        };
        let model = model(&system, Epoch::J2000 + tt_s, duration_s).with_solar_pressure(area_m2_kg);
        let start =
            OrbitState::from_vector(&numbers(&row, ["x0", "y0", "z0", "vx0", "vy0", "vz0"]).into());
        let end = model.coast(0.0, &start, duration_s).unwrap();
        let wanted_km = Vector3::from(numbers(&row, ["x1", "y1", "z1"]));
        assert_near((end.position_km - wanted_km).norm(), 0.0, tolerance_km);
    }
}

#[test]
fn the_gradient_and_the_transition_matrix_match_finite_differences() {
    let (model, reference) = real(&nrho(), "2030-05-05", 1.0);
    let steps = Vector6::new(0.1, 0.1, 0.1, 1e-6, 1e-6, 1e-6);
    let moved = |t_s, step| OrbitState::from_vector(&(reference.state_at(t_s).to_vector() + step));

    // At perilune J2 is a ten-thousandth of the gradient, so this tolerance sees it.
    let t_s = reference.time_at_phase_s(0.501);
    let gradient = model.acceleration_jacobian(t_s, &reference.state_at(t_s));
    let numerical = differences(
        |step| model.acceleration_km_s2(t_s, &moved(t_s, step)),
        &steps,
    );
    assert_near((numerical - gradient).norm() / gradient.norm(), 0.0, 1e-8);

    let end_s = reference.period_s();
    let stm = model
        .coast_with_stm(0.0, &reference.state_at(0.0), end_s)
        .unwrap()
        .1;
    let numerical = differences(
        |step| {
            model
                .coast(0.0, &moved(0.0, step), end_s)
                .unwrap()
                .to_vector()
        },
        &steps,
    );
    for (ours, theirs) in stm.column_iter().zip(numerical.column_iter()) {
        assert_near((ours - theirs).norm() / theirs.norm(), 0.0, 1e-5);
    }
}

#[test]
fn the_synodic_velocity_is_the_rate_of_the_synodic_position() {
    let (model, reference) = real(&nrho(), "2030-05-05", 1.0);
    let synodic = |t_s| {
        model
            .synodic_frame(t_s)
            .to_synodic(&reference.state_at(t_s))
    };
    let rate = (synodic(50_010.0).position_km - synodic(49_990.0).position_km) / 20.0;
    assert_near((rate - synodic(50_000.0).velocity_km_s).norm(), 0.0, 1e-8);
}

#[test]
fn a_year_of_the_9_2_nrho_is_continuous_and_has_gateways_radii() {
    let (model, reference) = real(&nrho(), "2026-01-01", 56.0);
    let outline = reference.outline(56);
    assert_near(outline.perilune_km[1], 3366.0, 15.0);
    assert_near(outline.apolune_km[1], 71_100.0, 50.0);
    assert!(outline.position_jump_km < 1e-3 && outline.velocity_jump_km_s < 1e-6);
    // Coasting across the joints shows any jump, whatever the reference says of itself.
    for revolution in 0..55 {
        let [from_s, to_s] =
            [0.1, 1.1].map(|phase| reference.time_at_phase_s(f64::from(revolution) + phase));
        let end = model
            .coast(from_s, &reference.state_at(from_s), to_s)
            .unwrap();
        assert_near(
            (end.position_km - reference.state_at(to_s).position_km).norm(),
            0.0,
            1e-3,
        );
    }
}

#[test]
fn wide_halos_and_the_lowest_nrhos_have_real_counterparts() {
    // The first guess of the low one passes through the Moon.
    for target in [Target::Period(3.2), Target::PeriluneKm(2000.0)] {
        let orbit = halo(target);
        let outline = real(&orbit, "2026-01-01", 6.0).1.outline(6);
        assert!(outline.position_jump_km < 1e-3);
        assert_near(
            outline.perilune_km[1] / orbit.properties().unwrap().perilune_km,
            1.0,
            0.1,
        );
    }
}

#[test]
fn a_date_outside_the_kernel_is_answered_with_its_range() {
    let (kernel, system) = (Kernel::built_in().unwrap(), Cr3bp::earth_moon());
    for (date, span_s) in [
        ("2019-12-01", 1e5),
        ("2045-12-01", 1e7),
        ("2030-01-01", f64::INFINITY),
    ] {
        let model = Ephemeris::new(&kernel, &system, date.parse().unwrap(), span_s);
        assert_refused(model, "covers 2020-01-01T00:00:00 to 2046-01-01T00:00:00");
    }
    // A registry takes 10 MB at most.
    assert!(EXCERPT.len() < 5_000_000);
}

#[test]
fn damaged_kernels_give_finite_states_or_an_error() {
    let (mut rng, epoch) = (ChaCha8Rng::seed_from_u64(5), "2030-01-01".parse().unwrap());
    let word = |at: usize| u32::from_le_bytes(EXCERPT[at..at + 4].try_into().unwrap()) as usize;
    // The file's header, the summaries of its segments, and the directory that ends each segment.
    let summaries = 1024 * (word(76) - 1);
    let mut places: Vec<usize> = (0..96).chain(summaries..summaries + 384).collect();
    places.extend(
        (0..9)
            .map(|segment| 8 * word(summaries + 60 + 40 * segment))
            .flat_map(|end| end - 32..end),
    );
    let mut refused = 0;
    for trial in 0..600 {
        let mut bytes = EXCERPT.to_vec();
        bytes[places[rng.random_range(0..places.len())]] = rng.random();
        if trial % 20 == 0 {
            bytes.truncate(rng.random_range(0..bytes.len()));
        }
        match Kernel::parse(&bytes)
            .and_then(|kernel| Ephemeris::new(&kernel, &Cr3bp::earth_moon(), epoch, 10.0))
        {
            Ok(model) => assert!(model.sun_position_km(5.0).norm().is_finite()),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 60, "{refused}");
}

#[test]
fn the_truth_draws_a_solar_pressure_that_the_computer_does_not_know() {
    let study = study(
        "gateway-ephemeris",
        &["duration.revolutions=1", "controller.kind=none"],
    );
    let (built, start) = (
        study.site().three_body.as_ref().unwrap(),
        study.site().start,
    );
    let known = built.gravity.acceleration_km_s2(0.0, &start);
    let error_m_s2 =
        1e3 * (built.truth_gravity(1.0).acceleration_km_s2(0.0, &start) - known).norm();
    // A tenth of 4.54 µPa on 0.0176 m²/kg with a reflectivity of 2, at 0.983 au.
    assert_near(
        error_m_s2 / (0.1 * 4.54e-6 * 0.0352 / 0.983_f64.powi(2)),
        1.0,
        0.01,
    );
}

#[test]
fn mpc_holds_the_real_orbit_for_less_than_x_axis_crossing_control() {
    let mpc = study("gateway-ephemeris", &["duration.revolutions=28"]);
    let crossing = mpc
        .scenario()
        .with(&["controller.kind=x-crossing".parse().unwrap()]);
    let [mpc, crossing] = [mpc.clone(), mpc.vary(crossing.unwrap()).unwrap()].map(|study| {
        let summary = Campaign::new(study, 8, None)
            .unwrap()
            .fly(|| ())
            .unwrap()
            .summary();
        assert_eq!(summary.lost, 0);
        summary.delta_v_m_s_per_year.unwrap().mean
    });
    assert!(mpc < 1.5 && mpc < crossing, "{mpc} against {crossing}");
}
