//! A periodic orbit and what can be measured on it.

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, Flow, FlowError, Primary, Step, SynodicState};
use nalgebra::Matrix6;

use crate::{OrbitError, Stability};

/// A closed trajectory of the three-body problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodicOrbit {
    /// The primaries.
    pub system: Cr3bp,
    /// A state on the orbit.
    pub state: SynodicState,
    /// The time after which that state returns.
    pub period: CanonicalTime,
}

/// What one period of propagation shows. "Lune" stands for whatever the smaller primary is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// The Jacobi constant.
    pub jacobi: f64,
    /// The growth of small offsets.
    pub stability: Stability,
    /// The least distance from the smaller primary's centre.
    pub perilune_km: f64,
    /// The greatest distance from it.
    pub apolune_km: f64,
    /// The greatest |y|.
    pub ay_km: f64,
    /// The greatest |z|.
    pub az_km: f64,
    /// The 2-norm of the nondimensional state's change over the period.
    pub closure_error: f64,
    /// Whether the orbit stays outside both bodies.
    pub clears_surface: bool,
}

impl PeriodicOrbit {
    /// Propagates one period, through any surface on the way.
    pub fn properties(&self) -> Result<Properties, OrbitError> {
        let (extent, end, monodromy) = survey(&self.system, &self.state, self.period)?;
        self.properties_from(&extent, &end, &monodromy)
    }

    pub(crate) fn properties_from(
        &self,
        extent: &Extent,
        end: &SynodicState,
        monodromy: &Matrix6<f64>,
    ) -> Result<Properties, OrbitError> {
        let system = &self.system;
        Ok(Properties {
            jacobi: system.jacobi_constant(&self.state),
            stability: Stability::of(monodromy)?,
            perilune_km: extent.closest[1] * system.length_km(),
            apolune_km: extent.farthest * system.length_km(),
            ay_km: extent.amplitude[0] * system.length_km(),
            az_km: extent.amplitude[1] * system.length_km(),
            closure_error: (end.0 - self.state.0).norm(),
            clears_surface: extent.altitude(system) >= 0.0,
        })
    }

    /// The same orbit, from where it is farthest from the smaller primary.
    ///
    /// Only the state and the one half a period later are compared: on a symmetric orbit given at
    /// a perpendicular crossing, those are its two crossings.
    pub fn at_far_crossing(&self) -> Result<Self, OrbitError> {
        let half = CanonicalTime(0.5 * self.period.0);
        let mut other = self.system.point_masses().propagate(&self.state, half)?;
        let distance = |state| self.system.distance(state, Primary::Smaller);
        if distance(&other) <= distance(&self.state) * (1.0 + 1e-9) {
            return Ok(*self);
        }
        for (new, old) in other.0.iter_mut().zip(&self.state.0) {
            if *old == 0.0 && new.abs() < 1e-9 {
                *new = 0.0;
            }
        }
        Ok(Self {
            state: other,
            ..*self
        })
    }

    /// States along one period: `per_step` in each step of the integrator, so more where it turns fast.
    pub fn path(&self, per_step: usize) -> Result<Vec<SynodicState>, OrbitError> {
        let mut states = vec![self.state];
        let mut flow = Flow::new(&self.system.point_masses(), &self.state, self.period);
        while let Some(step) = flow.advance()? {
            let (start, length) = (step.start().0, step.end().0 - step.start().0);
            let time = |index| CanonicalTime(start + length * index as f64 / per_step as f64);
            states.extend((1..=per_step).map(|index| step.state_at(time(index))));
        }
        Ok(states)
    }
}

/// A trajectory's extremes, its last state and its state transition matrix, through any surface.
pub(crate) fn survey(
    system: &Cr3bp,
    state: &SynodicState,
    duration: CanonicalTime,
) -> Result<(Extent, SynodicState, Matrix6<f64>), FlowError> {
    let mut extent = Extent::new(system, state);
    let mut flow = Flow::new(&system.point_masses(), state, duration).with_stm();
    while let Some(step) = flow.advance()? {
        extent.cover(system, step);
    }
    let last = flow.finish()?;
    let stm = last
        .stm_at(duration)
        .filter(|stm| stm.norm_squared().is_finite());
    Ok((
        extent,
        last.state_at(duration),
        stm.ok_or(FlowError::NotFinite)?,
    ))
}

/// The nondimensional extremes of a trajectory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    /// The least distance from each primary.
    pub closest: [f64; 2],
    /// The greatest distance from the smaller one.
    pub farthest: f64,
    /// The greatest |y| and |z|.
    pub amplitude: [f64; 2],
}

impl Extent {
    fn new(system: &Cr3bp, state: &SynodicState) -> Self {
        let mut extent = Self {
            closest: [f64::INFINITY; 2],
            farthest: 0.0,
            amplitude: [0.0; 2],
        };
        extent.include(system, state);
        extent
    }

    /// The least height above either surface.
    pub fn altitude(&self, system: &Cr3bp) -> f64 {
        let above =
            |body| self.closest[body as usize] - system.radius_km(body) / system.length_km();
        above(Primary::Larger).min(above(Primary::Smaller))
    }

    fn cover(&mut self, system: &Cr3bp, step: &Step) {
        let [larger, smaller] = Primary::BOTH.map(|body| {
            let centre = system.position_of(body);
            step.event(|state| (state.position() - centre).dot(&state.velocity()))
        });
        let turns = [4, 5].map(|axis| step.event(|state| state.0[axis]));
        for time in [larger, smaller, turns[0], turns[1], Some(step.end())]
            .into_iter()
            .flatten()
        {
            self.include(system, &step.state_at(time));
        }
    }

    fn include(&mut self, system: &Cr3bp, state: &SynodicState) {
        let distances = Primary::BOTH.map(|body| system.distance(state, body));
        self.closest = [0, 1].map(|body| self.closest[body].min(distances[body]));
        self.farthest = self.farthest.max(distances[1]);
        self.amplitude = [0, 1].map(|axis| self.amplitude[axis].max(state.0[axis + 1].abs()));
    }
}
