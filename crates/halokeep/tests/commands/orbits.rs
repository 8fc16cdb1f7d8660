//! `halokeep orbit`, and the tables in `orbits/`.

use std::fs;
use std::path::{Path, PathBuf};

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::astro::ephemeris::{Centre, Kernel};
use halokeep::formats::ccsds::Oem;
use halokeep::formats::orbit_table::OrbitTable;
use halokeep::nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::{Desk, number};

const EXPORT: &str = "orbit export --resonance 9:2 --epoch 2027-03-01";

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_tables_in_the_orbits_folder_are_current() {
    let (desk, folder) = (Desk::new(), in_crate("../../orbits"));
    fs::create_dir(desk.path("orbits")).unwrap();
    let page = fs::read_to_string(folder.join("README.md")).unwrap();
    for line in page
        .lines()
        .filter_map(|line| line.strip_prefix("halokeep "))
    {
        desk.json(line);
    }
    let names = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let tables: Vec<_> = names.filter(|name| name.ends_with(".csv")).collect();
    assert!(tables.len() >= 5);
    for name in tables {
        let texts = [
            fs::read_to_string(folder.join(&name)).unwrap(),
            desk.read(&format!("orbits/{name}")),
        ];
        assert_eq!(texts[0].lines().next(), texts[1].lines().next(), "{name}");
        let [kept, fresh] = texts.map(|text| OrbitTable::parse(&text).unwrap());
        assert_eq!(
            (kept.system, kept.rows.len()),
            (fresh.system, fresh.rows.len()),
            "{name}"
        );
        // Rounding moves an adaptive step a little along the family, but not off it.
        for row in &kept.rows {
            let end = kept
                .system
                .unwrap()
                .propagate(&row.state, row.period)
                .unwrap();
            // The largest of these pass close to a body.
            let is_sensitive = name.contains("dro") || name.contains("butterfly");
            let allowed = if is_sensitive { 1e-9 } else { 1e-11 };
            assert!((end.0 - row.state.0).norm() < allowed, "{name}");
        }
        for (kept, fresh) in kept.rows.iter().zip(&fresh.rows) {
            let differences = [
                (kept.state.0 - fresh.state.0).norm(),
                kept.period.0 - fresh.period.0,
                kept.jacobi.unwrap() - fresh.jacobi.unwrap(),
                1e-3 * (kept.stability_index.unwrap() / fresh.stability_index.unwrap() - 1.0),
            ];
            assert!(
                differences.iter().all(|difference| difference.abs() < 1e-6),
                "remake orbits/{name}"
            );
        }
    }
}

#[test]
fn a_stored_table_and_a_stored_message_are_read() {
    let desk = Desk::new();
    for name in ["orbit.csv", "orbit.oem"] {
        desk.write(
            name,
            fs::read(in_crate("tests/stored/1").join(name)).unwrap(),
        );
        let flown = desk.json(&format!(
            "run nrho --set orbit.file={name} --set duration.revolutions=1 --out run"
        ));
        assert!(flown["outcome"] == "completed" && number(&flown, "/apolune_error_km/max") < 50.0);
    }
    let checked = desk.json("orbit check orbit.csv");
    assert!(checked["rows"] == 1 && number(&checked, "/max_closure_error") < 1e-12);
    desk.write(
        "later.csv",
        desk.read("orbit.csv").trim_end().to_owned() + "9\n",
    );
    desk.refuses("orbit check later.csv", "format version 19");
}

#[test]
fn find_and_correct_agree_and_give_the_keys_that_scripts_use() {
    let desk = Desk::new();
    let found = desk.json("orbit find --period 3.2");
    let corrected = desk
        .json("orbit correct --state [1.1508,0,−0.1449,0,−0.2176,0] --period 3.2 --hold period");
    let wanted = [
        ("/system/mu", Cr3bp::earth_moon().mu(), 0.0),
        ("/system/length_km", 384_400.0, 0.0),
        ("/system/time_s", 375_190.26, 0.0),
        ("/state/2", -0.144937539444, 1e-11),
        ("/period", 3.2, 1e-11),
        ("/period_days", 13.895936, 1e-6),
        ("/jacobi", 3.0742608313, 1e-10),
        ("/stability_index", 112.02, 0.01),
    ];
    for (key, value, tolerance) in wanted {
        for document in [&found, &corrected] {
            assert!((number(document, key) - value).abs() <= tolerance, "{key}");
        }
    }
    assert!(number(&found, "/perilune_km") < number(&found, "/apolune_km"));
    assert!((1e-5..1e-4).contains(&number(&corrected, "/correction/norm")));
    assert_eq!(
        desk.json("orbit find --jacobi 3.03")["others"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn a_family_is_written_plotted_and_checked() {
    let desk = Desk::new();
    let family =
        desk.json("orbit family --system sun-earth --point L1 --every 4 --out f.csv --plot f.svg");
    let checked = desk.json("orbit check f.csv");
    assert_eq!(
        (&checked["rows"], &checked["system"]),
        (&family["rows"], &family["system"])
    );
    assert!(number(&checked, "/max_closure_error") < 1e-9);
    let marked: f64 = desk.column("f.csv", "stability_change").iter().sum();
    assert_eq!(
        marked as usize,
        family["stability_changes"].as_array().unwrap().len()
    );
    assert!(desk.read("f.svg").contains("Jacobi constant"));
}

#[test]
fn absurd_requests_are_refused() {
    let desk = Desk::new();
    let cases = [
        ("orbit find --period 9", "range is"),
        ("orbit find --period nan", "finite"),
        ("orbit find --period 3 --mu 0.6", "--mu is 0.6"),
        ("orbit find --resonance 9:0", "9:2"),
        ("orbit family --step 0", "step is 0.0"),
        ("orbit correct --state 1,0,0", "six numbers"),
        (
            "orbit export --period 3 --revolutions 1e9 --out x.oem",
            "at most 1999",
        ),
        (
            "orbit export --period 3 --step-s -1 --out x.oem",
            "step is -1.0",
        ),
        (
            "orbit export --period 3 --epoch 2050-01-01 --out x.oem",
            "covers 2020",
        ),
        ("orbit export --period 3 --mu 0.1 --out x.oem", "mu = 0.1"),
        (
            "run gateway-ephemeris --set orbit.solar_pressure_error=-1",
            "from 0 to 1",
        ),
    ];
    for (line, cause) in cases {
        desk.refuses(line, cause);
    }
}

#[test]
fn a_message_is_held_alike_whatever_its_centre_scale_and_spacing() {
    let desk = Desk::new();
    let fly = |options: &str| {
        desk.json(&format!(
            "{EXPORT} --revolutions 12 --out mission.oem{options}"
        ));
        let flown = desk
            .json("run nrho --set orbit.file=mission.oem --set duration.revolutions=7 --out run");
        assert!(number(&flown, "/apolune_error_km/max") < 100.0);
        number(&flown, "/delta_v_m_s")
    };
    let (plain, other) = (
        fly(""),
        fly(" --centre EARTH --time-system TDB --step-s 7200 --ccsds-version 1.0"),
    );
    assert!(
        plain > 0.0 && (other / plain - 1.0).abs() < 1e-3,
        "{plain} and {other}"
    );
    desk.refuses(
        "run nrho --set orbit.file=mission.oem --set duration.revolutions=20",
        "the reference ends after 78",
    );

    // Over that span, doing nothing passes the bound.
    let idle = |file, revolutions| {
        let line = format!(
            "run nrho --set orbit.file={file} --set duration.revolutions={revolutions} --set controller.kind=none --out idle"
        );
        number(&desk.json(&line), "/apolune_error_km/max")
    };
    assert!(idle("mission.oem", 7) > 500.0);

    // The run's own message has a segment between each two jumps, and can be held in turn.
    let flown = desk.json("orbit export --run run --out flown.oem");
    let checked = desk.json("orbit check flown.oem");
    assert_eq!(checked["rows"], flown["rows"]);
    assert_eq!(
        checked["segments"].as_array().unwrap().len(),
        desk.column("run/impulses.csv", "t_s").len() + 1
    );
    let again =
        desk.json("run nrho --set orbit.file=flown.oem --set duration.revolutions=5 --out again");
    assert!(number(&again, "/apolune_error_km/max") < 100.0 && idle("flown.oem", 5) > 250.0);
}

/// The direction of the body's x axis in each row of an AEM.
fn x_axes(text: &str) -> Vec<Vector3<f64>> {
    let axis = |row: &str| {
        let q: Vec<f64> = row
            .split(' ')
            .skip(1)
            .map(|cell| cell.parse().unwrap())
            .collect();
        UnitQuaternion::new_normalize(Quaternion::new(q[3], q[0], q[1], q[2])) * Vector3::x()
    };
    text.lines()
        .filter(|line| line.starts_with("20"))
        .map(axis)
        .collect()
}

#[test]
fn attitude_messages_point_where_the_vehicle_does() {
    let desk = Desk::new();
    desk.json(&format!("{EXPORT} --out orbit.oem"));
    desk.json(&format!("{EXPORT} --attitude moon --out orbit.aem"));
    let states = Oem::parse(&desk.read("orbit.oem"))
        .unwrap()
        .segments
        .remove(0)
        .states;
    let axes = x_axes(&desk.read("orbit.aem"));
    assert_eq!(axes.len(), states.len());
    for (axis, (_, state)) in axes.iter().zip(&states) {
        assert!((axis + state.position_km.normalize()).norm() < 1e-9);
    }

    // This vehicle holds the synodic axes, whose x runs from the Earth to the Moon.
    desk.json("run halo-6dof --set duration.revolutions=0.01 --set initial.attitude_error_deg=[0,0,0] --out run");
    desk.json("orbit export --run run --epoch 2029-07-01 --out run.aem");
    let moon = Kernel::built_in().unwrap().state(
        Centre::MOON,
        Centre::EARTH,
        "2029-07-01".parse().unwrap(),
    );
    assert!(
        (x_axes(&desk.read("run.aem"))[0] - moon.unwrap().position_km.normalize()).norm() < 1e-9
    );
}
