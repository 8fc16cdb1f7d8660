//! Eclipses, and references that miss them.

use halokeep::astro::earth::sunlight;
use halokeep::astro::ephemeris::{Centre, Ephemeris};
use halokeep::astro::{Gravity, Reference};
use halokeep::orbits::{EclipseLog, EphemerisReference, Kind, Point, Target};
use halokeep_tests::{fly, study};

use crate::ephemeris::{held, model, real};
use crate::other_families::named;
use crate::{assert_near, nrho};

fn by_earth(model: &Ephemeris, reference: &EphemerisReference) -> usize {
    let eclipses = reference.eclipses(model, reference.end_s());
    eclipses
        .iter()
        .filter(|eclipse| eclipse.body == Centre::EARTH)
        .count()
}

/// `benches/peers/spice_eclipses.py` gave the figures, for `orbit export --resonance 9:2 --revolutions 8`.
#[test]
fn eclipses_agree_with_spice_however_far_apart_the_states_are() {
    let (model, reference) = real(&nrho(), "2026-01-01", 8.0);
    let mut sparse = EclipseLog::new(&model);
    for t_s in (0..=16).map(|step| reference.end_s() * f64::from(step) / 16.0) {
        sparse.note((t_s, reference.state_at(t_s)));
    }
    let spice = [
        (Centre::EARTH, 218_252.09, 14_189.10),
        (Centre::MOON, 830_303.45, 4_272.85),
    ];
    for eclipses in [
        reference.eclipses(&model, reference.end_s()),
        sparse.eclipses(),
    ] {
        assert_eq!(eclipses.len(), spice.len());
        for (eclipse, (body, start_s, duration_s)) in eclipses.iter().zip(spice) {
            assert_eq!(eclipse.body, body);
            assert_near(eclipse.start_s, start_s, 0.2);
            assert_near(eclipse.duration_s, duration_s, 0.2);
        }
    }
    assert_near(
        reference.eclipses(&model, 220_000.0)[0].duration_s,
        220_000.0 - spice[0].1,
        0.1,
    );
}

#[test]
fn the_shadows_are_those_of_the_forces_and_of_the_line_to_the_earth() {
    let orbit = named(Kind::Dro, Point::L2)
        .find(Target::PeriluneKm(8000.0))
        .unwrap()
        .orbit;
    let (model, reference) = real(&orbit, "2026-02-28", 8.0);
    let eclipses = reference.eclipses(&model, reference.end_s());
    let hidden = reference.passages(EclipseLog::of_earth(&model), reference.end_s());
    assert!(by_earth(&model, &reference) > 0 && eclipses.len() > 6 && hidden.len() == 8);
    for t_s in (0..20_000).map(|step| reference.end_s() * f64::from(step) / 20_000.0) {
        let covers = |it: &halokeep::orbits::Eclipse| {
            (it.start_s..=it.start_s + it.duration_s).contains(&t_s)
        };
        let position_km = reference.state_at(t_s).position_km;
        assert_eq!(
            eclipses.iter().any(covers),
            sunlight(&model, t_s, &position_km) < 1.0,
            "{t_s}"
        );
        let to_earth = (model.primary(t_s).position_km - position_km).normalize();
        let is_behind =
            position_km.dot(&to_earth) < 0.0 && position_km.cross(&to_earth).norm() < 1737.4;
        assert_eq!(hidden.iter().any(covers), is_behind, "{t_s}");
    }
}

#[test]
fn two_years_of_the_9_2_nrho_miss_the_earths_shadow_and_keep_the_resonance() {
    let (model, plain) = real(&nrho(), "2026-01-01", 112.0);
    let phased = EphemerisReference::avoiding_eclipses(&model, &nrho()).unwrap();
    assert_eq!(
        [by_earth(&model, &plain), by_earth(&model, &phased)],
        [2, 0]
    );
    assert!(phased.burns().is_empty() && phased.outline(112).position_jump_km < 1e-3);
    let period_s = 2.0 / 9.0 * 29.530589 * 86_400.0;
    for revolution in 1..112 {
        let phase = f64::from(revolution) + 0.5;
        let perilune_s = phased.time_at_phase_s(phase);
        assert_near(perilune_s / period_s, phase - phased.start_phase(), 0.03);
        assert_near(
            phased.state_at(perilune_s).position_km.norm(),
            3370.0,
            250.0,
        );
    }
}

#[test]
fn a_shadow_that_no_phase_misses_is_steered_round() {
    let orbit = crate::halo(Target::Resonance("4:1".parse().unwrap()));
    let span_s = 50.4 * orbit.system.seconds(orbit.period);
    let model = model(&orbit.system, "2027-01-01".parse().unwrap(), span_s);
    let phased = EphemerisReference::avoiding_eclipses(&model, &orbit).unwrap();
    assert_eq!(by_earth(&model, &phased), 0);
}

#[test]
fn a_run_lists_the_vehicles_own_eclipses() {
    let keys = [
        "duration.revolutions=2",
        "controller.kind=lqr",
        "simulation.record_interval_s=200000",
    ];
    let plain = study("gateway-ephemeris", &keys);
    let (model, reference) = held(&plain);
    let (listed, own) = (
        plain.run(plain.seed()).unwrap().summary.eclipses.unwrap(),
        reference.eclipses(&model, plain.duration_s()),
    );
    assert_eq!(
        (listed.len(), listed[0].body.as_str()),
        (own.len(), "earth")
    );
    assert!(listed[0].start.starts_with("2026-01-03T"));
    // It is some kilometres from the reference.
    assert!((0.1..100.0).contains(&(listed[0].t_s - own[0].start_s).abs()));

    let phased = fly(
        "gateway-ephemeris",
        &[&keys[..], &["orbit.avoid_eclipses=true"]].concat(),
    )
    .summary;
    assert!(
        phased
            .eclipses
            .unwrap()
            .iter()
            .all(|eclipse| eclipse.body == "moon")
    );
    assert!(phased.warnings.is_empty() && phased.apolune_error_km.unwrap().max < 100.0);
    assert_eq!(fly("nrho", &keys).summary.eclipses, None);
}
