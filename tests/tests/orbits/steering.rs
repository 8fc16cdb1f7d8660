//! References for the orbits near which plain shooting finds no coast.

use halokeep::astro::cr3bp::CanonicalTime;
use halokeep::astro::ephemeris::Ephemeris;
use halokeep::astro::{Gravity, Reference};
use halokeep::orbits::{EphemerisReference, Target};
use halokeep::study::{Scenario, Study};

use crate::ephemeris::{held, real};
use crate::{assert_near, halo, nrho};

/// Flies each revolution afresh, with the burns in it, and gives the largest miss.
fn miss_km(model: &Ephemeris, reference: &EphemerisReference, revolutions: u32) -> f64 {
    let miss = |revolution: u32| {
        let [mut t_s, end_s] =
            [0.1, 1.1].map(|it| reference.time_at_phase_s(f64::from(revolution) + it));
        let (from_s, mut state) = (t_s, reference.state_at(t_s));
        for burn in reference
            .burns()
            .iter()
            .filter(|burn| (from_s..end_s).contains(&burn.t_s))
        {
            state = model
                .coast(t_s, &state, burn.t_s)
                .unwrap()
                .kicked(&burn.delta_v_m_s);
            t_s = burn.t_s;
        }
        (model.coast(t_s, &state, end_s).unwrap().position_km
            - reference.state_at(end_s).position_km)
            .norm()
    };
    (0..revolutions).map(miss).fold(0.0, f64::max)
}

#[test]
fn a_year_between_the_wide_halos_and_the_nrhos_stays_near_its_orbit() {
    let orbit = halo(Target::Period(2.25));
    let (model, reference) = real(&orbit, "2026-01-01", 38.0);
    let (outline, own) = (reference.outline(38), orbit.properties().unwrap());
    assert!(reference.delta_v_m_s_per_year(reference.end_s()) < 5.0);
    assert!(miss_km(&model, &reference, 37) < 0.01);
    assert_near(
        reference.period_s() / orbit.system.seconds(orbit.period),
        1.0,
        0.01,
    );
    assert_near(outline.perilune_km[1] / own.perilune_km, 1.0, 0.1);
    assert!(outline.perilune_km[0] > 0.45 * own.perilune_km);
    for apolune_km in outline.apolune_km {
        assert_near(apolune_km / own.apolune_km, 1.0, 0.12);
    }
}

#[test]
fn burns_keep_a_grazing_orbit_above_the_surface_and_a_run_pays_for_them() {
    let text = "orbit = { period = 1.365, model = 'ephemeris' }\nduration.revolutions = 50\ncontroller.kind = 'lqr'";
    let study = Study::prepare(Scenario::parse(text).unwrap()).unwrap();
    let (model, reference) = held(&study);
    let outline = reference.outline(50);
    assert!(outline.perilune_km[0] > 1737.4 + 10.0 && outline.velocity_jump_km_s < 1e-8);
    assert!(miss_km(&model, &reference, 50) < 0.01);

    // With no errors, a coasting reference would cost nothing.
    let summary = study.run(study.seed()).unwrap().summary;
    let designed = summary.reference_delta_v_m_s_per_year.unwrap();
    assert!(summary.reason.is_none() && designed < 5.0);
    assert!(summary.delta_v_m_s_per_year.unwrap() > 0.3 * designed);
    assert_eq!(summary.warnings[0].kind, "reference-not-coasting");
}

#[test]
fn a_reference_may_start_at_a_close_perilune() {
    let mut orbit = nrho();
    let half = CanonicalTime(0.5 * orbit.period.0);
    orbit.state = orbit.system.propagate(&orbit.state, half).unwrap();
    let (model, reference) = real(&orbit, "2026-01-01", 8.0);
    let outline = reference.outline(8);
    assert!(reference.burns().is_empty() && outline.position_jump_km < 1e-3);
    assert!(reference.state_at(0.0).position_km.norm() < 0.1 * outline.apolune_km[0]);
    assert_near(outline.perilune_km[1], 3370.0, 150.0);
    assert!(miss_km(&model, &reference, 7) < 0.01);
}
