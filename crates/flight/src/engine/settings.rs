//! What the burn executive is told of its vehicle, and when it holds back.

use halokeep_bus::{Component, Estimate, Health, Thruster};
use halokeep_mpc::turn::KeepOut;

/// The burn executive's settings.
#[derive(Clone, Debug)]
pub struct ExecutiveSettings {
    /// The engine. The first sound thruster is used.
    pub thrusters: Vec<Thruster>,
    /// One that gives less than this share of its thrust is weak; `None` switches that test off.
    pub weak_share: Option<f64>,
    /// The white noise on each sample of the specific force.
    pub accelerometer_noise_m_s2: f64,
    /// Each star tracker, and its cone with the margin added.
    pub keep_out: Vec<(Component, KeepOut)>,
    /// How long before its opportunity a burn is chosen.
    pub lead_s: f64,
    /// How long after it the turn may still begin.
    pub max_delay_s: f64,
    /// The longest firing.
    pub max_burn_s: f64,
    /// The fastest turn.
    pub max_rate_rad_s: f64,
    /// The share of the wheels' torque and free momentum that a plan may use.
    pub wheel_share: f64,
    /// No burn is chosen while the position is known less well.
    pub max_position_sigma_km: f64,
    /// None is flown while the attitude is known less well.
    pub max_attitude_sigma_rad: f64,
}

impl ExecutiveSettings {
    /// Why the vehicle may not manoeuvre now, if it may not.
    pub(super) fn obstacle(&self, estimate: &Estimate, health: &Health) -> Option<&'static str> {
        let attitude_known = estimate.inertial_from_body.is_some()
            && estimate.rate_body_rad_s.is_some()
            && estimate.attitude_sigma_rad <= self.max_attitude_sigma_rad;
        let obstacles = [
            (health.safe_mode, "postponed in safe mode"),
            (
                health.recovering,
                "postponed while recovering from an impact",
            ),
            (!attitude_known, "postponed as the attitude is poorly known"),
            (
                estimate.orbit.is_none(),
                "postponed as there is no orbit estimate",
            ),
            (
                health.max_torque_nm.is_none_or(|torque| torque <= 0.0),
                "postponed as there is no torque to turn with",
            ),
        ];
        obstacles
            .into_iter()
            .find_map(|(holds, words)| holds.then_some(words))
    }

    /// The same for choosing a burn, which needs a good orbit too.
    pub(super) fn obstacle_to_choice(
        &self,
        estimate: &Estimate,
        health: &Health,
    ) -> Option<&'static str> {
        let sigma_km = estimate
            .orbit_covariance
            .fixed_view::<3, 3>(0, 0)
            .trace()
            .sqrt();
        let poor = (sigma_km > self.max_position_sigma_km)
            .then_some("postponed as the orbit is poorly known");
        self.obstacle(estimate, health).or(poor)
    }
}
