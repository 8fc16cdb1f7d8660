//! The members of a map, each as a scenario of its own.

use halokeep_astro::cr3bp::{CanonicalTime, Primary, SynodicState};
use halokeep_orbits::{Family, Guess, Member, PeriodicOrbit};

use crate::campaign::CampaignError;
use crate::reference::OrbitFile;
use crate::scenario::{OrbitSettings, ReferenceError, Start, System};
use crate::{Scenario, StudyError};

/// The family of the scenario's orbit, and `count` of its members with the scenario moved onto each.
pub(super) fn scenarios(
    scenario: &Scenario,
    count: usize,
    period_days: [f64; 2],
) -> Result<(Family, Vec<(PeriodicOrbit, Scenario)>), CampaignError> {
    let refuse = |problem: &str| CampaignError::Request(problem.into());
    let settings = (scenario.orbit.as_ref())
        .ok_or_else(|| refuse("a map needs a scenario with an [orbit]"))?;
    let failed = |error: ReferenceError| CampaignError::Study(StudyError::Reference(error));
    let family = family_of(settings).map_err(failed)?;
    let members = family
        .trace(None)
        .map_err(|error| failed(error.into()))?
        .members;
    let guesses = spread(&members, count, period_days);
    if guesses.is_empty() {
        let days = || members.iter().map(|it| family.system.days(it.orbit.period));
        let [least, most] = [
            days().fold(f64::INFINITY, f64::min),
            days().fold(0.0, f64::max),
        ];
        return Err(refuse(&format!(
            "none of the {family} is within the periods asked for; theirs are from {least:.3} to {most:.3} days"
        )));
    }
    let member = |guess: Guess| {
        let orbit = guess
            .correct(&family.system)
            .map_err(|error| failed(error.into()))?
            .orbit;
        let mut scenario = scenario.clone();
        scenario.orbit = Some(moved(settings, &orbit));
        Ok((orbit, scenario))
    };
    Ok((
        family,
        guesses
            .into_iter()
            .map(member)
            .collect::<Result<_, CampaignError>>()?,
    ))
}

fn family_of(settings: &OrbitSettings) -> Result<Family, ReferenceError> {
    if settings.target().is_some() {
        return settings.family();
    }
    let table = match settings
        .file
        .as_deref()
        .map(|path| settings.read_file(path))
        .transpose()?
    {
        Some(OrbitFile::Table(table)) => Some(table),
        Some(OrbitFile::Trajectory(_)) => {
            return Err(ReferenceError::setting(
                "file",
                "is a dated trajectory, which has no family to map",
            ));
        }
        None => None,
    };
    Ok(Family::through(settings.periodic_orbit(table.as_ref())?))
}

/// The middles of equal parts of the periods that the family passes through within the range, so both sides of a fold.
fn spread(members: &[Member], count: usize, period_days: [f64; 2]) -> Vec<Guess> {
    let [least, most] = period_days;
    let days = |member: &Member| member.orbit.system.days(member.orbit.period);
    let within = |pair: &[Member]| [0, 1].map(|end| days(&pair[end]).max(least).min(most));
    let length = |pair: &[Member]| (within(pair)[1] - within(pair)[0]).abs();
    let part = members.windows(2).map(length).sum::<f64>() / count as f64;
    let (mut guesses, mut passed) = (Vec::new(), 0.0);
    for pair in members.windows(2).filter(|pair| length(pair) > 0.0) {
        let ([from, to], [first, last]) = ([pair[0].orbit, pair[1].orbit], within(pair));
        while let ahead = (guesses.len() as f64 + 0.5) * part - passed
            && ahead < length(pair)
        {
            let wanted = first + ahead.copysign(last - first);
            let mut fraction = (wanted - days(&pair[0])) / (days(&pair[1]) - days(&pair[0]));
            // Neighbours are at different crossings where the other one becomes the farther.
            if from.state.0[4] * to.state.0[4] < -0.01 {
                fraction = fraction.round();
            }
            let mut guess = Guess::new(SynodicState(from.state.0.lerp(&to.state.0, fraction)));
            guess.period = Some(CanonicalTime(
                from.period.0 + fraction * (to.period.0 - from.period.0),
            ));
            guesses.push(guess);
        }
        passed += length(pair);
    }
    guesses
}

/// The same forces and dates, with another orbit.
fn moved(settings: &OrbitSettings, orbit: &PeriodicOrbit) -> OrbitSettings {
    let mut moved = settings.clone();
    (moved.point, moved.kind, moved.branch, moved.row) = (None, None, None, None);
    (moved.period, moved.period_days, moved.resonance) = (None, None, None);
    (moved.perilune_km, moved.az_km, moved.jacobi) = (None, None, None);
    (moved.state, moved.period_guess) = (Some(orbit.state.into()), Some(orbit.period.0));
    moved.start = Some(Start::Given);
    // The table's constants leave with it.
    if moved.file.take().is_some() {
        let system = &orbit.system;
        (moved.length_km, moved.time_s) = (Some(system.length_km()), Some(system.time_s()));
        (moved.mu, moved.radius_km) = (Some(system.mu()), Some(system.radius_km(Primary::Smaller)));
        moved.system = match system.name(Primary::Smaller) {
            "Moon" => Some(System::EarthMoon),
            "Earth" => Some(System::SunEarth),
            _ => None,
        };
    }
    moved
}
