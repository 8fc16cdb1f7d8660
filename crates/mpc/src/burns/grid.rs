//! The points of the reference at which a law may burn or looks at the error, and the dynamics between them.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use halokeep_astro::{OrbitState, PropagationError};
use halokeep_bus::SAME_INSTANT_S;
use nalgebra::{Matrix2x6, Matrix6, Matrix6x3, Vector3, Vector6};

use super::timetable::{DAY_S, Role, Timetable};
use super::{BurnSettings, Watch};
use crate::{Course, DesignError};

/// How far a calendar runs along a periodic reference, if nobody says.
const CALENDAR_REVOLUTIONS: f64 = 100.0;
/// Up to about this growth in a revolution, an error can be flown on to apolune and stay small.
const MILD_GROWTH: f64 = 30.0;

/// One stretch between nodes, linearised about an error x̄ and a burn ū: x⁺ ≈ `next` + A (x − x̄) + B (u − ū).
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub a: Matrix6<f64>,
    pub b: Matrix6x3<f64>,
    pub next: Vector6<f64>,
}

/// How an error at an apolune changes the x velocity at the next crossing of the x-z plane, and its time.
pub(super) type Crossing = (Vector6<f64>, Vector6<f64>);

/// The nodes of a reference: every burn opportunity and every apolune, counted from the apolune at or before t = 0.
/// Those before the start lie at t = 0, and are no opportunities.
///
/// Errors and burns are in km: a velocity counts as the distance that it covers in a radian of
/// the orbit, which makes the six entries alike in size.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(super) course: Course,
    pub(super) settings: BurnSettings,
    pub(super) per_axis: bool,
    pub(super) max_acceleration_m_s2: f64,
    /// The unstable modes at each slot, worked out when first needed.
    pub(super) modes: OnceLock<Option<Vec<Matrix2x6<f64>>>>,
    /// Likewise each revolution's perilune crossing.
    pub(super) crossings: OnceLock<Result<Vec<Crossing>, DesignError>>,
    /// Whether the orbit is at most mildly unstable.
    pub(super) is_mild: bool,
    timetable: Timetable,
    /// No node lies later. It is infinite if every revolution is alike.
    end_s: f64,
    /// The reference's own legs: of one revolution if it is periodic, or else all.
    legs: Vec<Leg>,
}

impl Grid {
    /// `per_axis` thrusters limit and count each component of a burn apart. On a periodic reference, opportunities
    /// by the calendar or with blackouts last for 100 revolutions.
    pub fn new(
        course: Course,
        settings: BurnSettings,
        max_acceleration_m_s2: f64,
        per_axis: bool,
    ) -> Result<Self, DesignError> {
        let calendar_s = CALENDAR_REVOLUTIONS * course.reference.period_s();
        Self::lasting(
            course,
            settings,
            max_acceleration_m_s2,
            per_axis,
            calendar_s,
        )
    }

    /// As [`new`](Self::new), but such opportunities last for `calendar_s`, which should be several revolutions
    /// more than the flight.
    pub fn lasting(
        course: Course,
        settings: BurnSettings,
        max_acceleration_m_s2: f64,
        per_axis: bool,
        calendar_s: f64,
    ) -> Result<Self, DesignError> {
        let end_s = match course.reference.end_s() {
            f64::INFINITY
                if settings.interval_days.is_some() || !settings.blackout_days.is_empty() =>
            {
                calendar_s
            }
            end_s => end_s,
        };
        Self::until(course, settings, max_acceleration_m_s2, per_axis, end_s)
    }

    /// As [`new`](Self::new), with no node later than `end_s`.
    pub(super) fn until(
        course: Course,
        settings: BurnSettings,
        max_acceleration_m_s2: f64,
        per_axis: bool,
        end_s: f64,
    ) -> Result<Self, DesignError> {
        let end_s = end_s.min(course.reference.end_s());
        let mut grid = Self {
            timetable: Timetable::new(course.reference.as_ref(), &settings, end_s),
            end_s,
            course,
            settings,
            per_axis,
            max_acceleration_m_s2,
            modes: OnceLock::new(),
            crossings: OnceLock::new(),
            is_mild: false,
            legs: Vec::new(),
        };
        for node in 0.. {
            if grid.time_s(node + 1) > end_s
                || (grid.is_periodic() && node == grid.per_revolution())
            {
                break;
            }
            grid.legs
                .push(grid.fly(node, &Vector6::zeros(), &Vector3::zeros())?);
        }
        let legs = grid.legs.iter().take(grid.per_revolution());
        let monodromy = legs.fold(Matrix6::identity(), |reach, leg| leg.a * reach);
        grid.is_mild = monodromy.trace().abs() < MILD_GROWTH;
        Ok(grid)
    }

    /// The reference and its forces.
    pub fn course(&self) -> &Course {
        &self.course
    }

    /// A node's time.
    pub fn time_s(&self, node: usize) -> f64 {
        self.timetable.time_s(self.course.reference.as_ref(), node)
    }

    /// The first opportunity from a node on, unless the reference ends first.
    pub fn opportunity_from(&self, node: usize) -> Option<usize> {
        (node..self.end()).find(|&node| self.is_opportunity(node))
    }

    /// The time of the last node; infinite if there is none.
    pub(super) fn end_s(&self) -> f64 {
        self.end_s
    }

    pub(super) fn per_revolution(&self) -> usize {
        self.timetable.per_revolution()
    }

    pub(super) fn is_periodic(&self) -> bool {
        self.end_s.is_infinite()
    }

    /// The last node.
    pub(super) fn end(&self) -> usize {
        if self.is_periodic() {
            usize::MAX
        } else {
            self.legs.len()
        }
    }

    /// How many nodes a table needs, to be read with [`slot`](Self::slot).
    pub(super) fn slots(&self) -> usize {
        self.legs.len() + usize::from(!self.is_periodic())
    }

    pub(super) fn slot(&self, node: usize) -> usize {
        if self.is_periodic() {
            node % self.legs.len()
        } else {
            node.min(self.legs.len())
        }
    }

    pub(super) fn is_opportunity(&self, node: usize) -> bool {
        let (phase, role) = self.timetable.at(node);
        role == Role::Opportunity && phase >= self.course.reference.start_phase()
    }

    /// Whether any part of a burn at this node would fall on a forbidden day.
    pub(super) fn is_blacked_out(&self, node: usize) -> bool {
        let mut spans = self.settings.blackout_days.iter();
        spans.any(|&[from_day, to_day]| {
            let t_s = self.time_s(node);
            t_s <= to_day * DAY_S + SAME_INSTANT_S
                && t_s + self.settings.duration_s + SAME_INSTANT_S >= from_day * DAY_S
        })
    }

    /// An opportunity in a blackout keeps its fix and its random draws, but has no burn.
    pub(super) fn may_burn(&self, node: usize) -> bool {
        self.is_opportunity(node) && !self.is_blacked_out(node)
    }

    fn phase(&self, node: usize) -> f64 {
        self.timetable.at(node).0
    }

    /// The apolune before a start in mid-orbit is none.
    pub(super) fn is_apolune(&self, node: usize) -> bool {
        node.is_multiple_of(self.per_revolution())
            && (node > 0 || self.course.reference.start_phase() == 0.0)
    }

    pub(super) fn is_watched(&self, node: usize) -> bool {
        match self.settings.watch {
            Watch::Opportunities => self.timetable.at(node).1 != Role::Spare,
            Watch::Apolune => node.is_multiple_of(self.per_revolution()),
        }
    }

    /// The first node at least this many revolutions after `node`, and at most the last.
    pub(super) fn node_after(&self, node: usize, revolutions: f64) -> usize {
        let count = self.per_revolution();
        let whole = node + revolutions as usize * count;
        // By the calendar, a node's phase differs from one revolution to the next.
        let first =
            whole - count * usize::from(self.settings.interval_days.is_some() && whole >= count);
        (first..whole + count)
            .find(|&later| self.phase(later) > self.phase(node) + revolutions - 1e-9)
            .unwrap_or(whole + count)
            .max(node + 1)
            .min(self.end())
    }

    /// The first apolune at least this many revolutions after `node`, and at most the last node.
    pub(super) fn apolune_after(&self, node: usize, revolutions: f64) -> usize {
        self.node_after(node, revolutions)
            .next_multiple_of(self.per_revolution())
            .min(self.end())
    }

    /// A burn of 1 m/s, in km.
    pub(super) fn km_per_m_s(&self) -> f64 {
        self.course.reference.period_s() / TAU * 1e-3
    }

    /// The size of each entry of an error, in km and km/s.
    pub(super) fn unit(&self) -> Vector6<f64> {
        Vector6::from_fn(|row, _| {
            if row < 3 {
                1.0
            } else {
                1e-3 / self.km_per_m_s()
            }
        })
    }

    pub(super) fn error(&self, node: usize, state: &OrbitState) -> Vector6<f64> {
        (state.to_vector()
            - self
                .course
                .reference
                .state_at(self.time_s(node))
                .to_vector())
        .component_div(&self.unit())
    }

    /// The reference's own leg from a node before the last.
    pub(super) fn leg(&self, node: usize) -> &Leg {
        &self.legs[self.slot(node)]
    }

    /// A transition matrix in km and km/s, as one between errors.
    pub(super) fn scaled(&self, transition: &Matrix6<f64>) -> Matrix6<f64> {
        let unit = self.unit();
        Matrix6::from_fn(|row, column| transition[(row, column)] * unit[column] / unit[row])
    }

    /// Flies an error and a burn to the next node through the full dynamics.
    pub(super) fn fly(
        &self,
        node: usize,
        error: &Vector6<f64>,
        burn: &Vector3<f64>,
    ) -> Result<Leg, PropagationError> {
        let (gravity, from_s, to_s) = (
            &self.course.gravity,
            self.time_s(node),
            self.time_s(node + 1),
        );
        let start = OrbitState::from_vector(
            &(self.course.reference.state_at(from_s).to_vector()
                + error.component_mul(&self.unit())),
        );
        let (burn_m_s, burn_s) = (burn / self.km_per_m_s(), self.settings.duration_s);
        let (end, transition, response) = if burn_s > 0.0 && self.is_opportunity(node) {
            let (middle, first_half) =
                gravity.coast_with_stm(from_s, &start, from_s + 0.5 * burn_s)?;
            let (_, second_half) =
                gravity.coast_with_stm(from_s + 0.5 * burn_s, &middle, from_s + burn_s)?;
            let burnt = gravity.thrust(from_s, &start, from_s + burn_s, &(burn_m_s / burn_s))?;
            let (end, rest) = gravity.coast_with_stm(from_s + burn_s, &burnt, to_s)?;
            // Simpson's rule for the mean response to a push during the burn.
            let mean = (second_half * first_half + second_half * 4.0 + Matrix6::identity()) / 6.0;
            (end, rest * second_half * first_half, rest * mean)
        } else {
            let (end, transition) =
                gravity.coast_with_stm(from_s, &start.kicked(&burn_m_s), to_s)?;
            (end, transition, transition)
        };
        let b = self.scaled(&response).fixed_columns::<3>(3) * f64::from(self.may_burn(node));
        Ok(Leg {
            a: self.scaled(&transition),
            b,
            next: self.error(node + 1, &end),
        })
    }

    /// Runs a recursion backward along the reference, and keeps its value at every slot.
    ///
    /// On a periodic reference it goes round until `settled` says that a revolution changed nothing.
    /// On any other, one pass from the end gives the finite-time counterpart.
    pub(super) fn sweep_back<T: Clone>(
        &self,
        last: T,
        step: impl Fn(usize, &T) -> Option<T>,
        settled: impl Fn(&T, &T) -> bool,
    ) -> Result<Vec<T>, DesignError> {
        let mut table = vec![last; self.slots()];
        for _ in 0..if self.is_periodic() { 2000 } else { 1 } {
            let before = table[0].clone();
            for node in (0..self.legs.len()).rev() {
                table[node] = step(node, &table[self.slot(node + 1)]).ok_or(DesignError::NoGain)?;
            }
            if settled(&before, &table[0]) {
                break;
            }
        }
        Ok(table)
    }
}
