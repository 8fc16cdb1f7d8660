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
    /// Opportunities per revolution, from 1 to 200, evenly spaced from `first_phase`; 4 if neither this nor `phases` is given.
    pub per_revolution: Option<usize>,
    /// The first of those, as a share of the revolution from apolune, from 0 to 1. Perilune is 0.5.
    pub first_phase: f64,
    /// Or else each opportunity's phase: up to 200, from 0 to 1, at least 0.0001 apart.
    pub phases: Option<Vec<f64>>,
    /// How long each burn lasts: 0 for an impulse, or up to 0.9 of the time to the next opportunity or apolune.
    pub duration_s: f64,
    /// The smallest burn that the thrusters can make, from 0 to 1000.
    pub min_m_s: f64,
    /// The largest burn, from `min_m_s` to 1e5. `vehicle.max_thrust_n` may set a lower limit.
    pub max_m_s: Option<f64>,
    /// Where the position error is weighed: `apolune` or `opportunities`.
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
    /// Nothing of the unstable Floquet modes is left.
    Floquet,
    /// It pays the periodic Riccati cost-to-go of the hedged burns, which prices every Floquet mode.
    CostToGo,
}

/// The minimum-fuel MPC's settings.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FuelSettings {
    /// How far ahead it plans: from 0.01 to 256, and at most 2000 opportunities and apolunes.
    pub horizon_revolutions: f64,
    /// Opportunities flown from one plan before the next is made, from 1 to 2000.
    pub replan_every: usize,
    /// Solves per plan that are linearised along the plan before, up to 20; 0 linearises on the reference.
    pub relinearisations: usize,
    /// The radius of the softened tube at each watched point, from 0 to 1e8.
    pub tube_km: f64,
    /// What each km outside the tube, or the terminal ball, costs at each watched point, from 0 to 1000.
    pub tube_price_m_s_km: f64,
    /// What a squared km of error costs at each watched point, from 0 to 1.
    pub position_cost_m_s_km2: f64,
    /// The largest correction that errors yet to come are expected to add to each later burn, from 0 to 1000.
    /// The law uses less if it meets smaller errors. 0 gives the plain sum of burns, and needs `terminal = "floquet"`.
    pub hedge_m_s: f64,
    /// The terminal condition: `cost-to-go` or `floquet`.
    pub terminal: Terminal,
    /// A smaller ball for the horizon's last watched point, from 0 to 1e8.
    pub terminal_radius_km: Option<f64>,
    /// Keeps the error on the side from which a dead vehicle drifts away from the smaller body,
    /// so far that a burn this large would be needed to cross back; from 0 to 1000.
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
    /// The position error that costs as much as a burn of 1 m/s, from 0.01 to 1e9. More spends less and strays further.
    pub error_km_per_m_s: f64,
    /// A smaller burn is put off, which saves its fixed error; from 0 to 1000.
    pub trigger_m_s: f64,
}

impl Default for LqrSettings {
    fn default() -> Self {
        Self {
            error_km_per_m_s: 1e4,
            trigger_m_s: 0.0,
        }
    }
}

/// The settings of the Floquet-mode law and of x-axis crossing control, which each hold one
/// quantity and spend the burn's remaining freedom on the phase.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TargetingSettings {
    /// The share of that quantity that each burn removes, from 0 to 2.
    pub gain: f64,
    /// The share of the predicted timing error that a revolution's best-placed burn removes, from 0 to 2.
    pub phase_gain: f64,
    /// How many revolutions ahead the prediction is made, from 1 to 20.
    pub revolutions_ahead: usize,
    /// A smaller burn is put off, which saves its fixed error; from 0 to 1000.
    pub trigger_m_s: f64,
}

impl Default for TargetingSettings {
    fn default() -> Self {
        Self {
            gain: 1.0,
            phase_gain: 0.3,
            revolutions_ahead: 6,
            trigger_m_s: 0.0,
        }
    }
}

/// The target-point law's settings.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TargetPointSettings {
    /// How far ahead each target lies: up to 20 targets, from 0.01 to 20. Each moves on to the next watched point.
    pub targets_revolutions: Vec<f64>,
    /// The position error at a target that costs as much as a burn of 1 m/s, from 0.01 to 1e9. More spends less and strays further.
    pub error_km_per_m_s: f64,
    /// A smaller burn is put off, which saves its fixed error; from 0 to 1000.
    pub trigger_m_s: f64,
}

impl Default for TargetPointSettings {
    fn default() -> Self {
        Self {
            targets_revolutions: vec![1.0, 2.0, 3.0, 4.0, 5.0],
            error_km_per_m_s: 1.5e3,
            trigger_m_s: 0.0,
        }
    }
}
