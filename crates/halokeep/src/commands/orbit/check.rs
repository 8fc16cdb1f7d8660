//! `halokeep orbit check`.

use std::path::{Path, PathBuf};

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::formats::orbit_table::OrbitTable;
use halokeep::orbits::PeriodicOrbit;
use halokeep::study::reference::{OrbitFile, OrbitSettings};
use serde_json::json;

use super::describe::{row, system_json, system_row};
use super::ephemeris_options::FileOptions;
use super::failures::settings_failure;
use super::options::SystemOptions;
use crate::console::{Console, table};
use crate::failure::Failure;

/// Propagate each row of a JPL or halokeep table, or read a trajectory and find its libration orbit
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit check orbits/earth-moon-l2-south.csv")]
pub struct Args {
    /// JPL's CSV or JSON, a halokeep table; or a Horizons vector table, OEM, SPK kernel, STK ephemeris or dated CSV
    file: PathBuf,
    #[command(flatten)]
    system: SystemOptions,
    #[command(flatten)]
    supplied: FileOptions,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    match args.supplied.read(&args.file)? {
        OrbitFile::Table(orbits) => check_table(args, &orbits, console),
        OrbitFile::Trajectory(it) => {
            super::trajectory::describe(&it, &args.system.settings(), console)
        }
    }
}

/// The table's own system, or that of the options, with a note of whatever had to be assumed.
pub(super) fn system_of(
    orbits: &OrbitTable,
    path: &Path,
    settings: &OrbitSettings,
    console: &Console,
) -> Result<Cr3bp, Failure> {
    let name = path.display();
    let chosen = (settings.system.is_some() || settings.mu.is_some())
        .then(|| settings.cr3bp().map_err(settings_failure))
        .transpose()?;
    match (orbits.system, chosen) {
        (None, None) => console.note(format!(
            "{name} gives no mass ratio, so Earth-Moon is assumed; --system or --mu sets another"
        )),
        (Some(own), Some(chosen))
            if settings.mu.is_none() && (own.mu() / chosen.mu() - 1.0).abs() > 0.02 =>
        {
            return Err(Failure::input(format!(
                "{name} has mu {:?}, which is not that of --system; leave the option out",
                own.mu()
            )));
        }
        (Some(_), _) if !orbits.has_units && settings.length_km.is_none() => {
            console.note(format!("{name} gives no units, so Earth-Moon ones are shown; nondimensional figures do not depend on them"));
        }
        _ => {}
    }
    settings.customise(orbits.system).map_err(settings_failure)
}

fn check_table(args: &Args, orbits: &OrbitTable, console: &Console) -> Result<(), Failure> {
    let name = args.file.display();
    let system = system_of(orbits, &args.file, &args.system.settings(), console)?;
    let (mut closure, mut worst_row, mut below_surface) = (0.0, 1, 0);
    let (mut jacobi, mut stability) = (None::<f64>, None::<f64>);
    let progress = console.progress("propagating", orbits.rows.len() as u64);
    for (number, stated) in (1..).zip(&orbits.rows) {
        let measured = PeriodicOrbit {
            system,
            state: stated.state,
            period: stated.period,
        }
        .properties()
        .map_err(|error| Failure::computation(format!("{name}: row {number}: {error}")))?;
        if measured.closure_error > closure {
            (closure, worst_row) = (measured.closure_error, number);
        }
        below_surface += usize::from(!measured.clears_surface);
        let worse = |so_far: Option<f64>, error: Option<f64>| {
            so_far.into_iter().chain(error).reduce(f64::max)
        };
        jacobi = worse(
            jacobi,
            stated.jacobi.map(|stated| (stated - measured.jacobi).abs()),
        );
        stability = worse(
            stability,
            stated
                .stability_index
                .map(|stated| (stated / measured.stability.index - 1.0).abs()),
        );
        progress.inc(1);
    }
    drop(progress);
    if closure > 1e-6 {
        console.note(format!("row {worst_row} does not close: it is rounded, or not a periodic orbit of this system; `orbit correct` may mend it"));
    }

    let mut document = json!({
        "system": system_json(&system),
        "rows": orbits.rows.len(),
        "max_closure_error": closure,
        "worst_row": worst_row,
        "rows_below_surface": below_surface,
    });
    let mut lines = vec![
        system_row(&system),
        row(
            "rows",
            format!(
                "{}, of which {below_surface} pass below a surface",
                orbits.rows.len()
            ),
        ),
        row(
            "largest closure error",
            format!("{closure:.1e} (row {worst_row})"),
        ),
    ];
    let differences = [
        ("max_jacobi_error", "largest Jacobi difference", jacobi),
        (
            "max_stability_relative_error",
            "largest stability difference (relative)",
            stability,
        ),
    ];
    for (key, label, value) in differences {
        if let Some(value) = value {
            document[key] = value.into();
            lines.push(row(label, format!("{value:.1e}")));
        }
    }
    console.result(&document, || table(lines))
}
