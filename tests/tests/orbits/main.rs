//! Periodic orbits, the ephemeris model and their files, against outside data.

mod branches;
mod catalogue;
mod correction;
mod eclipses;
mod ephemeris;
mod families;
mod field;
mod fit;
mod flow;
mod flown;
mod kernels;
mod messages;
mod other_families;
mod steering;
mod tables;
mod tracking;
mod trajectories;

use std::collections::HashMap;
use std::path::PathBuf;

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::formats::trajectory::{Supplied, Trajectory};
use halokeep::orbits::{Branch, Family, PeriodicOrbit, Point, Target};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn family(system: Cr3bp, point: Point, branch: Branch) -> Family {
    let mut family = Family::new(system);
    (family.point, family.branch) = (point, branch);
    family
}

/// A southern L2 halo of the Earth-Moon system.
fn halo(target: Target) -> PeriodicOrbit {
    Family::new(Cr3bp::earth_moon()).find(target).unwrap().orbit
}

fn nrho() -> PeriodicOrbit {
    halo(Target::Resonance("9:2".parse().unwrap()))
}

fn numbers<const N: usize>(row: &HashMap<String, String>, names: [&str; N]) -> [f64; N] {
    names.map(|name| row[name].parse().unwrap())
}

#[track_caller]
fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    assert!(
        (value - wanted).abs() <= tolerance,
        "{value:?} is not within {tolerance:e} of {wanted:?}"
    );
}

#[track_caller]
fn assert_refused<T>(result: Result<T, impl std::fmt::Display>, cause: &str) {
    let message = result.map_or_else(|error| error.to_string(), |_| "it was accepted".into());
    assert!(
        message.contains(cause),
        "expected `{cause}`, but: {message}"
    );
}

/// The text of one of other people's files, which are not distributed with the project.
fn reference_text(name: &str) -> String {
    std::fs::read_to_string(reference_path(name)).unwrap()
}

fn reference_path(name: &str) -> PathBuf {
    let folder = std::env::var_os("HALOKEEP_REFERENCE_DATA").expect("set HALOKEEP_REFERENCE_DATA");
    PathBuf::from(folder).join(name)
}

fn data_path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("data")
        .join(name)
}

fn trajectory(bytes: impl AsRef<[u8]>) -> Trajectory {
    Trajectory::parse(bytes.as_ref(), &Supplied::default())
        .unwrap()
        .unwrap()
}

/// Copies of a text with a few characters replaced, runs of them removed, or the end cut off.
fn damaged(text: &str, count: usize) -> impl Iterator<Item = String> {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let junk = Vec::from_iter("0199eE-+.,;:=\"<>/[]{}\n\t Tµ−".chars());
    (0..count).map(move |_| {
        let mut text: Vec<char> = text.chars().collect();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..text.len());
            match rng.random_range(0..10) {
                0 => text.truncate(place + 1),
                1 | 2 => {
                    drop(text.drain(place + 1..text.len().min(place + rng.random_range(1..40))))
                }
                _ => text[place] = junk[rng.random_range(0..junk.len())],
            }
        }
        String::from_iter(text)
    })
}
