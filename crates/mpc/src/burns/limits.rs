//! What an opportunity allows of a burn: its size, and its angle from the Sun.

use nalgebra::{Matrix3, Vector3};

use super::Grid;
use super::cone::Cone;
use super::modes::{Modes, unstable_modes};
use crate::planner::Limit;

/// The weight of a burn's side effects, against that of its effect on the unstable modes. It stops a burn along
/// a poor direction from growing past about five times the one that was wanted.
const SIDE_EFFECTS: f64 = 0.01;

/// One opportunity's limits. Sizes are in km.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowed {
    pub cone: Option<Cone>,
    pub least: f64,
    pub limit: Limit,
    /// What tells how alike two burns are.
    pub likeness: Matrix3<f64>,
}

impl Allowed {
    /// See [`Grid::aimed`].
    fn aimed(&self, burn: &Vector3<f64>) -> Vector3<f64> {
        if self.limit.most == 0.0 {
            return Vector3::zeros();
        }
        let Some(cone) = self.cone.filter(|cone| !cone.admits(burn)) else {
            return *burn;
        };
        // The u with the least (u − wanted)ᵀ M (u − wanted).
        let (pull, weight) = (self.likeness * burn, |direction: &Vector3<f64>| {
            direction.dot(&(self.likeness * direction))
        });
        let direction = cone.best_edge(burn, |direction| {
            let gain = direction.dot(&pull);
            gain * gain.abs() / weight(direction)
        });
        direction * (direction.dot(&pull).max(0.0) / weight(&direction))
    }

    /// A wanted burn, turned and cut to these limits, or zero if it is then below the smallest.
    pub fn clipped(&self, burn: &Vector3<f64>) -> Vector3<f64> {
        let (burn, limit) = (self.aimed(burn), self.limit);
        // Cutting each axis apart would turn the burn out of its cone.
        let kept = match self.cone {
            Some(_) if limit.per_axis && burn.amax() > limit.most => {
                burn * (limit.most / burn.amax())
            }
            _ => burn,
        };
        Some(limit.clamp(&kept))
            .filter(|burn| burn.norm() >= self.least)
            .unwrap_or_default()
    }

    /// The greatest gᵀu of a burn in an allowed direction and no longer than 1.
    pub fn support(&self, g: &Vector3<f64>) -> f64 {
        self.cone.map_or_else(|| g.norm(), |cone| cone.support(g))
    }
}

impl Grid {
    /// A wanted burn, turned and cut to what the opportunity allows, or zero if it is below the smallest.
    pub fn limited_m_s(&self, node: usize, wanted_m_s: &Vector3<f64>) -> Vector3<f64> {
        self.feasible_m_s(node, &(wanted_m_s * self.km_per_m_s()))
    }

    /// The burn itself if `sun_angle_deg` allows its direction. Otherwise it is the allowed one whose effect on the
    /// unstable modes is most like it, which is zero if every direction does harm. In a blackout it is zero.
    pub fn aimed(&self, node: usize, burn: &Vector3<f64>) -> Vector3<f64> {
        self.allowed(node).aimed(burn)
    }

    pub(super) fn allowed(&self, node: usize) -> Allowed {
        let cone = self
            .settings
            .sun_angle_deg
            .map(|edges_deg| Cone::new(self.sun_direction(node), edges_deg));
        let mut likeness = Matrix3::from_diagonal_element(SIDE_EFFECTS);
        if let Some(modes) = cone.and_then(|_| self.modes_at(node)) {
            let effect = modes.fixed_columns::<3>(3);
            likeness += effect.tr_mul(&effect);
        }
        Allowed {
            cone,
            least: self.settings.min_m_s * self.km_per_m_s(),
            limit: self.limit(node),
            likeness,
        }
    }

    /// Whether some error grows from one revolution to the next by more than the secular drift.
    pub fn has_unstable_mode(&self) -> bool {
        self.modes_at(0).is_some()
    }

    /// The unstable modes at a node, if the orbit has any.
    pub(super) fn modes_at(&self, node: usize) -> Option<&Modes> {
        let modes = self
            .modes
            .get_or_init(|| unstable_modes(self).ok().flatten());
        Some(&modes.as_ref()?[self.slot(node)])
    }

    /// The unit vector from the reference to the Sun.
    fn sun_direction(&self, node: usize) -> Vector3<f64> {
        let (t_s, course) = (self.time_s(node), &self.course);
        (course.gravity.sun_position_km(t_s) - course.reference.state_at(t_s).position_km)
            .normalize()
    }

    /// The largest burn at an opportunity, in km.
    pub(super) fn limit(&self, node: usize) -> Limit {
        // An impulse stands for all the thrust that the time to the next opportunity allows.
        let until_next_s = || {
            self.opportunity_from(node + 1)
                .map_or(self.course.reference.period_s(), |next| {
                    self.time_s(next) - self.time_s(node)
                })
        };
        let span_s = if self.settings.duration_s > 0.0 {
            self.settings.duration_s
        } else {
            until_next_s()
        };
        let most_m_s = (self.max_acceleration_m_s2 * span_s)
            .min(self.settings.max_m_s.unwrap_or(f64::INFINITY));
        Limit {
            most: if self.is_blacked_out(node) {
                0.0
            } else {
                most_m_s * self.km_per_m_s()
            },
            per_axis: self.per_axis,
        }
    }

    /// A wanted burn in km, as the vehicle can make it, in m/s.
    pub(super) fn feasible_m_s(&self, node: usize, burn: &Vector3<f64>) -> Vector3<f64> {
        self.allowed(node).clipped(burn) / self.km_per_m_s()
    }
}
