//! Whole files of JPL's Three-Body Periodic Orbits catalogue.

use halokeep::astro::cr3bp::{CanonicalTime, SynodicState};
use halokeep::formats::orbit_table::{OrbitRow, OrbitTable};
use halokeep::orbits::{Branch, Guess, Hold, Kind, Member, PeriodicOrbit, Point, Target};

use crate::{assert_near, family, reference_text};

/// Our orbit that shares one number with a row: x, z or the period, whichever changes fastest
/// there. Everything else is interpolated between two members of our own family.
fn counterpart(members: &[Member], row: &OrbitRow) -> PeriodicOrbit {
    let distance = |pair: &&[Member]| {
        let to = |end: usize| (pair[end].orbit.state.0 - row.state.0).norm();
        to(0) + to(1) - (pair[0].orbit.state.0 - pair[1].orbit.state.0).norm()
    };
    let pair = members
        .windows(2)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap();
    let [from, to] = [pair[0].orbit, pair[1].orbit];
    let (change, longer) = (to.state.0 - from.state.0, to.period.0 - from.period.0);
    let choices = [
        (Hold::X, change.x, row.state.0.x - from.state.0.x),
        (Hold::Z, change.z, row.state.0.z - from.state.0.z),
        (Hold::Period, longer, row.period.0 - from.period.0),
    ];
    let (hold, whole, part) = choices
        .into_iter()
        .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
        .unwrap();
    let mut guess = Guess::new(SynodicState(from.state.0 + change * (part / whole)));
    (guess.period, guess.hold) = (
        Some(CanonicalTime(from.period.0 + longer * part / whole)),
        hold,
    );
    guess.correct(&from.system).unwrap().orbit
}

/// Compares every row, also those below the surface. `counts` are all rows, those that clear it,
/// and those that the file lists under the wrong branch.
fn reproduce(name: &str, point: Point, branch: Branch, counts: [usize; 3]) {
    let table = OrbitTable::parse(&reference_text(name)).unwrap();
    let mut family = family(table.system.unwrap(), point, branch);
    family.through_surface = true;
    let members = family.trace(None).unwrap().members;

    let (mut worst, mut clear) = ([[0.0_f64; 4]; 2], 0);
    let mut strays = 0;
    for (index, mut row) in table.rows.iter().copied().enumerate() {
        if row.state.0.z * members[0].orbit.state.0.z < 0.0 {
            row.state.0.z *= -1.0;
            strays += 1;
        }
        let orbit = counterpart(&members, &row);
        let properties = orbit.properties().unwrap();
        // Inside a body, the rows hold noise of up to 3e-8 in y, vx and vz, which symmetry makes zero.
        let stride = if properties.clears_surface { 1 } else { 2 };
        let difference = |orbit: &PeriodicOrbit| {
            let difference = orbit.state.0 - row.state.0;
            difference
                .iter()
                .step_by(stride)
                .fold(0.0_f64, |most, part| most.max(part.abs()))
        };
        let errors = [
            difference(&orbit),
            (orbit.period.0 - row.period.0).abs(),
            (properties.jacobi - row.jacobi.unwrap()).abs(),
            (properties.stability.index / row.stability_index.unwrap() - 1.0).abs(),
        ];
        let worst = &mut worst[usize::from(!properties.clears_surface)];
        *worst = [0, 1, 2, 3].map(|kind| worst[kind].max(errors[kind]));
        clear += usize::from(properties.clears_surface);

        if index % 150 == 0 {
            let found = family.find(Target::Period(row.period.0)).unwrap();
            let mut matches = found.others.iter().chain([&found.orbit]);
            assert!(
                matches.any(|orbit| difference(orbit) < 1e-8),
                "{name}: row {index}"
            );
        }
    }
    for (side, errors) in ["clear of", "below"].into_iter().zip(worst) {
        let [state, period, jacobi, stability] = errors;
        println!(
            "{name}, {side} the surface: state {state:.1e}, period {period:.1e}, Jacobi {jacobi:.1e}, stability {stability:.1e}"
        );
        for (error, limit) in errors.into_iter().zip([1e-8, 1e-8, 1e-9, 1e-4]) {
            assert_near(error, 0.0, limit);
        }
    }
    assert_eq!([table.rows.len(), clear, strays], counts);
}

#[test]
#[ignore = "reads HALOKEEP_REFERENCE_DATA"]
fn earth_moon_l2_halos_are_reproduced() {
    reproduce(
        "jpl/em_l2_halo_south.api.json",
        Point::L2,
        Branch::South,
        [1535, 1293, 1],
    );
    reproduce(
        "jpl/em_l2_halo_south_10rows.csv",
        Point::L2,
        Branch::South,
        [10, 0, 0],
    );
}

#[test]
#[ignore = "reads HALOKEEP_REFERENCE_DATA"]
fn earth_moon_l1_halos_are_reproduced() {
    reproduce(
        "jpl/em_l1_halo_north.csv",
        Point::L1,
        Branch::North,
        [1147, 278, 0],
    );
}

#[test]
#[ignore = "reads HALOKEEP_REFERENCE_DATA"]
fn sun_earth_l1_halos_are_reproduced() {
    reproduce(
        "jpl/se_l1_halo_north.api.json",
        Point::L1,
        Branch::North,
        [3548, 3398, 0],
    );
}

#[test]
#[ignore = "reads HALOKEEP_REFERENCE_DATA"]
fn earth_moon_l1_lyapunov_orbits_are_found_by_their_jacobi_constant() {
    let table = OrbitTable::parse(&reference_text("jpl/em_l1_lyapunov.csv")).unwrap();
    let mut family = family(table.system.unwrap(), Point::L1, Branch::North);
    family.kind = Kind::Lyapunov;
    for row in table.rows.iter().skip(10).step_by(100) {
        let orbit = family
            .find(Target::Jacobi(row.jacobi.unwrap()))
            .unwrap()
            .orbit;
        let listed = PeriodicOrbit {
            state: row.state,
            period: row.period,
            ..orbit
        };
        assert_near(orbit.period.0, row.period.0, 1e-8);
        assert_near(
            (listed.at_far_crossing().unwrap().state.0 - orbit.state.0).amax(),
            0.0,
            1e-8,
        );
    }
}
