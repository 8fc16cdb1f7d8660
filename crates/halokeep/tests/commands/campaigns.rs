//! `campaign`, `merge`, `compare` and `tune`.

use crate::{Desk, QUICK};

pub const FILES: [&str; 5] = [
    "scenario.toml",
    "summary.json",
    "runs.csv",
    "runs.jsonl",
    "report.html",
];
const DELTA_V: &str = "delta_v_m_s_per_year";

#[test]
fn threads_and_shards_change_nothing() {
    let desk = Desk::new();
    let whole = desk.json(&format!("campaign {QUICK} --runs 7 --jobs 1 --out one"));
    desk.json(&format!("campaign {QUICK} --runs 7 --jobs 3 --out three"));
    desk.assert_same("one", "three", &FILES);
    for shard in 0..3 {
        desk.json(&format!(
            "campaign {QUICK} --runs 7 --shard {shard}/3 --out s{shard}"
        ));
    }
    assert_eq!(desk.json("merge s2 s0 s1 --out merged"), whole);
    desk.assert_same("one", "merged", &FILES);
    let each = desk.column("one/runs.csv", DELTA_V);
    assert!(
        (whole[DELTA_V]["mean"].as_f64().unwrap() - each.iter().sum::<f64>() / 7.0).abs() < 1e-12
    );

    desk.json(&format!(
        "campaign {QUICK} --runs 7 --shard 2/3 --seed 2 --out other"
    ));
    desk.refuses("merge s0 s1 --out bad", "missing 1 of the 3 shards: 2/3");
    desk.refuses("merge s0 s1 s1 s2 --out bad", "give each shard once");
    desk.refuses(
        "merge s0 s1 other --out bad",
        "`seed = 2` against `seed = 1`",
    );
    desk.refuses("merge s0 s1 s2 --out s0", "holds a shard");
    let journal = desk.read("s2/runs.jsonl");
    desk.write("s2/runs.jsonl", &journal[..journal.len() - 40]);
    desk.refuses(
        "merge s0 s1 s2 --out bad",
        "unfinished, with 1 of its 2 runs",
    );
    assert!(!desk.path("bad").exists());
}

#[test]
fn a_folder_is_extended_but_never_mixed() {
    let desk = Desk::new();
    desk.json(&format!("campaign {QUICK} --runs 3 --out grown"));
    desk.json(&format!("campaign {QUICK} --runs 5 --out grown"));
    assert!(desk.read("grown/timing.json").contains("\"runs_flown\": 2"));
    desk.json(&format!("campaign {QUICK} --runs 5 --out direct"));
    desk.assert_same("grown", "direct", &FILES);
    desk.refuses(
        &format!("campaign {QUICK} --runs 5 --seed 9 --out grown"),
        "another campaign",
    );
    desk.refuses(
        &format!("campaign {QUICK} --runs 4 --out grown"),
        "5 runs against 4",
    );
    desk.assert_same("grown", "direct", &FILES);
    // As if another build had flown them.
    desk.write(
        "grown/runs.jsonl",
        desk.read("grown/runs.jsonl")
            .replace("\"false_alarms\":0.0", "\"false_alarms\":1.0"),
    );
    desk.refuses(
        &format!("campaign {QUICK} --runs 5 --out grown"),
        "now gives other figures",
    );
    assert_eq!(
        desk.json(&format!("campaign {QUICK} --runs 2 --out grown --restart"))["runs"],
        2
    );
}

#[test]
fn dispersed_values_are_flown_and_any_run_replays() {
    let desk = Desk::new();
    let offset = "--set dispersions=[{kind='uniform',key='initial.position_error_km',low=20,high=40}] --set errors.insertion_3sigma_km=0";
    desk.json(&format!("campaign {QUICK} {offset} --runs 4 --out all"));
    let alone = desk.json("run all/scenario.toml --run 3 --out alone");
    assert_eq!(alone[DELTA_V], desk.column("all/runs.csv", DELTA_V)[3]);
    let drawn = [0, 1, 2].map(|axis| {
        desk.column(
            "all/runs.csv",
            &format!("drawn.initial.position_error_km.{axis}"),
        )[3]
    });
    let flown = ["x", "y", "z"]
        .map(|axis| desk.column("alone/trajectory.csv", &format!("error_{axis}_km"))[0]);
    assert!(drawn[0] != drawn[1] && (0..3).all(|at| (20.0..40.0).contains(&drawn[at]) && (drawn[at] - flown[at]).abs() < 1e-6));
    assert_eq!(desk.json("run alone/scenario.toml --out again"), alone);
    desk.refuses(
        &format!(
            "campaign {QUICK} {} --runs 4",
            offset.replace("position_error_km", "position_km")
        ),
        "did you mean",
    );
}

#[test]
fn runs_that_fail_or_are_lost_are_counted() {
    let desk = Desk::new();
    let choices = "dispersions=[{kind='choice',key='simulation.lost_km',values=[-1,0.01,1000]}]";
    let summary = desk.json(&format!(
        "campaign {QUICK} --set {choices} --runs 20 --out all"
    ));
    let table = desk.read("all/runs.csv");
    let [completed, lost, failed] =
        [",completed,", ",lost,", ",failed,"].map(|outcome| table.matches(outcome).count());
    assert!(completed * lost * failed > 0 && completed + lost + failed == 20);
    assert!(
        summary["lost"] == lost + failed
            && summary["failed"] == failed
            && summary[DELTA_V]["count"] == completed
    );
}

#[test]
fn a_comparison_gives_each_law_its_own_campaign() {
    let desk = Desk::new();
    let comparison = desk.json(&format!("compare {QUICK} --runs 3"));
    let entries = comparison["controllers"].as_array().unwrap();
    let names: Vec<_> = entries
        .iter()
        .map(|entry| entry["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        names,
        ["mpc", "lqr", "x-crossing", "floquet", "target-point"]
    );
    assert_eq!(
        entries[1][DELTA_V],
        desk.json(&format!("campaign {QUICK} --runs 3"))[DELTA_V]
    );
    assert_ne!(entries[0][DELTA_V], entries[1][DELTA_V]);
}

#[test]
fn tuning_finds_a_known_optimum_and_checks_it_on_a_fresh_seed() {
    // With no other error, the least Δv is at no initial error.
    let desk = Desk::new();
    let clean =
        "--set errors={} --set navigation.kind=truth --set initial.velocity_error_m_s=[0,0.08,0]";
    let search = "--vary initial.velocity_error_m_s.1=-0.07:0.1 --max-error-km 500 --runs 1 --check-runs 2 --trials 25";
    let tuned = desk.json(&format!("tune {QUICK} {clean} {search} --out tuned"));
    assert!(
        tuned["best"]["values"][0].as_f64().unwrap().abs() < 0.002,
        "{tuned}"
    );
    assert!(tuned["after"]["seed"] == 2 && tuned["after"]["within_bound"] == true);
    assert_eq!(
        desk.json("campaign tuned/scenario.toml --runs 2 --seed 2")[DELTA_V],
        tuned["after"][DELTA_V]
    );
    desk.refuses(
        &format!("tune {QUICK} {search} --check-seed 1"),
        "fresh seed",
    );
}

#[test]
fn a_bound_gives_each_law_a_curve() {
    let desk = Desk::new();
    let line = format!("compare {QUICK} --runs 4 --controllers mpc,lqr --out matched");
    let found = desk.json(&format!("{line} --max-error-km 40"));
    assert_eq!(found["max_error_km"], 40.0);
    for law in found["controllers"].as_array().unwrap() {
        let points = law["curve"]["points"].as_array().unwrap();
        let bounds: Vec<_> = points.iter().map(|point| &point["max_error_km"]).collect();
        assert_eq!(bounds, [20.0, 28.0, 40.0, 56.0, 80.0]);
        assert_eq!(points[2][DELTA_V], law[DELTA_V]);
    }
    assert!(
        desk.read("matched/compare.svg")
            .contains("Fuel at matched error")
    );
    desk.refuses(
        &format!("{line} --set controller.kind=mpc --max-error-km 0.1"),
        "the least that can is",
    );
    desk.refuses(
        &format!("{line} --max-error-km -3"),
        "controller.max_error_km",
    );
}
