//! The bodies and the axes that paths are seen against.

use halokeep_astro::{
    Body, Gravity,
    cr3bp::{Cr3bp, LibrationPoint},
    ephemeris::Ephemeris,
};
use halokeep_study::Site;
use nalgebra::{UnitQuaternion, Vector3, Vector4};
use serde_json::{Value, json};

use crate::embed::linear;

const MOST_SKIES: f64 = 8000.0;
/// The Moon moves by under a degree in this time.
const SKY_STEP_S: f64 = 5400.0;

pub(crate) struct Stage<'a> {
    pub gravity: &'a dyn Gravity,
    /// The primaries, if there are two.
    pub system: Option<&'a Cr3bp>,
    pub ephemeris: Option<&'a Ephemeris>,
}

impl<'a> Stage<'a> {
    pub fn of(site: &'a Site) -> Self {
        let built = site.three_body.as_ref();
        Self {
            gravity: site.gravity.as_ref(),
            system: built.map(|built| &built.system),
            ephemeris: built.and_then(|built| Some(&built.real.as_ref()?.0)),
        }
    }

    /// The body at the origin.
    pub fn centre(&self, t_s: f64) -> Body {
        (self.gravity.secondary(t_s)).unwrap_or_else(|| self.gravity.primary(t_s))
    }

    pub fn view_from_model(&self, t_s: f64) -> UnitQuaternion<f64> {
        self.gravity.synodic_frame(t_s).model_from_synodic.inverse()
    }

    /// A position of the model's frame, in the view's.
    pub fn place_km(&self, t_s: f64, position_km: &Vector3<f64>) -> Vector3<f64> {
        self.view_from_model(t_s) * (position_km - self.centre(t_s).position_km)
    }

    /// The mean motion of a circular orbit through this place, and at least that of the primaries.
    pub fn rate_rad_s(&self, t_s: f64, position_km: &Vector3<f64>) -> f64 {
        let bodies = [Some(self.gravity.primary(t_s)), self.gravity.secondary(t_s)];
        // n² = Σ GM/r³
        let square = |body: Body| body.gm_km3_s2 / (position_km - body.position_km).norm().powi(3);
        let local = bodies.into_iter().flatten().map(square).sum::<f64>().sqrt();
        local.max(self.system.map_or(0.0, |system| 1.0 / system.time_s()))
    }

    /// `SkyData` of `script/types.d.ts`, between two times.
    pub fn sky(&self, from_s: f64, to_s: f64, points: &[LibrationPoint], sunlit: bool) -> Value {
        let wanted_s = (self.system).map_or(SKY_STEP_S, |it| SKY_STEP_S.min(0.02 * it.time_s()));
        let steps = ((to_s - from_s) / wanted_s).ceil().clamp(1.0, MOST_SKIES);
        let step_s = (to_s - from_s) / steps;
        let times_s = || (0..=steps as u32).map(|step| from_s + step_s * f64::from(step));
        let step_km = self.system.map_or(1.0, |it| 1e-7 * it.length_km());
        let track = |position_km: &dyn Fn(f64) -> Vector3<f64>| {
            let places = times_s().map(|t_s| self.place_km(t_s, &position_km(t_s)));
            vectors(&places.collect::<Vec<_>>(), step_km)
        };
        let body = |body: &dyn Fn(f64) -> Body| {
            let Body {
                name, radius_km, ..
            } = body(from_s);
            json!({ "name": name, "radius_km": radius_km, "at": track(&|t_s| body(t_s).position_km) })
        };
        let mut bodies = vec![body(&|t_s| self.centre(t_s))];
        bodies.extend(self.system.map(|_| body(&|t_s| self.gravity.primary(t_s))));
        // In the Sun-Earth system the Moon is a third body, unless the steps are too long to follow it.
        let third = (self.ephemeris)
            .filter(|_| self.centre(from_s).name == "Earth" && step_s < 24.0 * SKY_STEP_S);
        bodies.extend(third.map(|model| body(&|t_s| model.earth_and_moon(t_s)[1])));
        let points = self.system.iter().flat_map(|system| {
            points.iter().map(|&point| {
                let at = track(&|t_s| self.libration_point_km(system, point, t_s));
                json!({ "name": format!("{point:?}"), "at": at })
            })
        });
        let turns = times_s()
            .map(|t_s| self.gravity.inertial_from_model(t_s) * self.view_from_model(t_s).inverse());
        let mut sky = json!({
            "t": linear(times_s(), 1e-12 * to_s),
            "bodies": bodies,
            "points": points.collect::<Value>(),
        });
        if self.system.is_some() {
            sky["inertial_from_rotating"] = quaternions(turns, 1e-8);
        }
        if sunlit {
            sky["sun"] = track(&|t_s| self.gravity.sun_position_km(t_s));
        }
        sky
    }

    /// The circular model's point, stretched with the distance between the primaries.
    fn libration_point_km(&self, system: &Cr3bp, point: LibrationPoint, t_s: f64) -> Vector3<f64> {
        let larger_km = self.gravity.primary(t_s).position_km;
        let distance_km = (self.centre(t_s).position_km - larger_km).norm();
        let from_larger = system.libration_point(point) + Vector3::x() * system.mu();
        larger_km + self.view_from_model(t_s).inverse() * from_larger * distance_km
    }
}

/// A column for each component.
pub(crate) fn vectors(all: &[Vector3<f64>], step: f64) -> Value {
    let column = |axis: usize| linear(all.iter().map(|vector| vector[axis]), step);
    (0..3).map(column).collect()
}

/// A column for each component, scalar first. Neighbours get the same sign, so that they interpolate the short way.
pub(crate) fn quaternions(all: impl Iterator<Item = UnitQuaternion<f64>>, step: f64) -> Value {
    let mut last = Vector4::w();
    let aligned = all.map(|rotation| {
        last = rotation.coords * 1f64.copysign(rotation.coords.dot(&last));
        last
    });
    let aligned: Vec<_> = aligned.collect();
    let column = |at: usize| linear(aligned.iter().map(|coords| coords[at]), step);
    [3, 0, 1, 2].into_iter().map(column).collect()
}
