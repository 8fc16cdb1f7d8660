//! `halokeep orbit find`.

use std::path::PathBuf;

use halokeep::orbits::Member;

use super::describe::{member_json, member_rows, row, system_json, write_table};
use super::failures::orbit_failure;
use super::options::{FamilyOptions, MemberOptions};
use super::origin::OriginOptions;
use crate::console::{Console, table};
use crate::failure::Failure;

/// Find the orbit with a given period, resonance, size or energy
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit find --point L1 --branch north --az-km 20000")]
pub struct Args {
    /// Also accept orbits that pass below a body's surface
    #[arg(long)]
    through_surface: bool,
    /// Write the orbit as a table of one row
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    member: MemberOptions,
    #[command(flatten)]
    family: FamilyOptions,
    #[command(flatten)]
    origin: OriginOptions,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let family = args
        .origin
        .family(&args.family, args.through_surface, None, console)?;
    let target = args.member.choose(args.family.settings()).target();
    let target = target
        .ok_or_else(|| Failure::input("give a period, a resonance, a size or a Jacobi constant"))?;
    let found = family.find(target).map_err(orbit_failure)?;
    let member = Member::new(found.orbit).map_err(orbit_failure)?;
    let others = found
        .others
        .into_iter()
        .map(Member::new)
        .collect::<Result<Vec<_>, _>>()
        .map_err(orbit_failure)?;
    if let Some(path) = &args.out {
        write_table(path, &family.system, &[member])?;
    }

    let mut document = member_json(&member);
    document["system"] = system_json(&family.system);
    document["family"] = family.to_string().into();
    document["others"] = others.iter().map(member_json).collect();
    console.result(&document, || {
        let others = others.iter().map(|Member { orbit, properties, .. }| {
            let (period, perilune_km, az_km) =
                (orbit.period.0, properties.perilune_km, properties.az_km);
            row(
                "also matches",
                format!(
                    "period {period:.9}, perilune {perilune_km:.1} km, z amplitude {az_km:.1} km"
                ),
            )
        });
        table(
            [row("family", family)]
                .into_iter()
                .chain(member_rows(&member))
                .chain(others),
        )
    })
}
