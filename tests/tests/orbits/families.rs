//! Continuation, and finding a member.

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::orbits::{Branch, End, Family, Kind, Point, Target};

use crate::{assert_near, assert_refused, family, halo, nrho};

#[test]
fn every_family_reaches_its_end_and_closes_to_1e_9() {
    let systems = [
        (Cr3bp::earth_moon(), [End::Surface; 2]),
        (Cr3bp::sun_earth(), [End::Surface; 2]),
        (Cr3bp::from_mu(0.1).unwrap(), [End::Planar, End::Collision]),
    ];
    for (system, ends) in systems {
        for (point, end) in [Point::L1, Point::L2].into_iter().zip(ends) {
            let trace = family(system, point, Branch::North).trace(None).unwrap();
            assert_eq!(trace.end, end, "{point}, mu {}", system.mu());
            assert!(trace.members.len() > 100);
            for member in &trace.members {
                let orbit = &member.orbit;
                let end = system.propagate(&orbit.state, orbit.period).unwrap();
                assert_near((end.0 - orbit.state.0).norm(), 0.0, 1e-9);
                // A member is measured over half its period, by symmetry.
                let (half, whole) = (member.properties, orbit.properties().unwrap());
                assert_eq!(
                    half.stability.unstable_pairs,
                    whole.stability.unstable_pairs
                );
                assert_near(half.stability.index / whole.stability.index, 1.0, 1e-6);
                assert_near(half.perilune_km, whole.perilune_km, 1e-4);
                assert_near(half.ay_km, whole.ay_km, 1e-4);
                assert!(
                    orbit.state.0.z > 0.0,
                    "a northern halo has its apolune above the plane"
                );
            }
        }
    }
}

#[test]
fn the_l2_halos_pass_their_fold_and_span_the_range_of_jpl() {
    let mut family = Family::new(Cr3bp::earth_moon());
    let trace = family.trace(None).unwrap();
    assert_near(trace.bifurcation.unwrap().orbit.period.0, 3.41553, 5e-6);
    let lowest = trace
        .members
        .iter()
        .map(|member| member.orbit.state.0.z)
        .fold(0.0, f64::min);
    assert_near(lowest, -0.20238, 3e-5);
    assert_near(
        trace.members.last().unwrap().properties.perilune_km,
        1737.4,
        1e-3,
    );

    family.through_surface = true;
    let last = *family.trace(None).unwrap().members.last().unwrap();
    assert!(last.orbit.period.0 < 0.719 && !last.properties.clears_surface);
}

#[test]
fn stability_changes_where_a_pair_of_eigenvalues_leaves_the_circle() {
    let trace = Family::new(Cr3bp::earth_moon()).trace(None).unwrap();
    let pairs: Vec<_> = trace
        .changes
        .iter()
        .map(|change| change.unstable_pairs)
        .collect();
    assert_eq!(pairs, [[1, 0], [0, 1], [1, 0]]);
    // The first lies at the least Jacobi constant, near a row of JPL; the others are period doublings.
    assert_near(
        trace.changes[0].at.properties.jacobi,
        3.01517767456737,
        2e-7,
    );
    for change in &trace.changes[1..] {
        let eigenvalues = change.at.properties.stability.eigenvalues;
        assert_eq!(
            eigenvalues
                .iter()
                .filter(|&value| (value + 1.0).norm() < 1e-3)
                .count(),
            2
        );
    }
}

#[test]
fn lyapunov_orbits_are_planar_and_meet_the_halos() {
    for point in [Point::L1, Point::L2] {
        let mut family = family(Cr3bp::earth_moon(), point, Branch::South);
        let smallest = family.find(Target::AzKm(1.0)).unwrap().orbit;
        family.kind = Kind::Lyapunov;
        let trace = family.trace(None).unwrap();
        assert_eq!(trace.end, End::Surface);
        assert!(
            trace
                .members
                .iter()
                .all(|member| member.properties.az_km == 0.0)
        );
        assert_near(trace.changes[0].at.orbit.period.0, smallest.period.0, 1e-7);
    }
}

#[test]
fn a_fixed_step_spaces_the_members_evenly() {
    let family = Family::new(Cr3bp::earth_moon());
    let members = family.trace(Some(0.002)).unwrap().members;
    for pair in members[..members.len() - 1].windows(2) {
        assert_near(
            (pair[1].orbit.state.0 - pair[0].orbit.state.0).norm(),
            0.002,
            2e-6,
        );
    }
    for step in [0.0, -0.1, 1e-12, f64::NAN, f64::INFINITY] {
        assert_refused(family.trace(Some(step)), "step");
    }
}

#[test]
fn a_row_of_the_jpl_catalogue_is_found_by_its_period() {
    let orbit = halo(Target::Period(2.383491010514447));
    let [x, _, z, _, vy, _] = orbit.state.into();
    let properties = orbit.properties().unwrap();
    assert_near(x, 1.0829551779304256, 1e-11);
    assert_near(z, -0.20231744561698364, 1e-11);
    assert_near(vy, -0.20102644884016102, 1e-11);
    assert_near(properties.jacobi, 3.01517767456737, 1e-12);
    assert_near(properties.stability.index, 1.01524697223246, 1e-6);
}

#[test]
fn every_quantity_finds_the_same_orbit() {
    let orbit = nrho();
    let properties = orbit.properties().unwrap();
    assert_near(orbit.period.0, 1.511199, 1e-6);
    assert_near(properties.stability.index, 1.3230, 1e-4);
    let family = Family::new(orbit.system);
    let targets = [
        (Target::PeriodDays(29.530589 * 2.0 / 9.0), 0),
        (Target::PeriluneKm(properties.perilune_km), 0),
        // These two turn along the family, so a wider halo has the same value and comes first.
        (Target::AzKm(properties.az_km), 1),
        (Target::Jacobi(properties.jacobi), 1),
    ];
    for (target, others) in targets {
        let found = family.find(target).unwrap();
        assert_eq!(found.others.len(), others, "{target}");
        let last = found.others.last().unwrap_or(&found.orbit);
        assert_near((last.state.0 - orbit.state.0).norm(), 0.0, 1e-10);
        assert!(found.orbit.period >= last.period);
    }
}

#[test]
fn the_units_decide_which_orbit_is_resonant() {
    let jpl = Cr3bp::earth_moon()
        .with_units(389_703.264829278, 382_981.289129055)
        .unwrap();
    let other = Family::new(jpl)
        .find(Target::Resonance("9:2".parse().unwrap()))
        .unwrap()
        .orbit;
    assert_near(other.properties().unwrap().perilune_km, 2936.0, 1.0);
    assert_near(nrho().properties().unwrap().perilune_km, 3249.0, 1.0);
}

#[test]
fn a_value_outside_the_family_is_answered_with_its_range() {
    let family = Family::new(Cr3bp::earth_moon());
    assert_refused(family.find(Target::Period(5.0)), "1.363276 to 3.415530");
    assert_refused(family.find(Target::PeriluneKm(1000.0)), "below the surface");
    assert_refused(family.find(Target::AzKm(0.0)), "range");
    assert_refused(family.find(Target::Jacobi(f64::NAN)), "finite");
}
