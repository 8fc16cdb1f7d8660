//! Retrograde, vertical and butterfly orbits, against single rows of JPL's Three-Body Periodic Orbits catalogue.

use halokeep::astro::Reference;
use halokeep::astro::cr3bp::Cr3bp;
use halokeep::orbits::{Branch, End, Family, Kind, Point, Target};
use halokeep_tests::{fly, study};

use crate::ephemeris::real;
use crate::{assert_near, assert_refused, family};

pub fn named(kind: Kind, point: Point) -> Family {
    let mut family = family(Cr3bp::earth_moon(), point, Branch::North);
    family.kind = kind;
    family
}

/// x, z, vy, vz, the Jacobi constant, the period and the stability index.
type Row = [f64; 7];

/// Each family's first and last rows, and some between them.
#[rustfmt::skip]
const ROWS: [(Kind, Point, Row); 8] = [
    (Kind::Dro, Point::L2, [0.9805744198132192, 0.0, 1.2996953834724079, 0.0, 4.60286512908412, 0.03517544463121332, 1.0]),
    (Kind::Vertical, Point::L1, [0.8622189938900433, 0.0, 0.08861211350427135, -0.4386306579366263, 2.99617593983767, 4.0188102048786885, 263.734000399635]),
    // Beside the bifurcation of the axial orbits.
    (Kind::Vertical, Point::L1, [0.8624625049217968, 0.0, 0.09063279846690314, -0.44327138812917216, 2.99188760263403, 4.0642373445927324, 254.425455892548]),
    (Kind::Vertical, Point::L2, [1.0607676824863042, 0.0, -2.0978657309364612, 0.11217292485655458, -1.11370414185576, 6.297482062985838, 1.24793495459698]),
    (Kind::Vertical, Point::L2, [1.060739785906224, 0.0, -2.103955191225573, 0.0025703533365413955, -1.12659856102396, 6.297575547612384, 1.00012771197327]),
    (Kind::Butterfly, Point::L2, [0.9046082717369737, 0.14402229600476807, -0.048293243909627054, 0.0, 3.09104997099993, 3.7068566994042786, 2.63406144638375]),
    (Kind::Butterfly, Point::L2, [0.9532351340958937, 0.159647745678206, -0.2122648598208146, 0.0, 3.03147709253217, 5.589625093195138, 36.4014579534811]),
    (Kind::Butterfly, Point::L2, [0.940999792653582, 0.5094742997896742, -0.1249680203755695, 0.0, 2.74541236091503, 11.555291205753774, 211.184678346281]),
];

#[test]
fn rows_of_the_catalogue_are_found_at_its_own_crossings() {
    for (kind, point, [x, z, vy, vz, jacobi, period, stability]) in ROWS {
        // The period of the largest vertical orbits hardly changes along the family.
        let target = if kind == Kind::Vertical {
            Target::Jacobi(jacobi)
        } else {
            Target::Period(period)
        };
        let orbit = named(kind, point).find(target).unwrap().orbit;
        let properties = orbit.properties().unwrap();
        for (ours, theirs) in orbit.state.0.iter().zip([x, 0.0, z, 0.0, vy, vz]) {
            assert_near(*ours, theirs, 1e-8);
        }
        assert_near(orbit.period.0, period, 1e-8);
        assert_near(properties.jacobi, jacobi, 1e-9);
        assert_near(properties.stability.index / stability, 1.0, 1e-5);
    }
}

#[test]
fn the_largest_retrograde_orbit_of_the_catalogue_is_found() {
    let orbit = named(Kind::Dro, Point::L2)
        .find(Target::Jacobi(1.5410005957354))
        .unwrap()
        .orbit;
    assert_near(orbit.state.0.x, 2.464218959186482e-2, 1e-8);
    assert_near(orbit.state.0[4], 7.223769553723865, 1e-8);
    assert_near(orbit.period.0, 6.305215232757937, 1e-8);
}

#[test]
fn each_family_spans_the_catalogues_jacobi_constants_and_closes() {
    let spans = [
        (Kind::Dro, Point::L2, [1.5410, 4.6029], End::Precision),
        (Kind::Vertical, Point::L1, [-0.8202, 2.9962], End::Planar),
        (Kind::Vertical, Point::L2, [-1.1266, 2.8981], End::Planar),
        (Kind::Butterfly, Point::L2, [2.7454, 3.0910], End::Precision),
    ];
    for (kind, point, [least, most], end) in spans {
        let trace = named(kind, point).trace(None).unwrap();
        let jacobi = || trace.members.iter().map(|member| member.properties.jacobi);
        assert!(
            jacobi().any(|it| it <= least) && jacobi().any(|it| it >= most),
            "{kind}"
        );
        assert_eq!(trace.end, end, "{kind}");
        for member in &trace.members {
            assert!(member.properties.clears_surface);
            assert_near(member.orbit.properties().unwrap().closure_error, 0.0, 1e-9);
        }
    }
}

#[test]
fn butterflies_start_at_the_catalogues_least_period_and_retrograde_orbits_at_the_surface() {
    let trace = named(Kind::Butterfly, Point::L2).trace(None).unwrap();
    assert_near(trace.bifurcation.unwrap().orbit.period.0, 2.748655197, 1e-6);
    let trace = named(Kind::Dro, Point::L2).trace(None).unwrap();
    assert_near(trace.members[0].properties.perilune_km, 1737.4, 1e-3);
    // Two pairs of eigenvalues crowd near 1 there, and must not seem to leave the circle.
    assert_eq!(trace.changes.len(), 1);
    assert_refused(
        named(Kind::Dro, Point::L2).find(Target::AzKm(10.0)),
        "planar",
    );
}

#[test]
fn vertical_orbits_stop_at_the_plane_in_any_system() {
    for system in [
        Cr3bp::sun_earth(),
        Cr3bp::from_mu(2.5e-5).unwrap(),
        Cr3bp::from_mu(0.3).unwrap(),
    ] {
        for point in [Point::L1, Point::L2] {
            let mut family = named(Kind::Vertical, point);
            family.system = system;
            assert_eq!(family.trace(None).unwrap().end, End::Planar);
        }
    }
}

#[test]
fn their_ephemeris_references_keep_their_period_and_radii() {
    for (kind, period) in [
        (Kind::Dro, 3.0),
        (Kind::Vertical, 3.7),
        (Kind::Butterfly, 3.2),
    ] {
        let orbit = named(kind, Point::L2)
            .find(Target::Period(period))
            .unwrap()
            .orbit;
        let (reference, own) = (
            real(&orbit, "2028-02-01", 6.0).1,
            orbit.properties().unwrap(),
        );
        let outline = reference.outline(6);
        assert_near(
            reference.period_s() / orbit.system.seconds(orbit.period),
            1.0,
            1e-9,
        );
        assert_near(outline.perilune_km[1] / own.perilune_km, 1.0, 0.2);
        assert_near(outline.apolune_km[1] / own.apolune_km, 1.0, 0.06);
        assert!(outline.position_jump_km < 1e-3);
    }
}

#[test]
fn they_are_held_in_both_models() {
    for (kind, period) in [("dro", 3.0), ("vertical", 3.7), ("butterfly", 3.2)] {
        for model in ["cr3bp", "ephemeris"] {
            let keys = format!(
                "orbit.kind={kind} orbit.period={period} orbit.model={model} duration.revolutions=4 controller.kind=lqr controller.burns.per_revolution=4 controller.burns.first_phase=0.1"
            );
            let summary = fly("nrho", &Vec::from_iter(keys.split(' '))).summary;
            assert_eq!(summary.reason, None, "{keys}");
            assert!(summary.apolune_error_km.unwrap().max < 150.0, "{keys}");
        }
    }
}

#[test]
fn a_law_that_needs_an_unstable_mode_says_so() {
    let warns = |orbit: &str, law: &str| {
        let keys = format!("{orbit} {law} duration.revolutions=2");
        let warnings = study("nrho", &Vec::from_iter(keys.split(' '))).warnings();
        warnings.iter().any(|it| it.kind == "no-unstable-mode")
    };
    let (stable, unstable) = ("orbit.kind=dro orbit.period=3", "orbit.period=3");
    let biased = "controller.kind=lqr controller.lqr.bias_m_s=0.01";
    for law in ["controller.kind=floquet", biased] {
        assert!(warns(stable, law) && !warns(unstable, law), "{law}");
    }
    assert!(!warns(stable, "controller.kind=lqr"));
}
