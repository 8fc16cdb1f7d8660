//! The equations of motion, their integral and their equilibria.

use nalgebra::{Matrix3, Matrix6, Vector3, Vector6};

use super::{Cr3bp, Primary, SynodicState};

/// An equilibrium of the synodic frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibrationPoint {
    /// Between the primaries.
    L1,
    /// Beyond the smaller primary.
    L2,
    /// Beyond the larger primary.
    L3,
    /// 60° ahead of the smaller primary.
    L4,
    /// 60° behind the smaller primary.
    L5,
}

impl Cr3bp {
    /// The time derivative of a state.
    pub fn derivative(&self, state: &SynodicState) -> Vector6<f64> {
        let (r, v) = (state.position(), state.velocity());
        // r̈ = ∇U − 2 ẑ × ṙ
        let a = self.potential_gradient(&r);
        Vector6::new(v.x, v.y, v.z, a.x + 2.0 * v.y, a.y - 2.0 * v.x, a.z)
    }

    /// The Jacobian of [`Self::derivative`] with respect to the state.
    pub fn derivative_jacobian(&self, state: &SynodicState) -> Matrix6<f64> {
        let mut hessian = Matrix3::from_diagonal(&Vector3::new(1.0, 1.0, 0.0));
        for body in Primary::BOTH {
            let d = state.position() - self.position_of(body);
            let square = d.norm_squared();
            hessian += (3.0 / square * d * d.transpose() - Matrix3::identity())
                * (self.mass_of(body) / (square * square.sqrt()));
        }
        let mut jacobian = Matrix6::zeros();
        jacobian.fixed_view_mut::<3, 3>(0, 3).fill_with_identity();
        jacobian.fixed_view_mut::<3, 3>(3, 0).copy_from(&hessian);
        jacobian[(3, 4)] = 2.0;
        jacobian[(4, 3)] = -2.0;
        jacobian
    }

    /// The Jacobi constant, with no μ(1 − μ) term.
    pub fn jacobi_constant(&self, state: &SynodicState) -> f64 {
        let r = state.position();
        // C = x² + y² + 2(1 − μ)/r₁ + 2μ/r₂ − ‖v‖²
        let [larger, smaller] =
            Primary::BOTH.map(|body| self.mass_of(body) / self.distance(state, body));
        r.xy().norm_squared() + 2.0 * (larger + smaller) - state.velocity().norm_squared()
    }

    /// The nondimensional distance from a body's centre.
    pub fn distance(&self, state: &SynodicState, body: Primary) -> f64 {
        (state.position() - self.position_of(body)).norm()
    }

    /// The nondimensional position of a libration point.
    pub fn libration_point(&self, point: LibrationPoint) -> Vector3<f64> {
        let mu = self.mu();
        let (mut low, mut high) = match point {
            LibrationPoint::L1 => (-mu, 1.0 - mu),
            LibrationPoint::L2 => (1.0 - mu, 2.0),
            LibrationPoint::L3 => (-2.0, -mu),
            LibrationPoint::L4 => return Vector3::new(0.5 - mu, 0.75_f64.sqrt(), 0.0),
            LibrationPoint::L5 => return Vector3::new(0.5 - mu, -(0.75_f64.sqrt()), 0.0),
        };
        // ∂U/∂x rises through zero once in each interval, so bisection cannot fail.
        for _ in 0..64 {
            let middle = 0.5 * (low + high);
            if self.potential_gradient(&Vector3::new(middle, 0.0, 0.0)).x < 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        Vector3::new(high, 0.0, 0.0)
    }

    fn potential_gradient(&self, position: &Vector3<f64>) -> Vector3<f64> {
        let mut gradient = Vector3::new(position.x, position.y, 0.0);
        for body in Primary::BOTH {
            let d = position - self.position_of(body);
            let square = d.norm_squared();
            gradient -= d * (self.mass_of(body) / (square * square.sqrt()));
        }
        gradient
    }
}
