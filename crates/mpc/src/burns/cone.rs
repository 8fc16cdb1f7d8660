//! The directions in which a burn may push: those between two angles from the Sun. The set need not be convex.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::LazyLock;

use nalgebra::{Matrix6x3, Vector2, Vector3};

/// A burn that has been put on an edge must count as inside.
const ROUNDING_RAD: f64 = 1e-7;
const AZIMUTHS: usize = 24;
/// These leave the azimuth within 0.1°.
const HALVINGS: usize = 7;
/// A solver needs room inside a constraint.
const NARROWEST_RAD: f64 = 0.03;

static CIRCLE: LazyLock<[Vector2<f64>; AZIMUTHS]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let (sin, cos) = (TAU * index as f64 / AZIMUTHS as f64).sin_cos();
        Vector2::new(cos, sin)
    })
});

#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    sun: Vector3<f64>,
    across: [Vector3<f64>; 2],
    edges_rad: [f64; 2],
    /// The sine and cosine of each edge.
    edges: [(f64, f64); 2],
    /// The greatest and least cosine that count as inside.
    cosines: [f64; 2],
}

impl Cone {
    pub fn new(sun: Vector3<f64>, edges_deg: [f64; 2]) -> Self {
        let first = sun.cross(&Vector3::ith(sun.iamin(), 1.0)).normalize();
        let edges_rad = edges_deg.map(f64::to_radians);
        let [low, high] = [edges_rad[0] - ROUNDING_RAD, edges_rad[1] + ROUNDING_RAD];
        Self {
            sun,
            across: [first, sun.cross(&first)],
            edges_rad,
            edges: edges_rad.map(f64::sin_cos),
            cosines: [
                low.max(0.0).cos() + 1e-15,
                high.min(2.0 * FRAC_PI_2).cos() - 1e-15,
            ],
        }
    }

    /// No burn at all is allowed too.
    pub fn admits(&self, burn: &Vector3<f64>) -> bool {
        let (along, length) = (burn.dot(&self.sun), burn.norm());
        along <= self.cosines[0] * length && along >= self.cosines[1] * length
    }

    /// The unit vector with the highest score, on the edge that a `wanted` burn lies beyond. Under a convex cost, no
    /// other allowed direction is better.
    pub fn best_edge(
        &self,
        wanted: &Vector3<f64>,
        score: impl Fn(&Vector3<f64>) -> f64,
    ) -> Vector3<f64> {
        let (sin, cos) =
            self.edges[usize::from(wanted.dot(&self.sun) < self.cosines[1] * wanted.norm())];
        let direction = |azimuth: Vector2<f64>| {
            self.sun * cos + (self.across[0] * azimuth.x + self.across[1] * azimuth.y) * sin
        };
        let better = |best: (f64, Vector2<f64>), azimuth: Vector2<f64>| {
            let value = score(&direction(azimuth));
            if value > best.0 {
                (value, azimuth)
            } else {
                best
            }
        };
        let mut best = CIRCLE
            .iter()
            .copied()
            .fold((f64::NEG_INFINITY, CIRCLE[0]), better);
        let mut step = TAU / AZIMUTHS as f64;
        for _ in 0..HALVINGS {
            step *= 0.5;
            let (side, shrink) = (
                Vector2::new(-best.1.y, best.1.x) * step,
                (1.0 + step * step).sqrt().recip(),
            );
            best = [best.1 + side, best.1 - side]
                .map(|turned| turned * shrink)
                .into_iter()
                .fold(best, better);
        }
        direction(best.1)
    }

    /// The greatest gᵀu of an allowed burn no longer than 1.
    pub fn support(&self, g: &Vector3<f64>) -> f64 {
        let angle_rad = g.cross(&self.sun).norm().atan2(g.dot(&self.sun));
        let nearest_rad = angle_rad.clamp(self.edges_rad[0], self.edges_rad[1]);
        g.norm() * (angle_rad - nearest_rad).cos().max(0.0)
    }

    /// Rows M such that M u ≤ 0 is a pyramid around every mean of allowed burns; `None` if those point every way.
    pub fn hull(&self) -> Option<Matrix6x3<f64>> {
        let (axis, half_angle_rad) = match self.edges_rad {
            [low, _] if low >= FRAC_PI_2 => (-self.sun, 2.0 * FRAC_PI_2 - low),
            [_, high] if high <= FRAC_PI_2 => (self.sun, high),
            _ => return None,
        };
        let (sin, cos) = half_angle_rad.max(NARROWEST_RAD).sin_cos();
        let faces: [_; 6] = std::array::from_fn(|face| {
            let azimuth = CIRCLE[face * AZIMUTHS / 6];
            ((self.across[0] * azimuth.x + self.across[1] * azimuth.y) * cos - axis * sin)
                .transpose()
        });
        Some(Matrix6x3::from_rows(&faces))
    }
}
