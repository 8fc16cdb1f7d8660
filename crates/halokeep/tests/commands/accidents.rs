//! Kills, full disks, closed pipes, other people's files and hostile names.

use std::{fs, process::Stdio, time::Duration};

use crate::{Desk, QUICK, campaigns::FILES};

#[test]
fn a_killed_campaign_resumes_to_the_same_files() {
    let desk = Desk::new();
    let campaign = format!("campaign {QUICK} --runs 200 --jobs 1 --out");
    let lines = || {
        fs::read_to_string(desk.path("killed/runs.jsonl"))
            .unwrap_or_default()
            .matches('\n')
            .count()
    };
    let mut child = desk
        .command(&format!("{campaign} killed"))
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while lines() < 4 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = lines() - 1;
    assert!(kept == 200 || !desk.path("killed/summary.json").exists());
    desk.json(&format!("{campaign} killed"));
    assert!(
        desk.read("killed/timing.json")
            .contains(&format!("\"runs_flown\": {}\n", 200 - kept))
    );
    desk.json(&format!("{campaign} calm"));
    desk.assert_same("killed", "calm", &FILES);
}

/// A limit on file size fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_spares_the_earlier_result_and_the_finished_runs() {
    let desk = Desk::new();
    let cramped = |line: &str| {
        let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {line}");
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_halokeep")])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
            "{output:?}"
        );
    };
    desk.json(&format!("run {QUICK} --out run"));
    desk.json(&format!("run {QUICK} --out copy"));
    cramped(&format!("run {QUICK} --seed 2 --out run"));
    desk.assert_same(
        "run",
        "copy",
        &["summary.json", "trajectory.csv", "scenario.toml"],
    );

    let campaign = format!("campaign {QUICK} --runs 30 --out many");
    cramped(&campaign);
    assert!(!desk.path("many/summary.json").exists());
    assert_eq!(desk.json(&campaign)["runs"], 30);
    assert!(!desk.read("many/timing.json").contains("\"runs_flown\": 30"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for line in ["scenario show nrho", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Desk::new().command(line).stdout(writer).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}

#[test]
fn a_users_file_is_never_replaced() {
    let desk = Desk::new();
    desk.write("report.html", "mine");
    desk.refuses(&format!("run {QUICK} --out ."), "not written by halokeep");
    desk.refuses(&format!("run {QUICK} --out report.html"), "is a file");
    desk.refuses(&format!("run {QUICK} --plot report.html"), ".svg");
    desk.refuses("orbit family --report family.csv", ".html");
    desk.refuses(
        "orbit family --out report.html --report report.html",
        "its own file",
    );
    assert_eq!(desk.read("report.html"), "mine");
}

#[test]
fn hostile_names_stay_text_and_stay_inside_runs() {
    let desk = Desk::new();
    let cases = "compare.cases=[{name='=1+1'},{name='<script>'}]";
    for command in ["run", "campaign --runs 2", "compare --runs 2"] {
        desk.json(&format!(
            "{command} {QUICK} --set name=../<script> --set description=</p><script> --set {cases}"
        ));
    }
    let folders: Vec<_> = fs::read_dir(desk.path("runs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(
        (folders.len(), fs::read_dir(desk.path("")).unwrap().count()),
        (3, 1)
    );
    for folder in folders {
        let page = fs::read_to_string(folder.join("report.html")).unwrap();
        // The page's own scripts all have a type.
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script>"));
    }
    assert!(
        desk.read("runs/____script_-compare/runs.csv")
            .contains("\n'=1+1,0,")
    );
}
