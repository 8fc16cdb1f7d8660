//! `halokeep orbit correct`.

use std::path::PathBuf;

use halokeep::astro::cr3bp::CanonicalTime;
use halokeep::formats::text::{parse_number, parse_vector};
use halokeep::orbits::{Guess, Hold, Member, Method, PeriodicOrbit};
use serde_json::json;

use super::describe::{member_json, member_rows, row, system_json, write_table};
use super::failures::orbit_failure;
use super::options::SystemOptions;
use crate::console::{Console, table};
use crate::failure::Failure;

/// Turn rounded numbers into the nearby periodic orbit, of whatever family
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit correct --state 1.0221,0,-0.1821,0,-0.1033,0")]
pub struct Args {
    /// The nondimensional barycentric state
    #[arg(long, value_name = "x,y,z,vx,vy,vz", value_parser = state, allow_hyphen_values = true)]
    state: [f64; 6],
    /// Roughly the nondimensional period
    #[arg(long, value_name = "GUESS", value_parser = parse_number, allow_hyphen_values = true)]
    period: Option<f64>,
    /// What to leave as given [default: nothing, which gives the nearest orbit]
    #[arg(long, value_name = "x|z|period")]
    hold: Option<Hold>,
    /// Write the orbit as a table of one row
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    system: SystemOptions,
}

fn state(text: &str) -> Result<[f64; 6], String> {
    let values = parse_vector(text).map_err(|error| error.to_string())?;
    values.try_into().map_err(|values: Vec<f64>| {
        format!(
            "a state is six numbers, x,y,z,vx,vy,vz, but this is {}",
            values.len()
        )
    })
}

pub(super) fn note_other_period(given: f64, orbit: &PeriodicOrbit, console: &Console) {
    let period = orbit.period.0;
    if (period / given - 1.0).abs() > 0.1 {
        console.note(format!(
            "the orbit's period is {period:.6}, far from the {given} given"
        ));
    }
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let system = args.system.cr3bp()?;
    let mut guess = Guess::new(args.state.into());
    guess.period = args.period.map(CanonicalTime);
    guess.hold = args.hold.unwrap_or_default();
    let correction = guess.correct(&system).map_err(orbit_failure)?;
    let member = Member::new(correction.orbit).map_err(orbit_failure)?;
    if let Some(path) = &args.out {
        write_table(path, &system, &[member])?;
    }
    if let Some(given) = args.period {
        note_other_period(given, &correction.orbit, console);
    }
    if correction.shift.0 != 0.0 {
        console.note(format!(
            "the state was propagated by {:.6} to reach a perpendicular crossing",
            correction.shift.0
        ));
    }

    let change = system.orbit_state(&correction.change);
    let (position_km, velocity_m_s) =
        (change.position_km.norm(), change.velocity_km_s.norm() * 1e3);
    let method = if correction.method == Method::SingleShooting {
        "single shooting"
    } else {
        "multiple shooting"
    };
    let planar = member.properties.az_km == 0.0;
    let mut document = member_json(&member);
    document["system"] = system_json(&system);
    document["planar"] = planar.into();
    let symmetric = correction.orbit.is_symmetric();
    document["symmetric"] = symmetric.into();
    document["correction"] = json!({
        "norm": correction.change.0.norm(),
        "position_km": position_km,
        "velocity_m_s": velocity_m_s,
        "state": <[f64; 6]>::from(correction.change),
        "time_shift": correction.shift.0,
        "method": method,
    });
    console.result(&document, || {
        let size = format!(
            "{:.1e} ({position_km:.3} km, {velocity_m_s:.4} m/s), by {method}",
            correction.change.0.norm()
        );
        let shape = if planar {
            "planar"
        } else {
            "three-dimensional"
        };
        let symmetry = if symmetric { "" } else { ", with no symmetry" };
        let shape = row("shape", format!("{shape}{symmetry}"));
        table(
            member_rows(&member)
                .into_iter()
                .chain([shape, row("correction", size)]),
        )
    })
}
