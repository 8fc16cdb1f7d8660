//! Tables of orbits, in the layouts of JPL's downloads and as a scenario's orbit.

use halokeep::astro::cr3bp::Primary;
use halokeep::formats::orbit_table::OrbitTable;
use halokeep_tests::study;

use crate::{assert_near, assert_refused, damaged};

/// The orbit of period 3.2 in JPL's layout, which quotes every field and pads its headers.
const CSV: &str = r#""Id ","x0 (LU) ","y0 (LU) ","z0 (LU) ","vx0 (LU/TU) ","vy0 (LU/TU) ","vz0 (LU/TU) ","Jacobi constant (LU2/TU2) ","Period (TU) ","Period (days) ","Stability index  ","Mass ratio"
"1","1.150800458881E+0","1E-27","-1.44937539444E-1","0E+0","-2.17570027037E-1","0E+0","3.0742608313E+0","3.2E+0","1.41844921900E+1","1.1202E+2","1.215058560962404E-2"
"#;
/// The same as JPL's API would give it, with numbers in strings that may begin with a space.
const JSON: &str = r#"{"system":{"lunit":389703.264829278,"tunit":382981.289129055,"mass_ratio":"1.215058560962404e-02","radius_secondary":1737.1},
"fields":["x","y","z","vx","vy","vz","jacobi","period","stability"],
"data":[[" 1.150800458881e+00","1e-27","-1.44937539444e-01"," 0","-2.17570027037e-01"," 0",3.0742608313," 3.2e+00",112.02]]}"#;

#[test]
fn both_downloads_give_the_same_row_and_bring_their_own_units() {
    let [csv, json] = [CSV, JSON].map(|text| OrbitTable::parse(text).unwrap());
    assert_eq!(csv.rows, json.rows);
    assert_eq!(csv.rows[0].state.0.z, -0.144937539444);
    for table in [&csv, &json] {
        assert_eq!(table.system.unwrap().length_km(), 389_703.264829278);
    }
    assert_eq!(json.system.unwrap().radius_km(Primary::Smaller), 1737.1);
}

#[test]
fn a_spreadsheets_copy_reads_the_same() {
    let european = CSV
        .replace("\",\"", ";")
        .replace('"', "")
        .replace('.', ",")
        .replace('\n', "\r\n\r\n");
    for text in [european, format!("My orbits\n\n{}", CSV.to_uppercase())] {
        assert_eq!(
            OrbitTable::parse(&text).unwrap(),
            OrbitTable::parse(CSV).unwrap()
        );
    }
}

#[test]
fn faults_are_named() {
    let cases = [
        (CSV.replace("x0 (LU)", "x0 (km)"), "must be nondimensional"),
        (CSV.replace("3.2E+0", "-3.2"), "line 2: the period"),
        (CSV.replace("3.2E+0", "NaN"), "line 2"),
        (CSV.replace("1.215058560962404E-2", "0.9"), "mu is 0.9"),
        (JSON.replace("\"vy\",", "\"w\","), "lacks `vy`"),
        (JSON.replace(",112.02", ""), "row 1"),
    ];
    for (text, cause) in cases {
        assert_refused(OrbitTable::parse(&text), cause);
    }
}

#[test]
fn damaged_tables_give_finite_rows_or_an_error() {
    let texts = damaged(CSV, 1500).chain(damaged(JSON, 1500));
    let tables: Vec<_> = texts
        .filter_map(|text| OrbitTable::parse(&text).ok())
        .collect();
    assert!((100..2900).contains(&tables.len()));
    for row in tables.iter().flat_map(|table| &table.rows) {
        assert!(row.state.0.norm().is_finite() && row.period.0 > 0.0);
    }
}

#[test]
fn a_download_is_a_scenarios_orbit() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("orbits.csv", CSV), ("orbits.json", JSON)] {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let study = study(
            "halo",
            &[
                &format!("orbit.file={}", path.display()),
                "controller.kind=none",
            ],
        );
        assert_near(
            study.site().reference().unwrap().period_s(),
            3.2 * 382_981.289129055,
            1e-3,
        );
        assert_near(
            study.site().start.position_km.x,
            1.150800458881 * 389_703.264829278,
            1e-5,
        );
    }
}
