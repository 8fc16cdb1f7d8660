//! The settings of the laws that keep station by separate burns.

use serde::{Deserialize, Serialize};

/// Where the laws weigh the position error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Watch {
    /// At apolune only. Near a close perilune, a small timing error is a large and harmless distance.
    Apolune,
    /// At every opportunity too.
    Opportunities,
}

/// When and how the vehicle may burn. Every law keeps to these.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BurnSettings {
    /// Opportunities per revolution, evenly spaced from `first_phase`; 4 if neither this nor `phases` is given.
    pub per_revolution: Option<usize>,
    /// The first of those, as a share of the revolution from apolune.
    pub first_phase: f64,
    /// Or else each opportunity's phase.
    pub phases: Option<Vec<f64>>,
    /// How long each burn lasts; zero is an impulse.
    pub duration_s: f64,
    /// A smaller burn is not made.
    pub min_m_s: f64,
    /// The largest burn, if the thrust does not set a lower limit.
    pub max_m_s: Option<f64>,
    /// Where the position error is weighed.
    pub watch: Watch,
}

impl Default for BurnSettings {
    fn default() -> Self {
        Self {
            per_revolution: None,
            first_phase: 0.0,
            phases: None,
            duration_s: 0.0,
            min_m_s: 0.0,
            max_m_s: None,
            watch: Watch::Apolune,
        }
    }
}

impl BurnSettings {
    /// The opportunities' phases, ascending from 0 to 1.
    pub fn sorted_phases(&self) -> Vec<f64> {
        let count = self.per_revolution.unwrap_or(4);
        let even = || {
            (0..count)
                .map(|index| self.first_phase + index as f64 / count as f64)
                .collect()
        };
        let mut phases: Vec<f64> = self.phases.clone().unwrap_or_else(even);
        // Rounding must not set an opportunity a hair's breadth from apolune.
        phases.iter_mut().for_each(|phase| {
            *phase = if (*phase - phase.round()).abs() < 1e-6 {
                0.0
            } else {
                phase.rem_euclid(1.0)
            }
        });
        phases.sort_by(f64::total_cmp);
        phases
    }
}

/// What the end of a minimum-fuel horizon must satisfy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Terminal {
    /// None of the unstable Floquet mode is left.
    Floquet,
    /// It pays the periodic Riccati cost-to-go of the hedged burns, which prices every Floquet mode.
    CostToGo,
}

/// The minimum-fuel MPC's settings.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FuelSettings {
    /// How far ahead it plans.
    pub horizon_revolutions: f64,
    /// Opportunities flown from one plan before the next is made.
    pub replan_every: usize,
    /// Solves per plan that are linearised along the plan before; 0 linearises on the reference.
    pub relinearisations: usize,
    /// The radius of the softened tube.
    pub tube_km: f64,
    /// What each km outside the tube, or the terminal ball, costs at each watched point.
    pub tube_price_m_s_km: f64,
    /// What a squared km of error costs at each watched point.
    pub position_cost_m_s_km2: f64,
    /// The size of the corrections that errors yet to come will add to each later burn.
    pub hedge_m_s: f64,
    /// The terminal condition.
    pub terminal: Terminal,
    /// A smaller ball for the horizon's last watched point.
    pub terminal_radius_km: Option<f64>,
    /// Keeps the error on the side from which a dead vehicle drifts away from the smaller body, so far that a burn this large would be needed to cross back.
    pub escape_margin_m_s: Option<f64>,
}

impl Default for FuelSettings {
    fn default() -> Self {
        Self {
            horizon_revolutions: 3.0,
            replan_every: 1,
            relinearisations: 1,
            tube_km: 100.0,
            tube_price_m_s_km: 1e-3,
            position_cost_m_s_km2: 1e-7,
            hedge_m_s: 0.01,
            terminal: Terminal::CostToGo,
            terminal_radius_km: None,
            escape_margin_m_s: None,
        }
    }
}

/// The periodic LQR's settings.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LqrSettings {
    /// The position error that costs as much as a burn of 1 m/s.
    pub error_km_per_m_s: f64,
}

impl Default for LqrSettings {
    fn default() -> Self {
        Self {
            error_km_per_m_s: 1e4,
        }
    }
}

/// The settings of the Floquet-mode law and of x-axis crossing control, which each hold one
/// quantity and spend the burn's remaining freedom on the phase.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TargetingSettings {
    /// The share of that quantity that each burn removes.
    pub gain: f64,
    /// The share of the predicted timing error that each burn removes.
    pub phase_gain: f64,
    /// How many revolutions ahead the prediction is made.
    pub revolutions_ahead: usize,
}

impl Default for TargetingSettings {
    fn default() -> Self {
        Self {
            gain: 1.0,
            phase_gain: 0.3,
            revolutions_ahead: 6,
        }
    }
}

/// The target-point law's settings.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TargetPointSettings {
    /// How far ahead each target lies. Each moves on to the next watched point.
    pub targets_revolutions: Vec<f64>,
    /// The position error at a target that costs as much as a burn of 1 m/s.
    pub error_km_per_m_s: f64,
}

impl Default for TargetPointSettings {
    fn default() -> Self {
        Self {
            targets_revolutions: vec![1.0, 2.0, 3.0],
            error_km_per_m_s: 1e4,
        }
    }
}
