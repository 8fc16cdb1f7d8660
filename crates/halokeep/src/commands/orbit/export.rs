//! `halokeep orbit export`.

use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use halokeep::astro::time::{Epoch, Scale};
use halokeep::astro::{Axes, Pointing};
use halokeep::formats::ccsds::Version;
use halokeep::formats::{files, text::parse_number};
use halokeep::orbits::Outline;
use halokeep::study::export::Track;
use halokeep::study::reference::{self, Model};
use serde_json::json;

use super::describe::row;
use super::ephemeris_options::ForceOptions;
use super::exported::summary;
use super::failures::{export_failure, settings_failure};
use super::options::{FamilyOptions, MemberOptions};
use crate::console::{Console, table};
use crate::failure::Failure;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum ModelName {
    Ephemeris,
    Cr3bp,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Attitude {
    Synodic,
    Inertial,
    Earth,
    Moon,
    Sun,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Frame {
    Icrf,
    Eme2000,
}

/// Write an orbit in the ephemeris model, or a finished run, as a CCSDS message
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  halokeep orbit export --resonance 9:2 --revolutions 8 --epoch 2027-01-01 --out nrho.oem"
)]
pub struct Args {
    /// The trajectory (OEM); or if the name ends in .aem the attitude (AEM), or in .opm a run's burns (OPM)
    #[arg(long, value_name = "FILE.oem")]
    out: PathBuf,
    /// How many revolutions, from the start [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_number, allow_hyphen_values = true)]
    revolutions: Option<f64>,
    /// The first date, in UTC unless a scale follows [default: 2026-01-01]
    #[arg(long, value_name = "DATE")]
    epoch: Option<String>,
    /// Export the truth in a run's folder, instead of an orbit
    #[arg(long, value_name = "DIR", group = "member", conflicts_with_all = [
        "revolutions", "avoid_eclipses", "model", "kernel", "area_to_mass_m2_kg", "step_s", "attitude",
        "lunar_degree", "lunar_field", "planets", "earth_j2",
        "point", "kind", "branch", "system", "mu", "length_km", "time_s", "radius_km",
    ])]
    run: Option<PathBuf>,
    /// Take the orbit from this table, in place of a family's
    #[arg(long, value_name = "FILE", group = "member", conflicts_with_all = ["point", "kind", "branch"])]
    from: Option<PathBuf>,
    /// Which of the table's orbits, counted from 1
    #[arg(long, value_name = "N", requires = "from")]
    row: Option<usize>,
    /// Start at the phase that misses the Earth's shadow, and steer round what is left of it
    #[arg(long)]
    avoid_eclipses: bool,
    /// `cr3bp` only lays the circular orbit on the ephemeris primaries
    #[arg(long, default_value = "ephemeris", ignore_case = true)]
    model: ModelName,
    /// Add solar pressure, for this sunlit area over mass
    #[arg(long, value_name = "A", value_parser = parse_number, allow_hyphen_values = true)]
    area_to_mass_m2_kg: Option<f64>,
    /// From 0 to 2: 1 absorbs all light [default: 1]
    #[arg(long, value_name = "C", value_parser = parse_number, requires = "area_to_mass_m2_kg")]
    reflectivity: Option<f64>,
    /// A fixed time between states [default: what interpolation needs]
    #[arg(long, value_name = "S", value_parser = parse_number, allow_hyphen_values = true)]
    step_s: Option<f64>,
    /// For an AEM: the frame that the body is fixed in, or the body that its x axis points at
    #[arg(long, default_value = "synodic", ignore_case = true)]
    attitude: Attitude,
    #[command(flatten)]
    forces: ForceOptions,
    #[command(flatten)]
    message: MessageOptions,
    #[command(flatten)]
    member: MemberOptions,
    #[command(flatten)]
    family: FamilyOptions,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Message")]
struct MessageOptions {
    /// 1.0 (which GMAT needs), 2.0 or, but for an AEM, 3.0
    #[arg(long, value_name = "V", default_value_t)]
    ccsds_version: Version,
    /// The origin, such as EARTH [default: the body orbited]
    #[arg(long, visible_alias = "center", value_name = "BODY")]
    centre: Option<String>,
    /// The axes [default: icrf; in version 1.0 eme2000, for GMAT]
    #[arg(long, ignore_case = true)]
    frame: Option<Frame>,
    /// UTC (which GMAT needs), TAI, GPS, TT or TDB
    #[arg(long, value_name = "SCALE", default_value = "UTC")]
    time_system: Scale,
    /// The spacecraft's name
    #[arg(long, value_name = "NAME", default_value = "UNKNOWN")]
    object_name: String,
    /// Its international designator
    #[arg(long, value_name = "ID", default_value = "UNKNOWN")]
    object_id: String,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    let ends_in = |extension: &str| {
        args.out
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case(extension))
    };
    let (options, is_attitude) = (&args.message, ends_in("aem"));
    if ends_in("xml") {
        return Err(Failure::input(
            "messages are written as keyword-value text, not XML; end --out with .oem, .aem or .opm",
        ));
    }
    if is_attitude && options.ccsds_version == Version::Three {
        return Err(Failure::input(
            "--ccsds-version is 3.0, but the AEM has only 1.0 and 2.0",
        ));
    }
    if ends_in("opm") && args.run.is_none() {
        return Err(Failure::input(
            "an OPM holds the burns of a run, so it needs --run",
        ));
    }
    let (mut track, outline) = match &args.run {
        Some(folder) => (
            Track::of_run(folder, args.epoch.as_deref()).map_err(export_failure)?,
            None,
        ),
        None => reference_track(args)?,
    };
    if let Some(centre) = &options.centre {
        track.recentre(centre).map_err(export_failure)?;
    }
    let mut header = track.header(now());
    (header.version, header.time_system) = (options.ccsds_version, options.time_system);
    (header.object_name, header.object_id) =
        (options.object_name.clone(), options.object_id.clone());
    header.axes = match (options.frame, header.version) {
        (Some(Frame::Eme2000), _) | (None, Version::One) => Axes::Eme2000,
        _ => Axes::Icrf,
    };
    if header.version == Version::One && header.time_system != Scale::Utc {
        console.note("GMAT reads only UTC; for it, leave out --time-system");
    }
    let (text, count, warnings) = if is_attitude {
        let text = track
            .aem(&header)
            .ok_or("this run has no attitude to write: its vehicle has no inertia");
        (text, track.attitudes.len(), &track.attitude_warnings)
    } else if ends_in("opm") {
        let text = track
            .opm(&header)
            .ok_or("this run has no burns to write: it keeps no [orbit]");
        (
            text,
            track.burns.as_ref().map_or(0, |opm| opm.manoeuvres.len()),
            &Vec::new(),
        )
    } else {
        (
            Ok(track.oem(&header)),
            track.arcs.iter().map(Vec::len).sum(),
            &track.orbit_warnings,
        )
    };
    files::write(&args.out, text.map_err(Failure::input)?)?;

    let (mut document, mut lines) = summary(&args.out, &track, count, outline);
    if ends_in("opm") {
        document["manoeuvres"] = count.into();
        lines[0] = row(
            "wrote",
            format!("{}: a state and {count} manoeuvres", args.out.display()),
        );
    }
    document["frame"] = header.axes.name().into();
    document["warnings"] = json!(warnings);
    console.warn(warnings);
    console.result(&document, || table(lines))
}

fn reference_track(args: &Args) -> Result<(Track, Option<Outline>), Failure> {
    let revolutions = args.revolutions.unwrap_or(1.0);
    if !(revolutions > 0.0 && revolutions <= 1999.0) {
        return Err(Failure::input(format!(
            "--revolutions is {revolutions:?}; it must be above 0 and at most 1999"
        )));
    }
    if args.model == ModelName::Cr3bp && args.area_to_mass_m2_kg.is_some() {
        return Err(Failure::input(
            "--area-to-mass-m2-kg needs --model ephemeris",
        ));
    }
    if args.model == ModelName::Cr3bp && args.forces.names_forces() {
        return Err(Failure::input(
            "--lunar-degree, --planets and --earth-j2 need --model ephemeris",
        ));
    }
    if args.model == ModelName::Cr3bp && args.avoid_eclipses {
        return Err(Failure::input("--avoid-eclipses needs --model ephemeris"));
    }
    let mut settings = args
        .forces
        .apply(args.member.choose(args.family.settings()), None);
    settings.model = Some(if args.model == ModelName::Cr3bp {
        Model::Cr3bp
    } else {
        Model::Ephemeris
    });
    settings.epoch = args.epoch.clone();
    settings.avoid_eclipses = args.avoid_eclipses.then_some(true);
    if let Some(path) = &args.from {
        super::origin::table(path, &settings)?;
        (settings.file, settings.row) = (Some(path.clone()), args.row);
    }
    (settings.area_to_mass_m2_kg, settings.reflectivity) =
        (args.area_to_mass_m2_kg, args.reflectivity);
    let built =
        reference::build(&settings, |period_s| revolutions * period_s).map_err(settings_failure)?;

    let around_moon = built.gravity.primary(0.0).name == "Earth";
    let pointing = match (args.attitude, around_moon) {
        (Attitude::Synodic, _) => Pointing::Synodic,
        (Attitude::Inertial, _) => Pointing::Inertial,
        (Attitude::Sun, _) => Pointing::Sun,
        (Attitude::Earth, true) => Pointing::Primary,
        (Attitude::Earth, false) | (Attitude::Moon, true) => Pointing::Secondary,
        (Attitude::Moon, false) => {
            return Err(Failure::input("--attitude moon needs --system earth-moon"));
        }
    };
    let track = Track::of_reference(&settings, &built, revolutions, args.step_s, pointing)
        .map_err(export_failure)?;
    Ok((
        track,
        built
            .real
            .map(|(_, reference)| reference.outline(revolutions.ceil() as usize)),
    ))
}

/// The creation date. `SOURCE_DATE_EPOCH` fixes it, for output that is the same byte for byte.
pub(super) fn now() -> Epoch {
    let fixed = std::env::var("SOURCE_DATE_EPOCH")
        .ok()
        .and_then(|text| text.parse::<u32>().ok())
        .map(f64::from);
    let clock = || {
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .unwrap_or_default()
            .as_secs() as f64
    };
    Epoch::from_unix_s(fixed.unwrap_or_else(clock))
}
