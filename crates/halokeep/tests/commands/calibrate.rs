//! `calibrate`.

use halokeep::{
    astro::earth::Tle,
    nalgebra::{Matrix3, Rotation3, Vector3},
};
use serde_json::Value;

use crate::Desk;

/// A made-up satellite in a Sun-synchronous orbit.
const TLE: &str = "1 99999U 24001A   24100.50000000  .00000000  00000+0  00000+0 0  9992
2 99999  97.5000 120.0000 0010000  90.0000 270.0000 15.10000000    18
";

fn worst_error(found: &Value, expected: &[f64]) -> f64 {
    let errors = expected
        .iter()
        .enumerate()
        .map(|(at, expected)| (found[at].as_f64().unwrap() - expected).abs());
    errors.fold(0.0, f64::max)
}

#[test]
fn a_known_distortion_is_recovered() {
    let (desk, tle) = (Desk::new(), Tle::parse(TLE).unwrap());
    let matrix = Matrix3::new(1.08, 0.02, -0.03, 0.02, 0.95, 0.01, -0.03, 0.01, 1.02);
    let bias_nt = Vector3::new(21_000.0, -8_000.0, 3_500.0);
    let row = |step: i32| {
        let (epoch, turn) = (tle.epoch() + 20.0 * f64::from(step), f64::from(step));
        let field_nt = Rotation3::from_euler_angles(0.3 * turn, 0.17 * turn, 0.0)
            * tle.field_t(epoch).unwrap()
            * 1e9;
        let measured_ut = matrix.try_inverse().unwrap() * (field_nt + bias_nt) / 1e3;
        format!(
            "{epoch};{};{};{}\n",
            measured_ut.x, measured_ut.y, measured_ut.z
        )
        .replace('.', ",")
    };
    let rows: String = (0..280).chain([7]).map(row).collect();
    desk.write("pass.csv", format!("Pass 12\nWhen;U;V;W\n{rows}"));
    desk.write("sat.tle", TLE);
    let command = "calibrate pass.csv --tle sat.tle --time-column when --field-columns u,v,w";
    let found = desk.json(&format!("{command} --out result"));
    assert!(
        found["samples"] == 280
            && found["field_unit"] == "uT"
            && found["irregularities"]["duplicate"]["count"] == 1
    );
    assert!(worst_error(&found["bias_nt"], bias_nt.as_slice()) < 0.1);
    assert!(
        (0..3).all(|row| worst_error(&found["matrix"][row], matrix.column(row).as_slice()) < 1e-5)
    );
    assert_eq!(desk.column("result/calibrated.csv", "t_s").len(), 280);

    desk.refuses(&format!("{command} --field-unit nT"), "check their unit");
    desk.refuses("calibrate pass.csv --tle sat.tle", "--field-columns");
    desk.write("pass.csv", desk.read("pass.csv").replace("2024-", "2023-"));
    desk.refuses(command, "the limit is 30 days");
}

/// The publishers' bias is (1123, −304, −291) mG (spel-uchile/Experimental-Attitude-Dataset).
#[test]
#[ignore = "reads the SUCHAI-3 telemetry from HALOKEEP_REFERENCE_DATA"]
fn suchai_3_matches_its_publishers() {
    let (desk, data) = (
        Desk::new(),
        std::env::var("HALOKEEP_REFERENCE_DATA").unwrap(),
    );
    for kind in ["csv", "xlsx", "tle"] {
        std::fs::copy(
            format!("{data}/suchai3/gyros-S3-240823-full.{kind}"),
            desk.path(&format!("pass.{kind}")),
        )
        .unwrap();
    }
    let found = desk.json("calibrate pass.csv --tle pass.tle --field-unit mG");
    assert!(found["samples"] == 5586 && found["rms_after_nt"].as_f64().unwrap() <= 2000.0);
    assert!(worst_error(&found["bias_nt"], &[112_300.0, -30_400.0, -29_100.0]) <= 3000.0);
    // Only the line numbers in the notes may differ, since the workbook's rows are not the CSV's lines.
    let from_workbook = desk.json("calibrate pass.xlsx --tle pass.tle --field-unit mG");
    for key in [
        "samples",
        "bias_nt",
        "matrix",
        "rms_before_nt",
        "rms_after_nt",
    ] {
        assert_eq!(from_workbook[key], found[key], "{key}");
    }
}
