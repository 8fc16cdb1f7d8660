//! Families given by an orbit, with or without symmetry, and their bifurcations.

use halokeep::astro::cr3bp::{CanonicalTime, Cr3bp};
use halokeep::orbits::{
    Bifurcation, Branch, End, Family, Guess, Hold, Kind, PeriodicOrbit, Point, Target,
};

use crate::other_families::named;
use crate::{assert_near, assert_refused, halo, nrho};

/// A row of the L5 vertical orbits in JPL's catalogue: the state, the Jacobi constant and the period.
const L5_VERTICAL: ([f64; 6], f64, f64) = (
    [
        0.6389196403836384,
        -0.42545,
        0.6333876477740714,
        0.3107308879062843,
        -0.48651604983496066,
        -0.6480693425308829,
    ],
    1.83466455106048,
    6.297676195424915,
);
/// The Jacobi constant and the period of that family's other end there.
const L5_VERTICAL_END: [f64; 2] = [-0.644023208803893, 6.3110768063112905];

fn corrected(state: [f64; 6], period: Option<f64>, hold: Hold) -> PeriodicOrbit {
    let mut guess = Guess::new(state.into());
    (guess.period, guess.hold) = (period.map(CanonicalTime), hold);
    guess.correct(&Cr3bp::earth_moon()).unwrap().orbit
}

fn around_l4() -> PeriodicOrbit {
    corrected(
        [0.48785, 0.88603, 0.0, 0.03147, -0.01275, 0.0],
        None,
        Hold::Nothing,
    )
}

#[test]
fn a_rounded_orbit_without_symmetry_is_corrected() {
    let (state, jacobi, period) = L5_VERTICAL;
    let exact = corrected(state, Some(period), Hold::Nothing);
    assert_near(
        (exact.state.0 - nalgebra::Vector6::from(state)).norm(),
        0.0,
        1e-9,
    );
    let rounded = state.map(|value| (value * 1e3).round() / 1e3);
    let orbit = corrected(rounded, Some(period), Hold::Period);
    assert_near(orbit.properties().unwrap().jacobi, jacobi, 1e-8);
    assert!(!orbit.is_symmetric() && nrho().is_symmetric());
    // Twice round is not its period.
    assert_near(
        corrected(state, Some(2.0 * period), Hold::Nothing).period.0,
        period,
        1e-8,
    );
    assert_near(around_l4().period.0, 6.582477, 1e-5);
}

#[test]
fn its_family_ends_where_the_catalogues_does() {
    let family = Family::through(corrected(L5_VERTICAL.0, Some(L5_VERTICAL.2), Hold::Nothing));
    let far = family.trace(None).unwrap().members.pop().unwrap();
    assert_near(far.properties.jacobi, L5_VERTICAL_END[0], 1e-7);
    assert_near(far.orbit.period.0, L5_VERTICAL_END[1], 1e-8);
}

#[test]
fn the_short_period_orbits_run_from_l4_to_the_lyapunov_orbits_of_l3() {
    let trace = Family::through(around_l4()).trace(None).unwrap();
    let (index, start) = trace.given.unwrap();
    assert_eq!([start, trace.end], [End::LibrationPoint, End::Junction]);
    assert_near(
        trace.members[index].orbit.period.0,
        around_l4().period.0,
        1e-10,
    );
    assert_eq!(trace.changes, []);
    // Small oscillations have ω² = (1 + √(1 − 27 μ (1 − μ)))/2.
    let mu = Cr3bp::earth_moon().mu();
    let omega = (0.5 + 0.5 * (1.0 - 27.0 * mu * (1.0 - mu)).sqrt()).sqrt();
    assert_near(
        trace.members[0].orbit.period.0,
        std::f64::consts::TAU / omega,
        1e-6,
    );
    assert!(
        trace
            .members
            .iter()
            .all(|member| member.properties.closure_error < 1e-9)
    );
    // The catalogue's last row.
    let last = trace
        .family
        .find(Target::Jacobi(2.0181025145306))
        .unwrap()
        .orbit;
    assert_near(last.period.0, 6.285834624425885, 1e-8);
}

#[test]
fn a_halo_gives_its_whole_family_with_the_same_bifurcations() {
    let by_name = Family::new(Cr3bp::earth_moon()).trace(None).unwrap();
    let kinds = Vec::from_iter(by_name.changes.iter().map(|change| change.kind));
    assert_eq!(
        kinds,
        [
            Bifurcation::Fold,
            Bifurcation::PeriodDoubling,
            Bifurcation::PeriodDoubling
        ]
    );
    let trace = Family::through(nrho()).trace(None).unwrap();
    assert_eq!(
        [trace.given.unwrap().1, trace.end],
        [End::Surface, End::Planar]
    );
    assert_eq!(trace.changes.len(), 3);
    for (change, other) in trace.changes.iter().zip(by_name.changes.iter().rev()) {
        assert_eq!(change.kind, other.kind);
        assert_near(change.at.orbit.period.0, other.at.orbit.period.0, 1e-6);
        let either_side = &trace.members[change.next_member - 1..=change.next_member];
        let pairs = [0, 1].map(|side| either_side[side].properties.stability.unstable_pairs);
        assert_eq!(pairs, change.unstable_pairs);
    }
    assert_refused(
        by_name.family.branching_at(&by_name.changes[0]),
        "no periodic family",
    );
}

#[test]
fn the_branches_of_the_lyapunov_orbits_are_the_halos_and_the_axial_orbits() {
    let mut lyapunov = named(Kind::Lyapunov, Point::L2);
    lyapunov.branch = Branch::South;
    let changes = lyapunov.trace(None).unwrap().changes;
    let halos = lyapunov.branching_at(&changes[0]).unwrap();
    let [ours, known] = [
        halos.find(Target::Period(3.0)).unwrap().orbit,
        halo(Target::Period(3.0)),
    ];
    assert_near((ours.state.0 - known.state.0).norm(), 0.0, 1e-10);

    let axial = lyapunov.branching_at(&changes[1]).unwrap();
    // The first row of the catalogue's L2 axial orbits.
    let first = axial.find(Target::Jacobi(2.96708305337137)).unwrap().orbit;
    assert_near(first.period.0, 4.4221730146435165, 1e-8);
    let trace = axial.trace(None).unwrap();
    let vertical = named(Kind::Vertical, Point::L2)
        .trace(None)
        .unwrap()
        .changes[0];
    assert_eq!(
        (trace.end, vertical.kind),
        (End::Junction, Bifurcation::Tangent)
    );
    assert_near(
        trace.members.last().unwrap().orbit.period.0,
        vertical.at.orbit.period.0,
        1e-5,
    );
}

#[test]
fn a_branch_may_lose_the_symmetry_of_its_parent() {
    let mut halos = named(Kind::Halo, Point::L1);
    halos.through_surface = true;
    let changes = halos.trace(None).unwrap().changes;
    // The catalogue's L4 and L5 axial orbits start here, with this Jacobi constant and period.
    let [jacobi, period] = [2.94602431105036, 2.16874629368462];
    let near = |change: &&halokeep::orbits::StabilityChange| {
        (change.at.orbit.period.0 - period).abs() < 0.1
    };
    let change = changes
        .iter()
        .filter(near)
        .find(|it| it.kind == Bifurcation::Tangent)
        .unwrap();
    let found = halos
        .branching_at(change)
        .unwrap()
        .find(Target::Jacobi(jacobi))
        .unwrap();
    let orbit = found
        .others
        .iter()
        .chain([&found.orbit])
        .find(|it| (it.period.0 - period).abs() < 1e-8);
    assert!(!orbit.unwrap().is_symmetric());
}
