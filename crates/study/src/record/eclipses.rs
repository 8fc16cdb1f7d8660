//! Eclipses as outputs list them.

use halokeep_astro::time::Epoch;
use halokeep_orbits::Eclipse;
use serde::{Deserialize, Serialize};

/// A time in which a body hides some of the Sun's disc, so with the penumbra.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct DatedEclipse {
    /// `earth` or `moon`.
    pub body: String,
    /// The date of its start, in UTC.
    pub start: String,
    /// The same from t = 0.
    pub t_s: f64,
    /// How long it lasts. One that is under way at either end of the trajectory is cut there.
    pub duration_s: f64,
}

impl DatedEclipse {
    pub(crate) fn list(eclipses: &[Eclipse], epoch: Epoch) -> Vec<Self> {
        // Close states locate them to about a hundredth of a second.
        let rounded = |time_s: f64| (time_s * 100.0).round() / 100.0;
        let dated = |eclipse: &Eclipse| Self {
            body: eclipse.body.to_string().to_lowercase(),
            start: (epoch + rounded(eclipse.start_s)).to_string(),
            t_s: rounded(eclipse.start_s),
            duration_s: rounded(eclipse.duration_s),
        };
        eclipses.iter().map(dated).collect()
    }

    /// The duration of the longest, or zero.
    pub fn longest_s<'a>(eclipses: impl IntoIterator<Item = &'a Self>) -> f64 {
        (eclipses.into_iter()).fold(0.0, |longest_s, it| it.duration_s.max(longest_s))
    }
}
