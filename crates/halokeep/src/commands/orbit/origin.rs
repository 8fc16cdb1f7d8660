//! The options that give a family by one of its orbits, or as a branch of another.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use halokeep::formats::orbit_table::OrbitTable;
use halokeep::orbits::{Family, PeriodicOrbit};
use halokeep::study::reference::{OrbitFile, OrbitSettings};

use super::failures::{orbit_failure, settings_failure};
use super::options::FamilyOptions;
use crate::console::Console;
use crate::failure::Failure;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Any other family")]
pub struct OriginOptions {
    /// Continue both ways from an orbit in this table, symmetric or not
    #[arg(long, value_name = "FILE", conflicts_with_all = ["point", "kind"])]
    from: Option<PathBuf>,
    /// Which of the table's orbits, counted from 1
    #[arg(long, value_name = "N", requires = "from")]
    row: Option<usize>,
    /// Take the family that branches at the Nth bifurcation listed; with a list, then at that one's, and so on
    #[arg(long, value_name = "N", value_delimiter = ',')]
    follow: Vec<NonZeroUsize>,
}

impl OriginOptions {
    /// The family that these options and `named` choose together. Bifurcations are counted with this `step`.
    pub fn family(
        &self,
        named: &FamilyOptions,
        through_surface: bool,
        step: Option<f64>,
        console: &Console,
    ) -> Result<Family, Failure> {
        let mut family = named.settings().family().map_err(settings_failure)?;
        if let Some(path) = &self.from {
            let (orbit, side) = (
                read(path, self.row, named.settings(), console)?,
                family.branch,
            );
            if !(through_surface || orbit.properties().map_err(orbit_failure)?.clears_surface) {
                return Err(Failure::input(format!(
                    "the orbit in {} passes below a body's surface; --through-surface allows that",
                    path.display()
                )));
            }
            family = Family::through(orbit);
            family.branch = side;
        }
        family.through_surface = through_surface;
        for number in &self.follow {
            let changes = family.trace(step).map_err(orbit_failure)?.changes;
            let change = changes.get(number.get() - 1).ok_or_else(|| {
                let count = changes.len();
                Failure::input(format!(
                    "--follow is {number}, but the {family} have {count} bifurcations"
                ))
            })?;
            family = family.branching_at(change).map_err(orbit_failure)?;
        }
        Ok(family)
    }
}

/// Corrects a row of a table, in the table's system or else in that of `settings`.
fn read(
    path: &Path,
    row: Option<usize>,
    mut settings: OrbitSettings,
    console: &Console,
) -> Result<PeriodicOrbit, Failure> {
    settings.row = row;
    let table = table(path, &settings)?;
    let system = super::check::system_of(&table, path, &settings, console)?;
    let guess = settings.table_row(&table).map_err(settings_failure)?;
    let correction = guess.correct(&system).map_err(orbit_failure)?;
    let change = correction.change.0.norm();
    if change > 1e-6 {
        console.note(format!(
            "the row's state was corrected by {change:.1e} to close its orbit"
        ));
    }
    if let Some(given) = guess.period {
        super::correct::note_other_period(given.0, &correction.orbit, console);
    }
    Ok(correction.orbit)
}

/// Reads the file of `--from`.
pub fn table(path: &Path, settings: &OrbitSettings) -> Result<OrbitTable, Failure> {
    match settings.read_file(path).map_err(settings_failure)? {
        OrbitFile::Table(table) => Ok(table),
        OrbitFile::Trajectory(_) => Err(Failure::input(format!(
            "--from needs a table of periodic orbits, but {} is a dated trajectory",
            path.display()
        ))),
    }
}
