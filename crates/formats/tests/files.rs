//! Outputs appear whole, and replace only what is ours.

use std::{fs, io::Write, path::Path};

use halokeep_formats::files::{self, AtomicFile, OutputFolder};

fn visible(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name != ".halokeep.json").collect();
    names.sort();
    names
}

fn result(path: &Path, name: &str) -> OutputFolder {
    let mut folder = OutputFolder::begin(path, "run", &[]).unwrap();
    folder.write(name, "new").unwrap();
    folder
}

#[test]
fn an_abandoned_file_leaves_the_old_one() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("a.csv");
    files::write(&path, "old").unwrap();
    AtomicFile::create(&path)
        .unwrap()
        .write_all(b"half")
        .unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(visible(scratch.path()), ["a.csv"]);
}

#[test]
fn a_new_result_replaces_ours_and_spares_the_rest() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path();
    result(path, "first.csv").commit().unwrap();
    fs::write(path.join("notes.txt"), "mine").unwrap();
    drop(result(path, "abandoned.csv"));
    assert_eq!(visible(path), ["first.csv", "notes.txt"]);
    result(path, "second.csv").commit().unwrap();
    assert_eq!(visible(path), ["notes.txt", "second.csv"]);

    let refusal = |kind, names| {
        OutputFolder::begin(path, kind, names)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("run", &["notes.txt"]).contains("not written by halokeep"));
    assert!(refusal("campaign", &[]).contains("holds the results of `run`"));
}

#[cfg(unix)]
#[test]
fn a_second_writer_is_refused_and_disturbs_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let first = result(scratch.path(), "a.csv");
    assert!(
        OutputFolder::begin(scratch.path(), "run", &[])
            .unwrap_err()
            .to_string()
            .contains("another halokeep")
    );
    first.commit().unwrap();
}

#[test]
fn a_manifest_cannot_claim_files_outside_its_folder() {
    let scratch = tempfile::tempdir().unwrap();
    let manifest = r#"{"version":1,"kind":"run","finished":true,"files":["../thesis.tex"]}"#;
    fs::write(scratch.path().join(".halokeep.json"), manifest).unwrap();
    assert!(OutputFolder::begin(scratch.path(), "run", &[]).is_err());
}
