//! The regions that a reference is steered out of, and an arc's closest approach to one.

use halokeep_astro::Gravity;
use halokeep_astro::ephemeris::Ephemeris;
use nalgebra::{RowVector6, Vector3};

use super::shadow::Shadow;
use crate::samples::{coast_sparsely, interpolate};
use crate::{OrbitError, Sample, scalar};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum KeepOut {
    /// The Earth and the Moon, and anywhere nearer than this to the centre of the one orbited.
    Bodies { least_km: f64 },
    /// The Earth's penumbra.
    Eclipse,
}

/// How far an arc comes inside a region's margin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Intrusion {
    pub depth_km: f64,
    /// Its derivative by the arc's first state.
    pub gradient: RowVector6<f64>,
}

/// States along a coast. Their spacing and the small forces that are left out cost far less than a margin.
pub(super) fn arc(
    model: &Ephemeris,
    start: &Sample,
    end_s: f64,
) -> Result<Vec<Sample>, OrbitError> {
    let rough = model.simplified();
    coast_sparsely(rough.as_ref().unwrap_or(model), start, end_s, 6, 4.0)
}

impl KeepOut {
    /// The distance that is aimed for, which leaves room for a vehicle's own error.
    pub fn margin_km(self) -> f64 {
        match self {
            Self::Bodies { .. } => 50.0,
            Self::Eclipse => 500.0,
        }
    }

    /// The distance outside the margin.
    fn clearance_km(self, model: &Ephemeris, t_s: f64, position_km: &Vector3<f64>) -> f64 {
        let outside_km = match self {
            Self::Bodies { least_km } => (model.earth_and_moon(t_s).iter())
                .map(|body| (position_km - body.position_km).norm() - body.radius_km)
                .fold(position_km.norm() - least_km, f64::min),
            Self::Eclipse => (Shadow::Earth.cone(model, t_s)).clearance_km(position_km),
        };
        outside_km - self.margin_km()
    }

    /// The time and the clearance of the closest approach of an [`arc`].
    pub fn closest(self, model: &Ephemeris, states: &[Sample]) -> Result<(f64, f64), OrbitError> {
        let at = |t_s: f64| self.clearance_km(model, t_s, &interpolate(states, t_s).position_km);
        let clearances_km = states
            .iter()
            .map(|(t_s, it)| self.clearance_km(model, *t_s, &it.position_km));
        let nearest = clearances_km.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let index = nearest.map_or(0, |nearest| nearest.0);
        let [from_s, to_s] =
            [index.saturating_sub(1), (index + 1).min(states.len() - 1)].map(|it| states[it].0);
        let time_s = |fraction: f64| from_s + fraction * (to_s - from_s);
        let t_s = time_s(scalar::minimum(
            &|fraction| Ok(at(time_s(fraction))),
            0.0,
            1.0,
        )?);
        Ok((t_s, at(t_s)))
    }

    /// That approach, if it is within the margin.
    pub fn intrusion(
        self,
        model: &Ephemeris,
        start: &Sample,
        end_s: f64,
    ) -> Result<Option<Intrusion>, OrbitError> {
        const STEP_KM: f64 = 0.01;
        let (t_s, clearance_km) = self.closest(model, &arc(model, start, end_s)?)?;
        if clearance_km >= 0.0 {
            return Ok(None);
        }
        // The clearance is least then, so that a change of that time makes no difference.
        let (state, stm) = model.coast_with_stm(start.0, &start.1, t_s)?;
        let at = |change_km: Vector3<f64>| {
            self.clearance_km(model, t_s, &(state.position_km + change_km))
        };
        let inward = Vector3::from_fn(|axis, _| {
            (at(Vector3::zeros()) - at(Vector3::ith(axis, STEP_KM))) / STEP_KM
        });
        Ok(Some(Intrusion {
            depth_km: -clearance_km,
            gradient: inward.transpose() * stm.fixed_rows::<3>(0),
        }))
    }
}
