//! The Earth's models against the tables of `data/README.md`, textbook cases and finite differences.

use std::collections::HashMap;

use halokeep_astro::earth::*;
use halokeep_astro::time::Epoch;
use halokeep_astro::{ASTRONOMICAL_UNIT_KM, Gravity, OrbitState};
use nalgebra::{Vector3, Vector6};

struct Row(HashMap<&'static str, &'static str>);

impl Row {
    fn all(table: &'static str) -> Vec<Self> {
        let mut lines = table.lines().map(|line| line.split(','));
        let names = lines.next().unwrap();
        let rows: Vec<_> = lines
            .map(|cells| Self(names.clone().zip(cells).collect()))
            .collect();
        assert!(rows.len() >= 2);
        rows
    }

    fn number(&self, name: &str) -> f64 {
        self.0.get(name).map_or(0.0, |cell| cell.parse().unwrap())
    }

    fn vector(&self, pattern: &str) -> Vector3<f64> {
        ["x", "y", "z"]
            .map(|axis| self.0[&*pattern.replace('?', axis)].parse().unwrap())
            .into()
    }

    fn state(&self, frame: &str) -> OrbitState {
        OrbitState {
            position_km: self.vector(&format!("r_{frame}_?_km")),
            velocity_km_s: self.vector(&format!("v_{frame}_?_kms")),
        }
    }

    fn epoch(&self) -> Epoch {
        self.0["utc"].parse().unwrap()
    }

    fn orientation(&self) -> Orientation {
        assert_eq!(self.epoch().tai_minus_utc_s(), self.number("tai_utc_s"));
        let mut eop = Eop::default();
        eop.ut1_minus_utc_s = self.number("ut1_utc_s");
        eop.polar_motion_arcsec = [self.number("xp_arcsec"), self.number("yp_arcsec")];
        eop.length_of_day_s = self.number("lod_s");
        eop.nutation_offsets_arcsec = [self.number("ddpsi_arcsec"), self.number("ddeps_arcsec")];
        Orientation::at(self.epoch(), &eop)
    }
}

fn assert_near(ours: &OrbitState, theirs: &OrbitState, tolerance_km: f64) {
    let miss = ours.to_vector() - theirs.to_vector();
    assert!(
        miss.xyz().norm() < tolerance_km && miss.rows(3, 3).norm() < tolerance_km * 1e-3,
        "{miss}"
    );
}

#[test]
fn itrf_to_j2000_matches_erfa_to_a_millimetre() {
    for row in Row::all(include_str!("data/itrf_j2000_fk5.csv")) {
        assert_near(
            &row.orientation().to_j2000(&row.state("itrf")),
            &row.state("j2000"),
            1e-6,
        );
        assert_near(
            &row.orientation().to_itrf(&row.state("j2000")),
            &row.state("itrf"),
            1e-6,
        );
    }
}

#[test]
fn itrf_to_j2000_matches_vallado_to_two_centimetres() {
    for row in Row::all(include_str!("data/vallado_fk5.csv")) {
        assert_near(
            &row.orientation().to_j2000(&row.state("itrf")),
            &row.state("book"),
            2e-5,
        );
    }
}

#[test]
fn igrf_matches_ppigrf_and_is_finite_at_the_poles() {
    for row in Row::all(include_str!("data/igrf14.csv")) {
        let [(sin, cos), (y, x)] =
            ["colat_deg", "lon_deg"].map(|name| row.number(name).to_radians().sin_cos());
        let position_km = Vector3::new(sin * x, sin * y, cos) * row.number("r_km");
        for (year, tolerance_nt) in [
            (row.number("model_year"), 1e-3),
            (row.epoch().decimal_year(), 1.0),
        ] {
            let field_nt = Igrf::at(year).unwrap().field_itrf_t(&position_km) * 1e9;
            assert!(
                (field_nt - row.vector("b_ecef_?_nt")).amax() < tolerance_nt,
                "{:?}",
                row.0
            );
        }
    }
    assert!(
        [1899.0, 2036.0, f64::NAN]
            .iter()
            .all(|&year| Igrf::at(year).is_err())
    );
}

#[test]
fn the_sun_matches_erfa_to_a_hundredth_of_a_degree() {
    for row in Row::all(include_str!("data/sun.csv")) {
        let sun_au = sun_position_km(row.epoch()) / ASTRONOMICAL_UNIT_KM;
        assert!(sun_au.angle(&row.vector("geom_?")).to_degrees() < 0.01);
        assert!((sun_au.norm() - row.number("dist_au")).abs() < 1e-4);
    }
}

fn start() -> (Epoch, Kepler) {
    let kepler = Kepler {
        semi_major_axis_km: 6_790.0,
        eccentricity: 0.001,
        inclination_rad: 0.9,
        node_rad: 1.0,
        perigee_rad: 2.0,
        true_anomaly_rad: -1.1,
    };
    ("2000-03-20T07:35:00".parse().unwrap(), kepler)
}

#[test]
fn the_shadow_is_half_dark_at_the_edge_of_the_cylinder() {
    let gravity = EarthOrbit::new(start().0);
    let sun = gravity.sun_position_km(0.0).normalize();
    let side = sun.cross(&Vector3::z()).normalize();
    let light = |off_km: f64| {
        sunlight(
            &gravity,
            0.0,
            &(side * (RADIUS_KM + off_km) - sun * 2_600.0),
        )
    };
    assert_eq!((light(-15.0), light(15.0)), (0.0, 1.0));
    assert!((light(0.0) - 0.5).abs() < 0.02 && light(-5.0) < 0.3 && light(5.0) > 0.7);
    assert_eq!(sunlight(&gravity, 0.0, &(sun * 7_000.0)), 1.0);
}

#[test]
fn j2_turns_the_node_and_drag_lowers_the_orbit_at_the_textbook_rates() {
    let (epoch, kepler) = start();
    let a_km = kepler.semi_major_axis_km;
    let motion = (GM_KM3_S2 / a_km.powi(3)).sqrt();
    let span_s = 15.0 * std::f64::consts::TAU / motion;
    let after =
        |gravity: EarthOrbit| Kepler::of(&gravity.coast(0.0, &kepler.state(), span_s).unwrap());
    let turn_rad = after(EarthOrbit::new(epoch)).node_rad - kepler.node_rad;
    let expected_rad =
        -1.5 * 1.0826e-3 * (RADIUS_KM / a_km).powi(2) * motion * 0.9f64.cos() * span_s;
    assert!((turn_rad / expected_rad - 1.0).abs() < 0.01);

    let dragged = after(EarthOrbit::new(epoch).with_zonal_degree(0).with_drag(0.01));
    let wind = (1.0 - ROTATION_RAD_S / motion * 0.9f64.cos()).powi(2);
    let fall_km = 10.0 * density_kg_m3(a_km - RADIUS_KM) * a_km * a_km * motion * wind * span_s;
    assert!(((a_km - dragged.semi_major_axis_km) / fall_km - 1.0).abs() < 0.02);
}

#[test]
fn the_jacobian_matches_finite_differences() {
    let gravity = EarthOrbit::new(start().0)
        .with_zonal_degree(4)
        .with_drag(50.0);
    let state = start().1.state();
    let jacobian = gravity.acceleration_jacobian(0.0, &state);
    for k in 0..6 {
        let at = |step| {
            gravity.acceleration_km_s2(
                0.0,
                &OrbitState::from_vector(&(state.to_vector() + Vector6::ith(k, step))),
            )
        };
        assert!(((at(1e-3) - at(-1e-3)) / 2e-3 - jacobian.column(k)).norm() < 1e-14);
    }
}

/// The TEME example of Vallado, Crawford, Hujsak and Kelso, AIAA 2006-6753.
const VANGUARD: &str = "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753\r\n\
                        2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667\r\n";

#[test]
fn a_tle_is_turned_from_teme_to_j2000() {
    let tle = Tle::parse(&format!("VANGUARD 1\n{VANGUARD}")).unwrap();
    let later = tle.epoch() + 3.0 * 86_400.0;
    let teme_km = Vector3::new(-9_060.473_735_69, 4_658.709_525_02, 813.686_731_53);
    // Turned through the Earth-fixed frame with ERFA (gmst82, gst94, pnm80).
    let j2000_km = Vector3::new(-9_059.941_518_68, 4_659.697_126, 813.957_752_5);
    assert!((tle.state_teme(later).unwrap().position_km - teme_km).norm() < 1e-5);
    assert!((tle.state_j2000(later).unwrap().position_km - j2000_km).norm() < 1e-5);
}

#[test]
fn fitted_elements_follow_the_orbit_for_a_revolution() {
    let (epoch, kepler) = start();
    let tle = Tle::from_elements(epoch, &Tle::fit(epoch, 0.0, &kepler.state()).unwrap()).unwrap();
    let flown = EarthOrbit::new(epoch)
        .with_zonal_degree(4)
        .coast(0.0, &kepler.state(), 5_500.0)
        .unwrap();
    assert_near(&tle.state_j2000(epoch + 5_500.0).unwrap(), &flown, 0.5);
}

#[test]
fn mangled_element_sets_fail_or_give_finite_states() {
    assert!(Tle::parse(&VANGUARD.repeat(2)).is_err() && Tle::parse("").is_err());
    assert!(Tle::parse(&VANGUARD.replace("34.2682", "34.2683")).is_err());
    // Swaps within a line keep its checksum, and so reach the fields' parsers.
    for (a, b) in (0..68).flat_map(|a| (0..a).flat_map(move |b| [(a, b), (a + 71, b + 71)])) {
        let mut bytes = VANGUARD.as_bytes().to_vec();
        bytes.swap(a, b);
        if let Ok(tle) = Tle::parse(std::str::from_utf8(&bytes).unwrap())
            && let Ok(state) = tle.state_teme(tle.epoch() + 600.0)
        {
            assert!(state.to_vector().sum().is_finite());
        }
    }
}
