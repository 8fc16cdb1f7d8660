//! Position, velocity and the accelerometer's bias, carried by the onboard propagator (section 5).

use halokeep_bus::OrbitState;
use nalgebra::{Matrix3, Matrix6, SMatrix, SVector, Vector3, Vector6};

use crate::Environment;
use crate::orbit_filter::{OrbitFilter, kalman_update};

/// A step may span this many radians of the local orbital motion. RK4 then errs by 10⁻¹⁰ of the radius.
const STEP_RAD: f64 = 0.015;
const LONGEST_STEP_S: f64 = 60.0;

/// A force other than gravity, steady over a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Push {
    pub body_m_s2: Vector3<f64>,
    pub model_from_body: Matrix3<f64>,
    /// It is an accelerometer's reading, with the bias still in it.
    pub measured: bool,
    /// The density per axis of its error.
    pub noise_m2_s3: f64,
}

/// The covariance is in km, km/s and m/s².
#[derive(Clone, Copy, Debug)]
pub(super) struct Ins {
    pub t_s: f64,
    pub state: OrbitState,
    pub bias_m_s2: Vector3<f64>,
    pub covariance: SMatrix<f64, 9, 9>,
    /// The longest step that the motion here allows.
    pub step_limit_s: f64,
}

impl Ins {
    pub fn new(t_s: f64, state: OrbitState, covariance: &Matrix6<f64>) -> Self {
        let mut ins = Self {
            t_s,
            state,
            bias_m_s2: Vector3::zeros(),
            covariance: SMatrix::zeros(),
            step_limit_s: 1.0,
        };
        ins.covariance
            .fixed_view_mut::<6, 6>(0, 0)
            .copy_from(covariance);
        ins
    }

    pub fn orbit_covariance(&self) -> Matrix6<f64> {
        self.covariance.fixed_view::<6, 6>(0, 0).into()
    }

    /// Adds to the variance of position (`first` = 0), velocity (3) or bias (6).
    pub fn widen(&mut self, first: usize, variance: f64) {
        for k in first..first + 3 {
            self.covariance[(k, k)] += variance;
        }
    }

    pub fn restart_bias(&mut self, sigma_m_s2: f64) {
        self.covariance.fixed_rows_mut::<3>(6).fill(0.0);
        self.covariance.fixed_columns_mut::<3>(6).fill(0.0);
        self.bias_m_s2 = Vector3::zeros();
        self.widen(6, sigma_m_s2 * sigma_m_s2);
    }

    pub fn advance(
        &mut self,
        to_s: f64,
        push: Option<&Push>,
        noise_m2_s3: f64,
        environment: &impl Environment,
    ) {
        let noise_m2_s3 = noise_m2_s3 + push.map_or(0.0, |push| push.noise_m2_s3);
        let extra_km_s2 = push.map_or_else(Vector3::zeros, |push| {
            push.model_from_body
                * (push.body_m_s2 - self.bias_m_s2 * f64::from(u8::from(push.measured)))
                * 1e-3
        });
        let slope = |t_s: f64, y: &Vector6<f64>| {
            let state = OrbitState::from_vector(y);
            let acceleration = environment.acceleration_km_s2(t_s, &state) + extra_km_s2;
            OrbitState {
                position_km: state.velocity_km_s,
                velocity_km_s: acceleration,
            }
            .to_vector()
        };
        while self.t_s < to_s {
            let end_s = if to_s - self.t_s < 1.2 * self.step_limit_s {
                to_s
            } else {
                self.t_s + self.step_limit_s
            };
            let (start, step_s) = (self.state.to_vector(), end_s - self.t_s);
            let (mut rate, mut sum, mut middle) = (Vector6::zeros(), Vector6::zeros(), start);
            for (share, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                let point = start + rate * (share * step_s);
                rate = slope(self.t_s + share * step_s, &point);
                sum += rate * weight;
                middle = if share == 0.5 { point } else { middle };
            }
            self.state = OrbitState::from_vector(&(start + sum * (step_s / 6.0)));

            let jacobian = environment
                .acceleration_jacobian(self.t_s + 0.5 * step_s, &OrbitState::from_vector(&middle));
            let mut linear = Matrix6::zeros();
            linear.fixed_view_mut::<3, 3>(0, 3).fill_diagonal(step_s);
            linear
                .fixed_rows_mut::<3>(3)
                .copy_from(&(jacobian * step_s));
            // Φ = I + F Δt + (F Δt)²/2 + (F Δt)³/6
            let identity = Matrix6::identity();
            let transition =
                identity + linear * (identity + linear * (identity * 0.5 + linear / 6.0));
            self.carry(
                &transition,
                push.filter(|push| push.measured),
                step_s,
                noise_m2_s3,
            );
            self.t_s = end_s;
            let pace_rad_s = libm::sqrt(jacobian.fixed_columns::<3>(0).norm());
            self.step_limit_s = (STEP_RAD / pace_rad_s.max(STEP_RAD / LONGEST_STEP_S)).max(0.5);
        }
    }

    /// P ← Φ P Φᵀ + Q, where the bias acts only through a measured push.
    fn carry(
        &mut self,
        transition: &Matrix6<f64>,
        measured: Option<&Push>,
        step_s: f64,
        noise_m2_s3: f64,
    ) {
        let mut orbit = OrbitFilter::new(self.state, self.orbit_covariance());
        orbit.predict(self.state, transition, step_s, noise_m2_s3);
        let (mut own, mut cross) = (
            *orbit.covariance(),
            transition * self.covariance.fixed_view::<6, 3>(0, 6),
        );
        if let Some(push) = measured {
            let mut by_bias = SMatrix::<f64, 6, 3>::zeros();
            by_bias
                .fixed_rows_mut::<3>(0)
                .copy_from(&(push.model_from_body * (-0.5e-3 * step_s * step_s)));
            by_bias
                .fixed_rows_mut::<3>(3)
                .copy_from(&(push.model_from_body * (-1e-3 * step_s)));
            own += by_bias * cross.transpose();
            cross += by_bias * self.covariance.fixed_view::<3, 3>(6, 6);
            own += cross * by_bias.transpose();
        }
        self.covariance
            .fixed_view_mut::<6, 6>(0, 0)
            .copy_from(&((own + own.transpose()) * 0.5));
        self.covariance
            .fixed_view_mut::<6, 3>(0, 6)
            .copy_from(&cross);
        self.covariance
            .fixed_view_mut::<3, 6>(6, 0)
            .copy_from(&cross.transpose());
    }

    /// Blends in a fix, unless its χ² passes the gate.
    pub fn observe_fix(&mut self, fix: &OrbitState, noise: &Matrix6<f64>, gate: f64) -> bool {
        self.observe(0, &(fix.to_vector() - self.state.to_vector()), noise, gate)
    }

    /// In a coast, what an accelerometer reads is its bias.
    pub fn observe_bias(&mut self, mean_m_s2: &Vector3<f64>, variance_m2_s4: f64) {
        self.observe(
            6,
            &(mean_m_s2 - self.bias_m_s2),
            &Matrix3::from_diagonal_element(variance_m2_s4),
            f64::MAX,
        );
    }

    /// A direct measurement of the states from `first` on.
    fn observe<const M: usize>(
        &mut self,
        first: usize,
        innovation: &SVector<f64, M>,
        noise: &SMatrix<f64, M, M>,
        gate: f64,
    ) -> bool {
        let sensitivity =
            SMatrix::from_fn(|row, column| f64::from(u8::from(column == row + first)));
        let Some((correction, _)) =
            kalman_update(&mut self.covariance, innovation, &sensitivity, noise, gate)
        else {
            return false;
        };
        self.state =
            OrbitState::from_vector(&(self.state.to_vector() + correction.fixed_rows::<6>(0)));
        self.bias_m_s2 += correction.fixed_rows::<3>(6);
        true
    }
}
