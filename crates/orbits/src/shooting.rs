//! Single shooting for symmetric orbits.
//!
//! By the mirror theorem, a trajectory that meets a mirror twice at right angles is periodic. Three
//! components of the state are free on the mirror; at the second meeting y is zero by choice of
//! the time, which leaves two equations. Their solutions form a curve: the family.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Flow, FlowError, SynodicState};
use nalgebra::{Matrix3, Vector3, Vector6};

use crate::OrbitError;

/// The longest half period that is looked for.
pub(crate) const LONGEST_HALF_PERIOD: f64 = 50.0;

/// The symmetry of an orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mirror {
    /// In the primaries' plane, about the x axis.
    Planar,
    /// About the x-z plane, as halos are.
    Plane,
    /// About the x axis, as axial and vertical orbits are.
    Axis,
}

impl Mirror {
    /// The components that are free on the mirror.
    pub fn free(self) -> [usize; 3] {
        if self == Self::Axis {
            [0, 5, 4]
        } else {
            [0, 2, 4]
        }
    }

    /// The components besides y that vanish on it.
    pub fn vanishing(self) -> [usize; 2] {
        if self == Self::Axis { [3, 2] } else { [3, 5] }
    }

    /// The free components of a state.
    pub fn project(self, state: &SynodicState) -> Vector3<f64> {
        let mut free = Vector3::from(self.free().map(|index| state.0[index]));
        if self == Self::Planar {
            free[1] = 0.0;
        }
        free
    }

    /// The state on the mirror with these free components.
    pub fn state(self, free: &Vector3<f64>) -> SynodicState {
        let mut state = Vector6::zeros();
        for (index, value) in self.free().into_iter().zip(free) {
            state[index] = *value;
        }
        SynodicState(state)
    }
}

/// A trajectory from the mirror to a crossing of y = 0, and its derivatives by the free components.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shot {
    pub free: Vector3<f64>,
    pub half_period: f64,
    residual: [f64; 2],
    gradients: [Vector3<f64>; 2],
    half_period_gradient: Vector3<f64>,
}

impl Shot {
    /// The direction in which the residuals do not change.
    pub fn tangent(&self) -> Vector3<f64> {
        self.gradients[0].cross(&self.gradients[1]).normalize()
    }
}

/// The third equation, which picks one orbit from the family.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pick {
    /// The one in the plane through the guess with this normal.
    Across(Vector3<f64>),
    /// The one nearest the guess.
    Nearest,
    /// The one with this half period.
    HalfPeriod(f64),
}

/// A shooting problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shooter {
    /// Point masses, so that iterates may pass through a surface.
    pub system: Cr3bp,
    pub mirror: Mirror,
    /// Which crossing of y = 0 ends the half period, counted from 0.
    pub crossing: usize,
    /// The size of the orbits' neighbourhood, against which steps are judged.
    pub scale: f64,
}

impl Shooter {
    fn shoot(&self, free: &Vector3<f64>, rough: bool) -> Result<Shot, OrbitError> {
        let start = self.mirror.state(free);
        let mut flow =
            Flow::new(&self.system, &start, CanonicalTime(LONGEST_HALF_PERIOD)).with_stm();
        if rough {
            flow = flow.with_tolerance(1e-9);
        }
        let mut skip = self.crossing;
        while let Some(step) = flow.advance()? {
            let Some(time) = step.event(|state| state.0.y) else {
                continue;
            };
            if skip > 0 {
                skip -= 1;
                continue;
            }
            let (end, stm) = (
                step.state_at(time),
                step.stm_at(time).ok_or(FlowError::NotFinite)?,
            );
            let rate = self.system.derivative(&end);
            let row = |index| Vector3::from(self.mirror.free().map(|column| stm[(index, column)]));
            // The crossing moves with the start: δt = −δy / ẏ.
            let half_period_gradient = -row(1) / rate.y;
            let vanishing = self.mirror.vanishing();
            let mut gradients =
                vanishing.map(|index| row(index) + half_period_gradient * rate[index]);
            if self.mirror == Mirror::Planar {
                gradients[1] = Vector3::y();
            }
            let residual = vanishing.map(|index| end.0[index]);
            return Ok(Shot {
                free: *free,
                half_period: time.0,
                residual,
                gradients,
                half_period_gradient,
            });
        }
        Err(OrbitError::NoCrossing {
            searched: LONGEST_HALF_PERIOD,
        })
    }

    /// Newton's method from `start`, run until rounding stops it. `pick` refers to `guess`.
    pub fn solve(
        &self,
        start: &Vector3<f64>,
        guess: &Vector3<f64>,
        pick: Pick,
        iterations: usize,
    ) -> Result<Shot, OrbitError> {
        let (mut free, mut previous, mut residual) = (*start, f64::INFINITY, f64::INFINITY);
        for iteration in 0..iterations {
            // The first step is never the last, so it need not be exact.
            let rough = iteration == 0;
            let mut shot = self.shoot(&free, rough)?;
            residual = shot.residual[0].hypot(shot.residual[1]);
            let (normal, miss) = match pick {
                Pick::Across(normal) => (normal, normal.dot(&(free - guess))),
                Pick::Nearest => (shot.tangent(), shot.tangent().dot(&(free - guess))),
                Pick::HalfPeriod(wanted) => (shot.half_period_gradient, shot.half_period - wanted),
            };
            let jacobian =
                Matrix3::from_columns(&[shot.gradients[0], shot.gradients[1], normal]).transpose();
            let step =
                jacobian
                    .lu()
                    .solve(&-Vector3::new(shot.residual[0], shot.residual[1], miss));
            let Some(mut step) = step.filter(|step| step.sum().is_finite()) else {
                break;
            };
            if self.mirror == Mirror::Planar {
                step[1] = 0.0;
            }
            let size = step.norm();
            // Convergence is quadratic, so two steps foretell the next; stop if that is below rounding.
            // A step that has stopped shrinking is rounding noise already.
            let foretold = size < 1e-8 && size.powi(3) < 5e-15 * self.scale * previous * previous;
            let settled = foretold
                || size < 1e-11 * self.scale + 1e-15
                || (size < 1e-9 && size > 0.5 * previous);
            if settled && !rough && residual < 1e-5 {
                shot.free += step;
                shot.half_period += shot.half_period_gradient.dot(&step);
                return Ok(shot);
            }
            free += step * (0.2 * self.scale / size).min(1.0);
            previous = size;
        }
        Err(OrbitError::Diverged {
            residual,
            advice: "give more digits, or a guess of the period",
        })
    }
}
