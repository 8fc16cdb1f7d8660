//! Shadows as cones: how far a place is outside one.

use halokeep_astro::cr3bp::{Cr3bp, Primary};
use halokeep_astro::ephemeris::{Centre, Ephemeris};
use halokeep_astro::{Body, Gravity};
use nalgebra::Vector3;

/// A region that a trajectory may enter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shadow {
    /// The Earth hides some of the Sun's disc.
    Earth,
    /// The Moon does.
    Moon,
    /// The Moon hides the Earth's centre.
    FarSide,
}

impl Shadow {
    /// The body that casts it.
    pub fn body(self) -> Centre {
        if self == Self::Earth {
            Centre::EARTH
        } else {
            Centre::MOON
        }
    }

    /// Its cone at an instant. Bodies are spheres, and light takes no time, as in the model's solar pressure.
    pub fn cone(self, model: &Ephemeris, t_s: f64) -> Cone {
        let [earth, moon] = model.earth_and_moon(t_s);
        let body = if self == Self::Earth { earth } else { moon };
        let (source_km, source_radius_km) = match self {
            Self::FarSide => (earth.position_km, 0.0),
            _ => (
                model.sun_position_km(t_s),
                Cr3bp::sun_earth().radius_km(Primary::Larger),
            ),
        };
        let line_km = body.position_km - source_km;
        // The penumbra is bounded by the common tangents that cross between the two spheres.
        let sin = (source_radius_km + body.radius_km) / line_km.norm();
        Cone {
            body,
            axis: line_km.normalize(),
            sin_cos: (sin, (1.0 - sin * sin).sqrt()),
        }
    }
}

/// A sphere, and the cone that touches it and widens behind it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    body: Body,
    axis: Vector3<f64>,
    /// Of its half angle.
    sin_cos: (f64, f64),
}

impl Cone {
    /// The distance from its surface; negative inside.
    pub fn clearance_km(&self, position_km: &Vector3<f64>) -> f64 {
        let (offset_km, (sin, cos)) = (position_km - self.body.position_km, self.sin_cos);
        let behind_km = offset_km.dot(&self.axis);
        let across_km = (offset_km - self.axis * behind_km).norm();
        let from_centre_km = match behind_km * cos + across_km * sin > 0.0 {
            true => across_km * cos - behind_km * sin,
            false => offset_km.norm(),
        };
        from_centre_km - self.body.radius_km
    }
}
