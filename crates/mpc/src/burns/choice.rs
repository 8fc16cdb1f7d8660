//! The best burn that an opportunity allows, where all that follows it costs gᵀu + ½ uᵀ H u.
//!
//! A cone with a hole and a smallest burn are not convex, but along one direction the best size is known in closed
//! form. So the search is over directions alone, and is global.

use nalgebra::{Matrix3, Vector3};

use super::limits::Allowed;

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub allowed: Allowed,
    /// H.
    pub curvature: Matrix3<f64>,
    axes: Matrix3<f64>,
    along_axes: Vector3<f64>,
    /// The variance that any burn adds along itself, however small it is.
    fixed_variance: f64,
}

impl Choice {
    pub fn new(allowed: Allowed, curvature: Matrix3<f64>, fixed_variance: f64) -> Option<Self> {
        let eigen = curvature.try_symmetric_eigen(f64::EPSILON, 200)?;
        // A direction that costs nothing would draw a burn without end.
        let floor = (1e-12 * eigen.eigenvalues.amax()).max(1e-30);
        Some(Self {
            allowed,
            curvature,
            axes: eigen.eigenvectors,
            along_axes: eigen.eigenvalues.map(|value| value.max(floor)),
            fixed_variance,
        })
    }

    /// The least ‖u‖ + gᵀu + ½ uᵀ H u without any limit. It is zero while ‖g‖ ≤ 1.
    pub fn free(&self, g: &Vector3<f64>) -> Vector3<f64> {
        if g.norm_squared() <= 1.0 {
            return Vector3::zeros();
        }
        // u = −t (I + t H)⁻¹ g, where its length t makes ‖(I + t H)⁻¹ g‖ = 1. The reciprocal of that norm is
        // concave in t, so Newton's method rises to the root (Moré and Sorensen, 1983).
        let (g, mut length) = (self.axes.tr_mul(g), 0.0);
        for _ in 0..30 {
            let shrink = self.along_axes.map(|h| (1.0 + h * length).recip());
            let direction = g.component_mul(&shrink);
            let (square, norm) = (direction.component_mul(&direction), direction.norm());
            if norm < 1.0 + 1e-4 {
                return self.axes * direction * -length;
            }
            length +=
                (norm - 1.0) * norm * norm / square.dot(&self.along_axes.component_mul(&shrink));
        }
        Vector3::zeros()
    }

    /// (H + I/t)⁻¹, for a length t.
    pub fn response(&self, length: f64) -> Matrix3<f64> {
        let diagonal = self.along_axes.map(|h| length / (1.0 + h * length));
        self.axes * Matrix3::from_diagonal(&diagonal) * self.axes.transpose()
    }

    /// The best allowed burn, given the one that [`free`](Self::free) found.
    pub fn best(&self, g: &Vector3<f64>, free: &Vector3<f64>) -> Vector3<f64> {
        let Some(mut direction) = free.try_normalize(0.0) else {
            return Vector3::zeros();
        };
        let length = free
            .norm()
            .max(self.allowed.least)
            .min(self.longest(&direction));
        if length != free.norm() {
            direction = self.of_length(g, length);
        }
        if let Some(cone) = self.allowed.cone.filter(|cone| !cone.admits(&direction)) {
            direction = cone.best_edge(&direction, |direction| self.along(g, direction).1);
        }
        let (length, gain) = self.along(g, &direction);
        let worth = gain > 0.5 * self.fixed_variance * direction.dot(&(self.curvature * direction));
        direction * (length * f64::from(worth))
    }

    pub fn longest(&self, direction: &Vector3<f64>) -> f64 {
        let limit = &self.allowed.limit;
        if limit.per_axis {
            limit.most / direction.amax()
        } else {
            limit.most
        }
    }

    /// The best length along a unit vector, and what it saves. Where no length saves anything, the second figure still
    /// rises toward the directions that would.
    fn along(&self, g: &Vector3<f64>, direction: &Vector3<f64>) -> (f64, f64) {
        let (slope, curvature) = (
            -1.0 - g.dot(direction),
            direction.dot(&(self.curvature * direction)),
        );
        let length = (slope / curvature)
            .max(self.allowed.least * (1.0 + 1e-12))
            .min(self.longest(direction));
        match length > 0.0 {
            true => (length, length * (slope - 0.5 * curvature * length)),
            false => (0.0, slope),
        }
    }

    /// The direction of the best burn of one length: that of −(H + ν I)⁻¹ g, for the ν that gives this length.
    fn of_length(&self, g: &Vector3<f64>, length: f64) -> Vector3<f64> {
        // A smallest burn spends what is left over along the cheapest axis, even if nothing draws it there.
        let floor = 1e-6 * g.norm();
        let g = self
            .axes
            .tr_mul(g)
            .map(|slope| slope.abs().max(floor).copysign(slope));
        let burn = |shift: f64| g.component_div(&self.along_axes.add_scalar(shift));
        let mut shift = (g.abs() / length - self.along_axes).max();
        for _ in 0..4 {
            let found = burn(shift);
            let slope = found.dot(&found.component_div(&self.along_axes.add_scalar(shift)));
            shift += (found.norm() / length - 1.0) * found.norm_squared() / slope;
        }
        -(self.axes * burn(shift)).normalize()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::cone::Cone;
    use super::*;
    use crate::planner::Limit;

    #[test]
    fn no_allowed_burn_of_many_drawn_at_random_is_cheaper() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut vector = || Vector3::from_fn(|_, _| random.random_range(-1.0..1.0));
        let cones = [
            None,
            Some([92.0, 142.0]),
            Some([130.0, 180.0]),
            Some([60.0, 100.0]),
        ];
        let mut flown = 0;
        for case in 0..96 {
            let root = Matrix3::from_columns(&[vector() * 2.0, vector(), vector() * 0.5]);
            let (curvature, g) = (root * root.transpose(), vector() * 4.0);
            let cone = cones[case % 4].map(|edges_deg| Cone::new(vector().normalize(), edges_deg));
            let [least, most] = [[0.0, 4.0], [0.0, 0.5], [1.5, 4.0]][case % 3];
            let allowed = Allowed {
                cone,
                least,
                limit: Limit {
                    most,
                    per_axis: false,
                },
                likeness: Matrix3::identity(),
            };
            let admits = |u: &Vector3<f64>| {
                (least..=most * (1.0 + 1e-12)).contains(&u.norm())
                    && cone.is_none_or(|cone| cone.admits(u))
            };
            let cost = |u: &Vector3<f64>| u.norm() + g.dot(u) + 0.5 * u.dot(&(curvature * u));
            let choice = Choice::new(allowed, curvature, 0.0).unwrap();
            let best = choice.best(&g, &choice.free(&g));
            let drawn = (0..20_000).map(|_| vector() * most).filter(admits);
            let cheapest = drawn.map(|u| cost(&u)).fold(0.0, f64::min);
            assert!(best == Vector3::zeros() || admits(&best), "case {case}");
            assert!(
                cost(&best) <= 0.98 * cheapest + 0.01,
                "case {case}: {} against {cheapest}",
                cost(&best)
            );
            flown += usize::from(best != Vector3::zeros());
        }
        assert!(flown > 48);
    }
}
