//! The quantities by which a member is chosen.

use std::fmt;
use std::str::FromStr;

use crate::OrbitError;

/// The mean time from one new moon to the next.
const SYNODIC_MONTH_DAYS: f64 = 29.530_589;

/// A whole number of revolutions in a whole number of lunar synodic months, written `9:2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resonance {
    /// Revolutions of the orbit.
    pub revolutions: u32,
    /// The months that they take.
    pub months: u32,
}

impl Resonance {
    /// The period that the resonance implies.
    pub fn period_days(self) -> f64 {
        SYNODIC_MONTH_DAYS * f64::from(self.months) / f64::from(self.revolutions)
    }
}

impl fmt::Display for Resonance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.revolutions, self.months)
    }
}

impl FromStr for Resonance {
    type Err = OrbitError;

    fn from_str(text: &str) -> Result<Self, OrbitError> {
        let count = |part: &str| part.trim().parse().ok().filter(|&count: &u32| count > 0);
        text.split_once(':')
            .and_then(|(first, second)| {
                Some(Self {
                    revolutions: count(first)?,
                    months: count(second)?,
                })
            })
            .ok_or_else(|| {
                let allowed = "revolutions:synodic months, two positive whole numbers such as 9:2";
                OrbitError::invalid("resonance", text, allowed)
            })
    }
}

/// What the member sought must have.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// This nondimensional period.
    Period(f64),
    /// This period in days.
    PeriodDays(f64),
    /// The period of this resonance.
    Resonance(Resonance),
    /// This least distance from the smaller primary's centre.
    PeriluneKm(f64),
    /// This greatest |z|.
    AzKm(f64),
    /// This Jacobi constant.
    Jacobi(f64),
}

impl Target {
    pub(super) fn name_and_value(self) -> (&'static str, f64) {
        match self {
            Self::Period(value) => ("period", value),
            Self::PeriodDays(value) => ("period_days", value),
            Self::Resonance(resonance) => ("period_days", resonance.period_days()),
            Self::PeriluneKm(value) => ("perilune_km", value),
            Self::AzKm(value) => ("az_km", value),
            Self::Jacobi(value) => ("jacobi", value),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, value) = self.name_and_value();
        match self {
            Self::Resonance(resonance) => write!(f, "resonance {resonance} ({name} {value:.4})"),
            _ => write!(f, "{name} {value:?}"),
        }
    }
}
