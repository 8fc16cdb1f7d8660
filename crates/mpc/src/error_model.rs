//! The pose error h = g_ref⁻¹ g and its twist, and their exact linearisation over one step.

use std::ops::AddAssign;
use std::sync::Arc;

use halokeep_astro::rigid_body::{BodyState, BodyVector, Forcing, RigidBody};
use halokeep_astro::{Gravity, OrbitState, PropagationError, integrate};
use halokeep_geometry::se3::{self, Pose, Twist};
use halokeep_geometry::so3::{self, hat};
use nalgebra::{Matrix3, SMatrix, SVector, Vector3, Vector6};

/// The error (φ, p, δω, ṗ) in rad, m, rad/s and m/s, where h = exp((0, p)^) exp((φ, 0)^).
///
/// These coordinates on se(3) agree with log h to first order. Unlike it, they do not change the
/// position error when the vehicle merely turns. δω and R(φ)ᵀ ṗ are the twist h⁻¹ ḣ.
pub type ErrorState = SVector<f64, 12>;

/// Torque (N·m) and then force (N), in body axes.
pub type Wrench = Vector6<f64>;

/// Where the vehicle should be at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// When.
    pub t_s: f64,
    /// The reference pose and its rates.
    pub state: BodyState,
}

/// One step, linearised about an error x̄ and a wrench ū: x⁺ ≈ `next` + A (x − x̄) + B (u − ū).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Linearised {
    /// The derivative by the error.
    pub a: SMatrix<f64, 12, 12>,
    /// The derivative by the wrench.
    pub b: SMatrix<f64, 12, 6>,
    /// The nonlinear prediction.
    pub next: ErrorState,
}

/// A vehicle as its controller knows it.
#[derive(Clone, Debug)]
pub struct ErrorModel {
    /// The forces.
    pub gravity: Arc<dyn Gravity>,
    /// The inertia.
    pub body: RigidBody,
    /// The mass.
    pub mass_kg: f64,
}

/// Column 0 is a packed state. The rest are the derivatives of (δθ, δr, δω, δv) by their starting
/// values and by the wrench, where δθ turns the body about its own axes.
type Variations = SMatrix<f64, 13, 19>;

fn part(vector: &ErrorState, index: usize) -> Vector3<f64> {
    vector.fixed_rows::<3>(3 * index).into()
}

impl ErrorModel {
    /// A pose in km, and its body twist against the model's frame.
    fn pose_and_twist(&self, state: &BodyState) -> (Pose, Twist) {
        let body_from_model = state.model_from_body.inverse();
        let turning = state.rate_body_rad_s
            - body_from_model * Vector3::z() * self.gravity.frame_rate_rad_s();
        let pose = Pose::from_parts(state.orbit.position_km.into(), state.model_from_body);
        (
            pose,
            se3::twist(&turning, &(body_from_model * state.orbit.velocity_km_s)),
        )
    }

    /// The error of a state (Ra and Le, eq. 21). Near 180°, φ is taken on the side of `near_rad`.
    pub fn error(
        &self,
        waypoint: &Waypoint,
        state: &BodyState,
        near_rad: &Vector3<f64>,
    ) -> ErrorState {
        let ((wanted, wanted_twist), (pose, twist)) = (
            self.pose_and_twist(&waypoint.state),
            self.pose_and_twist(state),
        );
        let h = wanted.inv_mul(&pose);
        // h⁻¹ ḣ = V − Ad(h⁻¹) V_ref
        let (rate, velocity) = se3::halves(&(twist - se3::adjoint(&h.inverse()) * wanted_twist));
        let parts = [
            so3::log_near(&h.rotation, near_rad),
            h.translation.vector * 1e3,
            rate,
            h.rotation * velocity * 1e3,
        ];
        ErrorState::from_iterator(parts.iter().flatten().copied())
    }

    /// The state that has a given error.
    pub fn state(&self, waypoint: &Waypoint, error: &ErrorState) -> BodyState {
        let wanted = &waypoint.state;
        let (turning, _) = se3::halves(&self.pose_and_twist(wanted).1);
        let (rotation, offset_km) = (so3::exp(&part(error, 0)), part(error, 1) * 1e-3);
        let drift_km_s = part(error, 3) * 1e-3 + turning.cross(&offset_km);
        BodyState {
            orbit: OrbitState {
                position_km: wanted.orbit.position_km + wanted.model_from_body * offset_km,
                velocity_km_s: wanted.orbit.velocity_km_s + wanted.model_from_body * drift_km_s,
            },
            model_from_body: wanted.model_from_body * rotation,
            rate_body_rad_s: part(error, 2) + rotation.inverse() * wanted.rate_body_rad_s,
        }
    }

    /// Flies an error from one waypoint to the next under a constant wrench, with its derivatives.
    pub fn linearise(
        &self,
        from: &Waypoint,
        to: &Waypoint,
        error: &ErrorState,
        wrench: &Wrench,
    ) -> Result<Linearised, PropagationError> {
        let (gravity, start, step_s) = (
            self.gravity.as_ref(),
            self.state(from, error),
            to.t_s - from.t_s,
        );
        let mut forcing = Forcing::default();
        let (torque_nm, force_n) = se3::halves(wrench);
        (forcing.torque_body_nm, forcing.acceleration_body_m_s2) =
            (torque_nm, force_n / self.mass_kg);
        let end = self
            .body
            .propagate(gravity, from.t_s, &start, to.t_s, &forcing)?;
        let next = self.error(
            to,
            &end,
            &(part(error, 0) + part(error, 2) * (0.5 * step_s)),
        );

        let mut variations = Variations::zeros();
        variations.set_column(0, &start.to_vector());
        variations
            .fixed_view_mut::<12, 12>(0, 1)
            .copy_from(&self.chart_inverse(from, error));
        // Sub-steps of a tenth of a radian of the fastest motion give derivatives good to about 1e-6.
        let pace = self
            .pace_rad_s(from.t_s, &start)
            .max(self.pace_rad_s(to.t_s, &end));
        let count = (pace * step_s / 0.1).ceil().clamp(1.0, 400.0);
        for index in 0..count as u32 {
            let t_s = from.t_s + step_s * f64::from(index) / count;
            variations = integrate::rk4(
                |t_s, y| self.variation_rates(t_s, y, &forcing),
                t_s,
                &variations,
                step_s / count,
            );
        }
        let derivatives = self.chart(to, &next) * variations.fixed_view::<12, 18>(0, 1);
        Ok(Linearised {
            a: derivatives.fixed_columns::<12>(0).into(),
            b: derivatives.fixed_columns::<6>(12).into(),
            next,
        })
    }

    fn pace_rad_s(&self, t_s: f64, state: &BodyState) -> f64 {
        let gradient = self
            .gravity
            .acceleration_jacobian(t_s, &state.orbit)
            .fixed_columns::<3>(0)
            .norm();
        state.rate_body_rad_s.norm() + 2.0 * gradient.sqrt()
    }

    /// The derivative of the error by (δθ, δr, δω, δv).
    fn chart(&self, waypoint: &Waypoint, error: &ErrorState) -> SMatrix<f64, 12, 12> {
        let (wanted_from_model, turning, wanted_rate) = self.chart_blocks(waypoint, error);
        let attitude = so3::left_jacobian_inverse(&-part(error, 0));
        block_matrix(
            &attitude,
            &wanted_from_model,
            &-wanted_rate,
            &(-turning * wanted_from_model),
        )
    }

    fn chart_inverse(&self, waypoint: &Waypoint, error: &ErrorState) -> SMatrix<f64, 12, 12> {
        let (wanted_from_model, turning, wanted_rate) = self.chart_blocks(waypoint, error);
        let (attitude, model_from_wanted) = (
            so3::left_jacobian(&-part(error, 0)),
            wanted_from_model.transpose(),
        );
        block_matrix(
            &attitude,
            &model_from_wanted,
            &(wanted_rate * attitude),
            &(model_from_wanted * turning),
        )
    }

    fn chart_blocks(
        &self,
        waypoint: &Waypoint,
        error: &ErrorState,
    ) -> (Matrix3<f64>, Matrix3<f64>, Matrix3<f64>) {
        let wanted = &waypoint.state;
        let (turning, _) = se3::halves(&self.pose_and_twist(wanted).1);
        let rate_body = so3::exp(&-part(error, 0)) * wanted.rate_body_rad_s;
        (
            wanted
                .model_from_body
                .inverse()
                .to_rotation_matrix()
                .into_inner(),
            hat(&turning),
            hat(&rate_body),
        )
    }

    fn variation_rates(&self, t_s: f64, y: &Variations, forcing: &Forcing) -> Variations {
        let (gravity, inertia, inverse) = (
            self.gravity.as_ref(),
            self.body.inertia_kg_m2(),
            self.body.inverse_inertia(),
        );
        let state = BodyState::from_vector(&BodyVector::from(y.column(0)));
        let (model_from_body, rate) = (
            state.model_from_body.to_rotation_matrix().into_inner(),
            state.rate_body_rad_s,
        );
        let (mut torque_by_angle, mut torque_by_position) = (Matrix3::zeros(), Matrix3::zeros());
        for body in self.body.attractors(gravity, t_s).iter().flatten() {
            let r = model_from_body.tr_mul(&(state.orbit.position_km - body.position_km));
            let (square, moment) = (r.norm_squared(), inertia * r);
            // ∂/∂r of τ = 3 GM/r⁵ r × J r
            let slope = (hat(&r) * inertia
                - hat(&moment)
                - r.cross(&moment) * r.transpose() * (5.0 / square))
                * (3.0 * body.gm_km3_s2 / (square * square * square.sqrt()));
            torque_by_angle += slope * hat(&r);
            torque_by_position += slope * model_from_body.transpose() * 1e-3;
        }
        let torque_by_rate = hat(&(inertia * rate)) - hat(&rate) * inertia;
        let pull = gravity.acceleration_jacobian(t_s, &state.orbit);
        let [angle, position, spin, velocity] =
            [0, 3, 6, 9].map(|row| y.fixed_view::<3, 18>(row, 1).into_owned());

        let mut spin_rate = inverse * torque_by_angle * angle
            + inverse * torque_by_position * position
            + inverse * torque_by_rate * spin;
        // Turning the body turns its thrust: the coupling of attitude into translation.
        let mut velocity_rate = pull.fixed_columns::<3>(0) * position
            + pull.fixed_columns::<3>(3) * velocity
            - model_from_body * hat(&forcing.acceleration_body_m_s2) * angle;
        spin_rate.fixed_columns_mut::<3>(12).add_assign(inverse);
        velocity_rate
            .fixed_columns_mut::<3>(15)
            .add_assign(model_from_body / self.mass_kg);

        let mut rates = Variations::zeros();
        rates.set_column(0, &self.body.derivative(gravity, t_s, 0.0, &state, forcing));
        for (index, block) in [
            spin - hat(&rate) * angle,
            velocity,
            spin_rate,
            velocity_rate,
        ]
        .iter()
        .enumerate()
        {
            rates.fixed_view_mut::<3, 18>(3 * index, 1).copy_from(block);
        }
        rates
    }
}

/// The shape that a change between the two sets of coordinates has.
fn block_matrix(
    attitude: &Matrix3<f64>,
    axes: &Matrix3<f64>,
    rate: &Matrix3<f64>,
    drift: &Matrix3<f64>,
) -> SMatrix<f64, 12, 12> {
    let mut matrix = SMatrix::<f64, 12, 12>::identity();
    for (row, column, block) in [
        (0, 0, attitude),
        (3, 3, axes),
        (9, 9, axes),
        (6, 0, rate),
        (9, 3, drift),
    ] {
        matrix.fixed_view_mut::<3, 3>(row, column).copy_from(block);
    }
    matrix
}
