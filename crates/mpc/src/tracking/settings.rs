use serde::{Deserialize, Serialize};

/// The cost of the pose error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cost {
    /// Its Frobenius norm (Ra and Le, eq. 22), which makes a second-order cone program.
    Paper,
    /// Half its square, which makes a quadratic program if the limits are per axis.
    Quadratic,
}

/// What the dynamics are linearised about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Linearisation {
    /// Each step of the last plan.
    AlongPlan,
    /// The present state, for the whole horizon (Ra and Le, algorithm 1).
    Frozen,
}

/// The tracking MPC's settings.
///
/// The weights act on pure numbers: lengths are counted in `length_scale_km`, times in steps, and
/// torque and force by the acceleration that they give.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TrackingSettings {
    /// How long each wrench is held; from 1 s to an eighth of the orbit's period.
    pub step_s: f64,
    /// The steps in the horizon; 1 to 1024.
    pub horizon_steps: usize,
    /// The cost of the pose error: `paper` (its Frobenius norm) or `quadratic` (half its square).
    pub cost: Cost,
    /// What the dynamics are linearised about: `along-plan`, or `frozen` at the present state as in the paper.
    pub linearisation: Linearisation,
    /// The distance that counts as 1 in the pose error, beside √2 for a radian; 0.001 to 1e7.
    pub length_scale_km: f64,
    /// The weight of half the squared twist error; 0 to 1e6.
    pub twist_weight: f64,
    /// The weight of half the squared torque; 1e-6 to 1e10.
    pub torque_weight: f64,
    /// The weight of half the squared force; 1e-6 to 1e10.
    pub force_weight: f64,
    /// Whether the last state also pays the periodic Riccati cost-to-go.
    pub terminal_cost: bool,
}

impl Default for TrackingSettings {
    fn default() -> Self {
        Self {
            step_s: 3600.0,
            horizon_steps: 32,
            cost: Cost::Paper,
            linearisation: Linearisation::AlongPlan,
            length_scale_km: 100.0,
            twist_weight: 0.0,
            torque_weight: 10.0,
            force_weight: 1e4,
            terminal_cost: true,
        }
    }
}

/// What the thrusters can do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WrenchLimits {
    /// The greatest torque.
    pub torque_nm: f64,
    /// The greatest force.
    pub force_n: f64,
    /// Whether they hold on each body axis, rather than in length.
    pub per_axis: bool,
}
