//! The built program, as a user or a script meets it.

mod accidents;
mod bench;
mod budget;
mod calibrate;
mod calibrate_cases;
mod campaigns;
mod choosing;
mod exports;
mod orbits;
mod runs;
mod slurm;
mod stored;
mod trajectories;
mod warnings;

use std::{fs, path::PathBuf, process::Command};

use serde_json::Value;

/// A short, cheap study with every kind of random error.
const QUICK: &str = "nrho --set controller.kind=lqr --set duration.revolutions=4";

fn number(document: &Value, pointer: &str) -> f64 {
    document
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {pointer}"))
}

/// An empty working folder. Command lines are split at spaces.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_halokeep"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    /// The one JSON document of a command that must succeed.
    fn json(&self, line: &str) -> Value {
        let output = self.command(line).arg("--json").output().unwrap();
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// The command must end as bad input, with `cause` in its message and nothing on standard output.
    fn refuses(&self, line: &str, cause: &str) {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(cause) && output.stdout.is_empty(),
            "{line}: {message}"
        );
    }

    /// One column of a CSV file that has no quoted cells.
    fn column(&self, file: &str, name: &str) -> Vec<f64> {
        let text = self.read(file);
        let at = text
            .lines()
            .next()
            .unwrap()
            .split(',')
            .position(|header| header == name)
            .unwrap();
        text.lines()
            .skip(1)
            .map(|line| line.split(',').nth(at).unwrap().parse().unwrap())
            .collect()
    }

    fn assert_same(&self, one: &str, other: &str, files: &[&str]) {
        for file in files {
            assert!(
                self.read(&format!("{one}/{file}")) == self.read(&format!("{other}/{file}")),
                "{file} differs"
            );
        }
    }
}
