//! Eclipses in words.

use halokeep_study::record::DatedEclipse;

use crate::clock::duration;

/// How many there are by each body, and the longest.
pub fn eclipse_counts(eclipses: &[DatedEclipse]) -> String {
    let by = |(body, name): (&str, &str)| {
        let own = || eclipses.iter().filter(|eclipse| eclipse.body == body);
        let longest = duration(DatedEclipse::longest_s(own()));
        match own().count() {
            0 => format!("none by the {name}"),
            1 => format!("one by the {name}, of {longest}"),
            count => format!("{count} by the {name}, of up to {longest}"),
        }
    };
    [("earth", "Earth"), ("moon", "Moon")].map(by).join("; ")
}

/// Each of them, under a header.
pub(super) fn rows(eclipses: &[DatedEclipse]) -> impl Iterator<Item = [String; 3]> {
    let row = |it: &DatedEclipse| [it.start.clone(), it.body.clone(), duration(it.duration_s)];
    let header = ["Start (UTC)", "By", "Duration, with the penumbra"].map(String::from);
    [header].into_iter().chain(eclipses.iter().map(row))
}
