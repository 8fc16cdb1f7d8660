//! The options that several `orbit` commands share.

use halokeep::astro::cr3bp::Cr3bp;
use halokeep::formats::text::{parse_number, plain};
use halokeep::orbits::{Branch, Kind, OrbitError, Point, Resonance};
use halokeep::study::reference::{OrbitSettings, System};

use super::failures::settings_failure;
use crate::failure::Failure;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum SystemName {
    EarthMoon,
    SunEarth,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "System")]
pub struct SystemOptions {
    /// The primaries [default: earth-moon]
    #[arg(long, ignore_case = true, conflicts_with = "mu")]
    system: Option<SystemName>,
    /// Any mass ratio: point masses in Earth-Moon units, unless the next options say otherwise
    #[arg(long, value_name = "M", value_parser = parse_number, allow_hyphen_values = true)]
    mu: Option<f64>,
    /// The distance between the primaries
    #[arg(long, value_name = "L", value_parser = parse_number, allow_hyphen_values = true)]
    length_km: Option<f64>,
    /// The inverse of their mean motion
    #[arg(long, value_name = "T", value_parser = parse_number, allow_hyphen_values = true)]
    time_s: Option<f64>,
    /// The smaller primary's radius
    #[arg(long, value_name = "R", value_parser = parse_number, allow_hyphen_values = true)]
    radius_km: Option<f64>,
}

impl SystemOptions {
    pub fn settings(&self) -> OrbitSettings {
        let mut settings = OrbitSettings::default();
        settings.system = self.system.map(|name| match name {
            SystemName::EarthMoon => System::EarthMoon,
            SystemName::SunEarth => System::SunEarth,
        });
        (settings.mu, settings.radius_km) = (self.mu, self.radius_km);
        (settings.length_km, settings.time_s) = (self.length_km, self.time_s);
        settings
    }

    pub fn cr3bp(&self) -> Result<Cr3bp, Failure> {
        self.settings().cr3bp().map_err(settings_failure)
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Family")]
pub struct FamilyOptions {
    /// The libration point
    #[arg(long, value_name = "L1|L2", default_value_t)]
    point: Point,
    /// The family's shape
    #[arg(
        long,
        value_name = "halo|lyapunov|vertical|dro|butterfly",
        default_value_t
    )]
    kind: Kind,
    /// The side of the plane on which a halo or a butterfly has its apolunes
    #[arg(long, value_name = "north|south", default_value_t)]
    branch: Branch,
    #[command(flatten)]
    system: SystemOptions,
}

impl FamilyOptions {
    pub fn settings(&self) -> OrbitSettings {
        let mut settings = self.system.settings();
        (settings.point, settings.kind, settings.branch) =
            (Some(self.point), Some(self.kind), Some(self.branch));
        settings
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Member (give one)")]
#[group(id = "member", required = true, multiple = false)]
pub struct MemberOptions {
    /// The nondimensional period
    #[arg(long, value_name = "T", value_parser = parse_number, allow_hyphen_values = true)]
    period: Option<f64>,
    /// The period in days
    #[arg(long, value_name = "D", value_parser = parse_number, allow_hyphen_values = true)]
    period_days: Option<f64>,
    /// Revolutions to lunar synodic months, such as 9:2
    #[arg(long, value_name = "P:Q", value_parser = resonance)]
    resonance: Option<Resonance>,
    /// The least distance from the smaller primary's centre (a radius, not an altitude)
    #[arg(long, value_name = "R", value_parser = parse_number, allow_hyphen_values = true)]
    perilune_km: Option<f64>,
    /// The greatest |z|
    #[arg(long, value_name = "Z", value_parser = parse_number, allow_hyphen_values = true)]
    az_km: Option<f64>,
    /// The Jacobi constant, with no μ(1 − μ) term
    #[arg(long, value_name = "C", value_parser = parse_number, allow_hyphen_values = true)]
    jacobi: Option<f64>,
}

impl MemberOptions {
    pub fn choose(&self, mut settings: OrbitSettings) -> OrbitSettings {
        (settings.period, settings.period_days, settings.resonance) =
            (self.period, self.period_days, self.resonance);
        (settings.perilune_km, settings.az_km, settings.jacobi) =
            (self.perilune_km, self.az_km, self.jacobi);
        settings
    }
}

fn resonance(text: &str) -> Result<Resonance, OrbitError> {
    plain(text).parse()
}
