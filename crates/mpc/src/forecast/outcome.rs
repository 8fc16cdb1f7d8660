use serde::Serialize;

/// A law is designed so that this fraction of the forecast's runs keep the bound. The requirement is 95 %, and the
/// rest allows for the forecast's sampling and for what a linear model leaves out.
const KEPT: f64 = 0.98;
/// A law that loses one run in a hundred counts as this much dearer.
const LOSS_PENALTY: f64 = 0.3;

/// What many runs of a law in the linearised model say of the flight.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The error that 98 % of runs stay within; infinite if more than the rest are lost.
    pub error_km: f64,
    /// The mean Δv of the runs that are not lost.
    pub delta_v_m_s: f64,
    /// The fraction of runs that are lost.
    pub lost_fraction: f64,
}

/// One run's figures so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Infinite once it is lost.
    pub worst_km: f64,
    pub worst_node: usize,
    pub delta_v_m_s: f64,
}

impl Forecast {
    /// That of a law which cannot be designed.
    pub(crate) const HOPELESS: Self = Self {
        error_km: f64::INFINITY,
        delta_v_m_s: f64::INFINITY,
        lost_fraction: 1.0,
    };

    pub(crate) fn of(runs: &[Tally]) -> Self {
        let mut worst_km: Vec<f64> = runs.iter().map(|run| run.worst_km).collect();
        worst_km.sort_by(f64::total_cmp);
        let held = runs.iter().filter(|run| run.worst_km.is_finite());
        let (count, sum) = held.fold((0.0, 0.0), |(count, sum), run| {
            (count + 1.0, sum + run.delta_v_m_s)
        });
        if count == 0.0 {
            return Self::HOPELESS;
        }
        Self {
            error_km: worst_km[(KEPT * (runs.len() - 1) as f64).round() as usize],
            delta_v_m_s: sum / count,
            lost_fraction: 1.0 - count / runs.len() as f64,
        }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.delta_v_m_s * (1.0 + 100.0 * LOSS_PENALTY * self.lost_fraction)
    }

    /// Keeping the bound comes first, and then costing less by more than the `margin`, a fraction.
    pub(crate) fn is_better(&self, other: &Self, bound_km: f64, margin: f64) -> bool {
        match [self, other].map(|it| it.error_km <= bound_km) {
            [true, true] => self.cost() < (1.0 - margin) * other.cost(),
            [false, false] => {
                (self.error_km, self.lost_fraction) < (other.error_km, other.lost_fraction)
            }
            [keeps, _] => keeps,
        }
    }
}
