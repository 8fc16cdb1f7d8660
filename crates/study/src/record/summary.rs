use serde::{Deserialize, Serialize};

use super::{DatedEclipse, Warning};

/// The version of the run folder's format that this release writes.
pub const RUN_FORMAT: u32 = 1;

/// `summary.json`. A key that does not apply is left out.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The run folder's format.
    pub format: u32,
    /// The scenario's name.
    pub scenario: String,
    /// The seed.
    pub seed: u64,
    /// The run's place in that seed's campaign.
    pub run: u64,
    /// How it ended.
    pub outcome: Outcome,
    /// Why it was lost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Reasons to doubt the figures. It is written even if empty.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The date of t = 0 in UTC, if the forces depend on the date.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epoch: Option<String>,
    /// The time flown.
    pub duration_s: f64,
    /// The three-body constants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<SystemConstants>,
    /// Executed control burns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta_v_m_s: Option<f64>,
    /// The same in the 1-norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta_v_l1_m_s: Option<f64>,
    /// The Δv per 365.25 days flown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta_v_m_s_per_year: Option<f64>,
    /// The same over the second half of the time flown, which the first transient does not reach.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_delta_v_m_s_per_year: Option<f64>,
    /// The yearly Δv of the reference's own burns, if it has any. The figures above include what following them cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_delta_v_m_s_per_year: Option<f64>,
    /// The position error over that second half.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_position_error_km: Option<Greatest>,
    /// The attitude error over that half.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady_attitude_error_deg: Option<Greatest>,
    /// Propellant, for all purposes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub propellant_kg: Option<f64>,
    /// Truth against the reference at the same time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_error_km: Option<Statistics>,
    /// That error at the reference's apolunes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub apolune_error_km: Option<Greatest>,
    /// The angle from the reference attitude.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attitude_error_deg: Option<Statistics>,
    /// The vehicle's eclipses, in the ephemeris model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eclipses: Option<Vec<DatedEclipse>>,
    /// The longest of them, or zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest_eclipse_s: Option<f64>,
    /// How the solves went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solver: Option<SolverCounts>,
    /// What became of each injected fault.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<FaultOutcome>,
    /// Alarms that no fault or impact explains.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub false_alarms: Option<u64>,
    /// The time taken to recover from an impact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recovery_s: Option<f64>,
    /// The figures of this scenario's probes.
    #[serde(flatten)]
    pub figures: serde_json::Map<String, serde_json::Value>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It flew to the end.
    #[default]
    Completed,
    /// It left its orbit or struck a body.
    Lost,
}

/// The constants of a three-body system.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct SystemConstants {
    /// The mass ratio.
    pub mu: f64,
    /// The unit of length.
    pub length_km: f64,
    /// The unit of time.
    pub time_s: f64,
}

/// An error over a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The greatest.
    pub max: f64,
    /// The root mean square, weighted by time.
    pub rms: f64,
    /// The last.
    #[serde(rename = "final")]
    pub last: f64,
}

/// Gathers [`Statistics`] from samples at ascending times.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    span_s: Option<(f64, f64)>,
    square_integral: f64,
    max: f64,
    last: f64,
}

impl Tally {
    /// Adds a sample.
    #[inline]
    pub fn add(&mut self, t_s: f64, value: f64) {
        let (first_s, last_s) = self.span_s.unwrap_or((t_s, t_s));
        self.square_integral += 0.5 * (self.last * self.last + value * value) * (t_s - last_s);
        (self.span_s, self.max, self.last) = (Some((first_s, t_s)), self.max.max(value), value);
    }

    /// The figures, if there was any sample.
    pub fn statistics(&self) -> Option<Statistics> {
        let (first_s, last_s) = self.span_s?;
        let rms = if last_s > first_s {
            (self.square_integral / (last_s - first_s)).sqrt()
        } else {
            self.last
        };
        Some(Statistics {
            max: self.max,
            rms,
            last: self.last,
        })
    }
}

/// The greatest of some values.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Greatest {
    /// It.
    pub max: f64,
}

/// How a run's solves went.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct SolverCounts {
    /// Attempted.
    pub solves: u64,
    /// Gave no plan, so that the last one was flown on.
    pub failures: u64,
    /// Taken over by Clarabel from another back end.
    pub fallbacks: u64,
}

/// What became of an injected fault. Times count from the start of the run.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct FaultOutcome {
    /// The part that failed.
    pub component: String,
    /// When.
    pub injected_s: f64,
    /// The first alarm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detected_s: Option<f64>,
    /// When a part was isolated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isolated_s: Option<f64>,
    /// Which.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isolated_as: Option<String>,
    /// The monitor that raised the first alarm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detected_by: Option<String>,
    /// The monitor that isolated the part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isolated_by: Option<String>,
}
