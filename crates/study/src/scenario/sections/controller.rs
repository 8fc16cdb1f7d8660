//! The `[controller]` section.

use halokeep_bus::section;
use halokeep_mpc::burns::{
    BurnSettings, FuelSettings, LqrSettings, TargetPointSettings, TargetingSettings, Terminal,
};
use halokeep_mpc::tracking::TrackingSettings;
use halokeep_solver::Backend;

use crate::scenario::check::{Checked, range, that};

section! {
    /// The station-keeping law.
    #[derive(Default)]
    pub enum ControllerKind {
        /// Model predictive control.
        #[default]
        Mpc,
        /// No station-keeping.
        None,
        /// Cancels the unstable Floquet mode.
        Floquet,
        /// Targets the x velocity and the time of a later perilune crossing.
        XCrossing,
        /// Weighs the burn against position errors at later points.
        TargetPoint,
        /// The periodic linear-quadratic regulator.
        Lqr,
    }
}

impl ControllerKind {
    /// Every law that keeps station.
    pub const LAWS: &[Self] = &[
        Self::Mpc,
        Self::Lqr,
        Self::XCrossing,
        Self::Floquet,
        Self::TargetPoint,
    ];

    /// Its name in a scenario.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Mpc => "mpc",
            Self::None => "none",
            Self::Floquet => "floquet",
            Self::XCrossing => "x-crossing",
            Self::TargetPoint => "target-point",
            Self::Lqr => "lqr",
        }
    }
}

section! {
    /// What the MPC minimises.
    pub enum Objective {
        /// The pose error, by continuous force and torque.
        Tracking,
        /// The Δv of separate burns.
        Fuel,
    }
}

section! {
    /// The solver behind the MPC.
    #[derive(Default)]
    pub enum SolverKind {
        /// Clarabel, reused from one solve to the next.
        #[default]
        Clarabel,
        /// Our own interior-point method on a Riccati recursion.
        Riccati,
        /// Clarabel built afresh for each solve, as a baseline.
        ClarabelFresh,
    }
}

impl From<SolverKind> for Backend {
    fn from(kind: SolverKind) -> Self {
        match kind {
            SolverKind::Clarabel => Self::Clarabel,
            SolverKind::Riccati => Self::Riccati,
            SolverKind::ClarabelFresh => Self::ClarabelFresh,
        }
    }
}

section! {
    /// `[controller]`. It applies only beside `[orbit]`. Each law reads its own table, so that changing `kind` is enough.
    pub struct ControllerSettings {
        /// The law.
        kind: ControllerKind = ControllerKind::default(),
        /// What the MPC minimises: by default, `tracking` if the vehicle has `max_torque_nm`, and otherwise `fuel`.
        objective: Option<Objective> = None,
        /// The requirement: 95 % of runs keep `apolune_error_km.max` within it. It replaces the weights of
        /// `[controller.fuel]`, and sets those of any other law that has none; see [requirements](requirements.md).
        max_error_km: Option<f64> = None => 1e-3..=1e7,
        /// The MPC's solver.
        solver: SolverKind = SolverKind::default(),
        /// The tracking MPC.
        tracking: TrackingSettings = TrackingSettings::default(),
        /// When and how the laws that make separate burns may burn.
        burns: BurnSettings = BurnSettings::default(),
        /// The minimum-fuel MPC.
        fuel: FuelSettings = FuelSettings::default(),
        /// The periodic LQR.
        lqr: LqrSettings = LqrSettings::default(),
        /// The Floquet-mode law.
        floquet: TargetingSettings = TargetingSettings::default(),
        /// X-axis crossing control.
        x_crossing: TargetingSettings = TargetingSettings::default(),
        /// The target-point law.
        target_point: TargetPointSettings = TargetPointSettings::default(),
    }
}

impl ControllerSettings {
    /// Whether `max_error_km` sets the weights of the law that flies. Only the minimum-fuel MPC's always give way to it.
    pub(crate) fn derives_weights(&self, is_tracking: bool) -> bool {
        let usual = Self::default();
        self.max_error_km.is_some()
            && match self.kind {
                ControllerKind::Mpc if is_tracking => {
                    self.tracking.force_weight == usual.tracking.force_weight
                }
                ControllerKind::Mpc => true,
                ControllerKind::None => false,
                ControllerKind::Lqr => self.lqr == usual.lqr,
                ControllerKind::Floquet => self.floquet == usual.floquet,
                ControllerKind::XCrossing => self.x_crossing == usual.x_crossing,
                ControllerKind::TargetPoint => self.target_point == usual.target_point,
            }
    }

    /// How far past the end of a run a burn law looks. Finite-time modes need several revolutions to settle, and every
    /// law asks for the same span where it can, so that a comparison flies them all along one reference.
    pub(crate) fn burns_lookahead_s(&self, period_s: f64) -> f64 {
        (self.fuel.horizon_revolutions + 6.0).max(12.0) * period_s
    }

    pub(crate) fn validate_burns(&self) -> Checked {
        let (burns, fuel) = (&self.burns, &self.fuel);
        let key = "controller.burns.phases";
        let ways = [
            burns.phases.is_some(),
            burns.per_revolution.is_some(),
            burns.interval_days.is_some(),
        ];
        that(
            ways.iter().filter(|&&given| given).count() <= 1,
            key,
            "and per_revolution each set the opportunities, as does interval_days; keep one",
        )?;
        that(
            burns.sun_angle_deg.is_none_or(|[low, high]| low <= high),
            "controller.burns.sun_angle_deg",
            "must give the least angle first",
        )?;
        that(
            burns
                .blackout_days
                .iter()
                .all(|[first, last]| first <= last),
            "controller.burns.blackout_days",
            "must give the first day of each span first",
        )?;
        let phases = burns.sorted_phases();
        that(
            phases.windows(2).all(|pair| pair[1] - pair[0] >= 1e-4),
            key,
            "must lie at least 0.0001 apart; 0 and 1 are the same phase",
        )?;
        that(
            burns.duration_s == 0.0 || burns.duration_s >= 1e-3,
            "controller.burns.duration_s",
            "must be 0 or at least 0.001",
        )?;
        range(
            "controller.burns.max_m_s",
            burns.max_m_s,
            burns.min_m_s..=1e5,
        )?;

        let longest = (2000.0 / (phases.len() + 1) as f64).floor().min(256.0);
        range(
            "controller.fuel.horizon_revolutions",
            fuel.horizon_revolutions,
            0.01..=longest,
        )?;
        let problem = "must be at least 1e-6 with terminal = \"cost-to-go\"; use terminal = \"floquet\" for the plain sum of burns";
        that(
            fuel.terminal != Terminal::CostToGo || fuel.hedge_m_s >= 1e-6,
            "controller.fuel.hedge_m_s",
            problem,
        )
    }
}
