//! The settings of the laws that keep station by separate burns.

use halokeep_bus::section;

section! {
    /// Where the laws weigh the position error.
    pub enum Watch {
        /// At apolune only. Near a close perilune, a small timing error is a large and harmless distance.
        Apolune,
        /// At every opportunity too.
        Opportunities,
    }
}

section! {
    /// When and how the vehicle may burn. Every law keeps to these.
    pub struct BurnSettings {
        /// Opportunities per revolution, evenly spaced from `first_phase`; 4 if no other key sets them.
        per_revolution: Option<usize> = None => 1..=200,
        /// The first of those, as a fraction of the revolution from apolune. Perilune is 0.5.
        first_phase: f64 = 0.0 => 0.0..=1.0,
        /// Or else each opportunity's phase, at least 0.0001 apart.
        phases: Option<Vec<f64>> = None => Count(1..=200); 0.0..=1.0,
        /// Or else the time between opportunities, wherever on the orbit they fall: at most 200 in a revolution.
        interval_days: Option<f64> = None => 1e-3..=1e4,
        /// The first of those, from the start of the run.
        first_day: f64 = 0.0 => 0.0..=1e5,
        /// How long each burn lasts: 0 for an impulse, or up to 0.9 of the time to the next opportunity or apolune.
        duration_s: f64 = 0.0 => 0.0..=1e7,
        /// The smallest burn that the thrusters can make, or that is worth flying.
        min_m_s: f64 = 0.0 => 0.0..=1e3,
        /// The largest burn, from `min_m_s` to 1e5. `vehicle.max_thrust_n` may set a lower limit.
        max_m_s: Option<f64> = None,
        /// The least and the greatest angle between a burn's Δv and the direction to the Sun.
        sun_angle_deg: Option<[f64; 2]> = None => 0.0..=180.0,
        /// Spans in which no burn may fall: the first and the last day of each, from the start of the run.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        blackout_days: Vec<[f64; 2]> = Vec::new() => Count(0..=1000); 0.0..=1e5,
        /// The same by date, in the ephemeris model. A last date without a time of day takes in all of that day.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        blackout_dates: Vec<[String; 2]> = Vec::new() => Count(0..=1000),
        /// Where the position error is weighed. Weights that `controller.max_error_km` sets are for apolune alone.
        watch: Watch = Watch::Apolune,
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

section! {
    /// What the end of a minimum-fuel horizon must satisfy.
    pub enum Terminal {
        /// Nothing of the unstable Floquet modes is left.
        Floquet,
        /// It pays the periodic Riccati cost-to-go of the pseudo-Huber smoothed burns, which penalises every Floquet mode.
        CostToGo,
    }
}

section! {
    /// The minimum-fuel MPC's settings.
    pub struct FuelSettings {
        /// How far ahead it plans: from 0.01 to 256, and at most 2000 opportunities and apolunes.
        horizon_revolutions: f64 = 3.0,
        /// Opportunities flown from one plan before the next is made.
        replan_every: usize = 1 => 1..=2000,
        /// Solves per plan that are linearised along the plan before; 0 linearises on the reference.
        relinearisations: usize = 1 => 0..=20,
        /// The radius of the softened tube at each watched point.
        tube_km: f64 = 100.0 => 0.0..=1e8,
        /// What each km outside the tube, or the terminal ball, costs at each watched point.
        tube_price_m_s_km: f64 = 1e-3 => 0.0..=1e3,
        /// What a squared km of error costs at each watched point.
        position_cost_m_s_km2: f64 = 1e-7 => 0.0..=1.0,
        /// The largest correction that errors yet to come are expected to add to each later burn. The law uses less if
        /// it meets smaller errors. 0 gives the plain sum of burns, and needs `terminal = "floquet"`.
        hedge_m_s: f64 = 0.01 => 0.0..=1e3,
        /// The terminal condition.
        terminal: Terminal = Terminal::CostToGo,
        /// A smaller ball for the horizon's last watched point.
        terminal_radius_km: Option<f64> = None => 0.0..=1e8,
        /// Keeps the error on the side from which a dead vehicle drifts away from the smaller body, so far that a burn
        /// this large would be needed to cross back.
        escape_margin_m_s: Option<f64> = None => 0.0..=1e3,
    }
}

section! {
    /// The periodic LQR's settings.
    pub struct LqrSettings {
        /// The position error that costs as much as a burn of 1 m/s. More spends less and strays further.
        error_km_per_m_s: f64 = 1e4 => 1e-2..=1e9,
        /// A smaller burn is put off, which saves its fixed error.
        trigger_m_s: f64 = 0.0 => 0.0..=1e3,
        /// Beside `sun_angle_deg`: each burn leaves this much of the unstable mode, on the side that the next can best correct.
        bias_m_s: Option<f64> = None => 0.0..=1e3,
    }
}

section! {
    /// The settings of the Floquet-mode law and of x-axis crossing control, which each hold one
    /// quantity and spend the burn's remaining freedom on the phase.
    pub struct TargetingSettings {
        /// The fraction of that quantity that each burn removes.
        gain: f64 = 1.0 => 0.0..=2.0,
        /// The fraction of the predicted timing error that a revolution's best-placed burn removes.
        phase_gain: f64 = 0.3 => 0.0..=2.0,
        /// How many revolutions ahead the prediction is made.
        revolutions_ahead: usize = 6 => 1..=20,
        /// A smaller burn is put off, which saves its fixed error.
        trigger_m_s: f64 = 0.0 => 0.0..=1e3,
        /// Beside `sun_angle_deg`: each burn leaves this much of the unstable mode, on the side that the next can best correct.
        bias_m_s: Option<f64> = None => 0.0..=1e3,
    }
}

section! {
    /// The target-point law's settings.
    pub struct TargetPointSettings {
        /// How far ahead each target lies. Each moves on to the next watched point.
        targets_revolutions: Vec<f64> = vec![1.0, 2.0, 3.0, 4.0, 5.0] => Count(1..=20); 0.01..=20.0,
        /// The position error at a target that costs as much as a burn of 1 m/s. More spends less and strays further.
        error_km_per_m_s: f64 = 1.5e3 => 1e-2..=1e9,
        /// A smaller burn is put off, which saves its fixed error.
        trigger_m_s: f64 = 0.0 => 0.0..=1e3,
        /// Beside `sun_angle_deg`: each burn leaves this much of the unstable mode, on the side that the next can best correct.
        bias_m_s: Option<f64> = None => 0.0..=1e3,
    }
}
