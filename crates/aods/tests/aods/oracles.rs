//! QUEST and the Butterworth filter against tables made with scipy; see `data/README.md`.

use std::collections::HashMap;

use halokeep_aods::{Butterworth, Sighting, quest};
use halokeep_geometry::so3;
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

/// The numbers of each row, by column.
fn rows(table: &str) -> Vec<HashMap<&str, f64>> {
    let mut lines = table.lines();
    let names: Vec<_> = lines.next().unwrap().split(',').collect();
    let row = |line: &str| {
        let cells = names.iter().zip(line.split(','));
        cells
            .filter_map(|(name, cell)| Some((*name, cell.parse().ok()?)))
            .collect()
    };
    lines.map(row).collect()
}

#[test]
fn quest_matches_scipy_on_every_row_with_the_half_turns() {
    let rows = rows(include_str!("../data/wahba.csv"));
    assert_eq!(rows.len(), 200);
    for row in rows {
        let vector = |stem: String| {
            Vector3::from(["x", "y", "z"].map(|axis| row[&*format!("{stem}_{axis}")]))
        };
        let sighting = |k| Sighting {
            reference: vector(format!("ref{k}")),
            body: vector(format!("body{k}")),
            weight: row[&*format!("w{k}")],
        };
        let sightings: Vec<_> = (0..row["n"] as usize).map(sighting).collect();
        let body_from_reference = UnitQuaternion::new_normalize(Quaternion::new(
            row["qw"], row["qx"], row["qy"], row["qz"],
        ));
        let error_rad = so3::log(&(quest(&sightings).unwrap() * body_from_reference)).norm();
        assert!(
            error_rad < 1e-9 + 1e-14 / row["gap"],
            "row {}: {error_rad:e}",
            row["id"]
        );
    }
}

#[test]
fn quest_refuses_what_fixes_no_attitude() {
    let along = |body: Vector3<f64>| Sighting {
        reference: body,
        body,
        weight: 1.0,
    };
    let x = along(Vector3::x());
    let weightless = Sighting {
        weight: 0.0,
        ..along(Vector3::y())
    };
    for sightings in [
        &[][..],
        &[x],
        &[x, along(-Vector3::x())],
        &[x, weightless],
        &[x, along(Vector3::repeat(f64::NAN))],
    ] {
        assert_eq!(quest(sightings), None, "{sightings:?}");
    }
}

#[test]
fn butterworth_matches_scipy_from_rest_and_primed() {
    let rows = rows(include_str!("../data/butter4_response.csv"));
    assert_eq!(rows.len(), 400);
    for cutoff in ["0.05", "0.5", "2.0", "4.5"] {
        let mut filter = Butterworth::new(cutoff.parse().unwrap(), 0.1).unwrap();
        // The first two axes start from rest, and the third steady.
        filter.run(&Vector3::new(0.0, 0.0, rows[0]["noise_in"] + 100.0));
        for row in &rows {
            filter.run(&Vector3::repeat(f64::NAN));
            let ours = filter.run(&Vector3::new(1.0, row["noise_in"], row["noise_in"] + 100.0));
            let theirs =
                ["step", "noise", "primed"].map(|kind| row[&*format!("{kind}_fc{cutoff}")]);
            assert!(
                (ours - Vector3::from(theirs)).amax() < 1e-9,
                "{cutoff} Hz, sample {}",
                row["k"]
            );
        }
    }
}

#[test]
fn butterworth_delays_a_ramp_by_what_it_states() {
    let mut filter = Butterworth::new(0.5, 0.1).unwrap();
    let last = (0..=1000)
        .map(|k| filter.run(&Vector3::repeat(0.1 * f64::from(k))))
        .last();
    assert!((100.0 - last.unwrap().x - filter.delay_s()).abs() < 1e-9);
    for cutoff_hz in [0.0, -1.0, 5.0, f64::NAN, f64::INFINITY] {
        assert!(Butterworth::new(cutoff_hz, 0.1).is_none());
    }
}
