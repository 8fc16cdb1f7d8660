//! Choosing an orbit: other families, branches, eclipses and the map.

use halokeep::formats::ccsds::Oem;
use serde_json::Value;

use crate::{Desk, number};

const L4: &str = "x,y,z,vx,vy,vz,period\n0.487849414390376,0.886025403784439,0,0.031468520552337,-0.012753102110507,0,6.5824765497851\n";

fn has_warning(document: &Value, kind: &str) -> bool {
    let warnings = document["warnings"].as_array().unwrap();
    warnings.iter().any(|warning| warning["kind"] == kind)
}

#[test]
fn an_orbit_without_symmetry_is_continued_exported_and_flown() {
    let desk = Desk::new();
    desk.write("l4.csv", L4);
    let family =
        desk.json("orbit family --from l4.csv --every 20 --out family.csv --plot family.svg");
    assert!((number(&family, "/given/period") - 6.5824765497851).abs() < 1e-10);
    assert!(number(&desk.json("orbit check family.csv"), "/max_closure_error") < 1e-9);
    let found = desk.json("orbit find --from family.csv --row 3 --period 6.5824765497851");
    assert!((number(&found, "/jacobi") - number(&family, "/given/jacobi")).abs() < 1e-8);
    let exported = desk.json("orbit export --from l4.csv --revolutions 2 --out l4.oem");
    assert_eq!(exported["delta_v_m_s_per_year"], 0.0);
    for model in ["cr3bp", "ephemeris"] {
        let flown = desk.json(&format!("run nrho --set orbit.file=l4.csv --set orbit.model={model} --set duration.revolutions=2 --out run"));
        assert!(
            flown["outcome"] == "completed" && number(&flown, "/position_error_km/max") < 100.0
        );
    }
    desk.refuses("orbit family --from family.csv", "--row is missing");
    desk.refuses(
        "orbit family --from l4.csv --kind dro",
        "cannot be used with",
    );
    desk.refuses("orbit family --from l4.oem", "dated trajectory");
}

#[test]
fn following_the_second_period_doubling_gives_the_butterflies() {
    let desk = Desk::new();
    let listed = desk.json("orbit family");
    assert_eq!(listed["stability_changes"][2]["kind"], "period-doubling");
    let [followed, named] = ["--follow 3", "--kind butterfly"]
        .map(|it| desk.json(&format!("orbit find {it} --period 4")));
    assert!((number(&followed, "/state/2") - number(&named, "/state/2")).abs() < 1e-10);
    desk.refuses("orbit family --follow 1", "fold");
    desk.refuses("orbit family --follow 4", "have 3 bifurcations");
}

#[test]
fn an_export_lists_its_eclipses_and_says_if_they_cannot_be_avoided() {
    let desk = Desk::new();
    let export = |options: &str| desk.json(&format!("orbit export {options} --out it.oem"));
    let plain = export("--resonance 9:2 --revolutions 2");
    assert_eq!(plain["eclipses"][0]["body"], "earth");
    assert!(
        plain["eclipses"][0]["start"]
            .as_str()
            .unwrap()
            .starts_with("2026-01-03T")
    );
    let phased = export("--resonance 9:2 --revolutions 2 --avoid-eclipses");
    assert!(
        phased["eclipses"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["body"] == "moon")
    );
    assert_eq!(phased["start"], plain["start"]);
    assert_eq!(
        phased["stop"].as_str().unwrap()[..10],
        plain["stop"].as_str().unwrap()[..10]
    );
    // The Moon itself is in the Earth's shadow on 2026-03-03.
    let low = export(
        "--kind dro --perilune-km 3000 --revolutions 10 --epoch 2026-03-03 --avoid-eclipses",
    );
    assert!(has_warning(&low, "eclipses-not-avoided"));
    desk.refuses("run nrho --set orbit.avoid_eclipses=true", "orbit.model");
}

#[test]
fn a_references_burns_start_segments_of_its_message() {
    let desk = Desk::new();
    let exported = desk.json("orbit export --period 1.365 --revolutions 62 --out it.oem");
    assert!(
        has_warning(&exported, "reference-not-coasting")
            && !has_warning(&exported, "sparse-states")
    );
    let message = Oem::parse(&desk.read("it.oem")).unwrap();
    let burns = exported["burns"].as_array().unwrap();
    assert_eq!(message.segments.len(), burns.len() + 1);
    for (pair, burn) in message.segments.windows(2).zip(burns) {
        let (before, after) = (pair[0].states.last().unwrap().1, pair[1].states[0].1);
        assert!((after.position_km - before.position_km).norm() < 1e-5);
        let jump_m_s = 1e3 * (after.velocity_km_s - before.velocity_km_s).norm();
        assert!((jump_m_s - number(burn, "/delta_v_m_s")).abs() < 1e-5);
    }
}

#[test]
fn a_row_of_a_map_is_the_campaign_of_that_orbit() {
    let desk = Desk::new();
    let study = "nrho --set controller.kind=lqr --set duration.revolutions=6 --runs 3";
    let map = desk.json(&format!(
        "orbit map {study} --members 3 --min-days 6 --max-days 9 --out map"
    ));
    for (index, days) in [8.5, 7.5, 6.5].into_iter().enumerate() {
        assert!((number(&map, &format!("/members/{index}/period_days")) - days).abs() < 1e-2);
    }
    let campaign = desk.json(&format!(
        "campaign {study} --set orbit.file=map/map.csv --set orbit.row=2 --out one"
    ));
    let ratio = number(&map, "/members/1/delta_v_m_s_per_year")
        / number(&campaign, "/delta_v_m_s_per_year/mean");
    assert!((ratio - 1.0).abs() < 1e-6);
    // An NRHO is always in sight of the Earth, and a planar orbit is behind the Moon in every revolution.
    assert_eq!(desk.column("map/map.csv", "hidden_s_per_year"), [0.0; 3]);
    let planar = desk.json(&format!("orbit map {study} --set orbit.kind=dro --set orbit.epoch=2030-01-01 --members 1 --min-days 13 --max-days 14 --jobs 1 --out map"));
    assert!(
        number(&planar, "/members/0/hidden_s_per_year")
            > 20.0 * number(&planar, "/members/0/longest_hidden_s")
    );
    assert!(!has_warning(&planar, "ignored-setting"));
    assert!(
        desk.read("map/report.html")
            .contains("Hidden from the Earth")
    );
    desk.refuses(
        "orbit map nrho --min-days 20",
        "theirs are from 5.920 to 14.83",
    );
    desk.refuses(
        "orbit map gateway-ephemeris --set orbit.epoch=2050-01-01",
        "kernel covers",
    );
    desk.refuses("orbit map nrho --members 0", "out of range");
    desk.refuses("orbit map leo-nominal", "[orbit]");
}
