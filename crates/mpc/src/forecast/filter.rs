//! The orbit filter, linearised on the reference. Its gains are then the same in every run.

use halokeep_astro::PropagationError;
use halokeep_bus::PressureErrors;
use nalgebra::{Matrix6, RowVector6, SMatrix, SVector, Vector4, Vector6};

use super::StatedErrors;
use crate::Course;

/// Position and velocity in km and km/s, the steady error of solar pressure, and its three wandering ones.
pub(super) type State = SVector<f64, 10>;
pub(super) type Square = SMatrix<f64, 10, 10>;

/// Noise is summed in steps of at most this many radians of the local motion, and this fraction of a correlation time.
const FINE_STEP: [f64; 2] = [0.5, 0.5];
/// No coast is cut finer than this for a short correlation time.
const MOST_STEPS: f64 = 16.0;

/// A coast along the reference.
pub(super) struct Coast {
    pub transition: Square,
    /// The covariance that it adds to the truth.
    pub noise: Square,
    /// That which the filter allows for.
    allowed: Square,
}

impl Coast {
    pub fn new(
        course: &Course,
        errors: &StatedErrors,
        [from_s, to_s]: [f64; 2],
    ) -> Result<Self, PropagationError> {
        let mut coast = Self {
            transition: Square::identity(),
            noise: Square::zeros(),
            allowed: Square::zeros(),
        };
        let (gravity, pressure) = (course.gravity.as_ref(), errors.pressure);
        let true_pressure = pressure.map(|(_, errors)| errors).unwrap_or_default();
        let is_noisy =
            pressure.is_some() || errors.process_noise_m2_s3 + errors.filter_noise_m2_s3 > 0.0;
        let wander_s = match true_pressure.wander().norm() > 0.0 {
            true => (FINE_STEP[1] * true_pressure.correlation_s).max((to_s - from_s) / MOST_STEPS),
            false => f64::INFINITY,
        };
        let mut t_s = from_s;
        while t_s < to_s {
            let start = course.reference.state_at(t_s);
            let gradient = gravity.acceleration_jacobian(t_s, &start);
            let radian_s = gradient.fixed_columns::<3>(0).norm().sqrt().recip();
            let end_s = match is_noisy {
                true => to_s.min(t_s + wander_s.min(FINE_STEP[0] * radian_s)),
                false => to_s,
            };
            let (step_s, (_, orbit)) = (end_s - t_s, gravity.coast_with_stm(t_s, &start, end_s)?);
            let push_km_s2 = pressure.map(|(sphere, _)| {
                let middle_s = t_s + 0.5 * step_s;
                let middle_km = course.reference.state_at(middle_s).position_km;
                sphere.error_axes_model_n(gravity, middle_s, &middle_km) * 1e-3
            });
            // The trapezoid rule for the response to a steady push.
            let response = (orbit + Matrix6::identity()).fixed_columns::<3>(3)
                * push_km_s2.unwrap_or_default()
                * (0.5 * step_s);
            let step = Step::new(&orbit, &response, step_s, true_pressure.correlation_s);
            coast.transition = step.transition * coast.transition;
            coast.noise = step.spread(&coast.noise, errors.process_noise_m2_s3, &true_pressure);
            coast.allowed = step.spread(
                &coast.allowed,
                errors.filter_noise_m2_s3,
                &errors.filter_pressure,
            );
            t_s = end_s;
        }
        Ok(coast)
    }
}

/// A step in which the forces hardly change.
struct Step {
    transition: Square,
    /// What a unit of white acceleration noise adds, in m²/s³.
    white: Matrix6<f64>,
    /// What a wandering error of unit variance adds, axis by axis.
    wander: [Square; 3],
}

impl Step {
    fn new(
        orbit: &Matrix6<f64>,
        response: &SMatrix<f64, 6, 3>,
        step_s: f64,
        correlation_s: f64,
    ) -> Self {
        // The mean over the step of a Gauss-Markov error: its slope on the start, its remaining variance, and its
        // covariance with the end. These hold for a step of any length.
        let span = (step_s / correlation_s.max(f64::MIN_POSITIVE)).clamp(1e-3, 1e9);
        let (kept, mean) = ((-span).exp(), -(-span).exp_m1() / span);
        let (variance, with_end) = (2.0 * (1.0 - mean) / span - mean * mean, mean * (1.0 - kept));
        let mut transition = Square::identity();
        transition.fixed_view_mut::<6, 6>(0, 0).copy_from(orbit);
        let mut effects = transition.fixed_view_mut::<6, 4>(0, 6);
        effects.set_column(0, &response.column(0));
        effects
            .fixed_columns_mut::<3>(1)
            .copy_from(&(response * mean));
        transition.fixed_view_mut::<3, 3>(7, 7).fill_diagonal(kept);
        let wander = [0, 1, 2].map(|axis| {
            let moved: State = response.column(axis).fixed_resize(0.0);
            let own = State::ith(7 + axis, 1.0);
            let cross = moved * own.transpose() * with_end;
            moved * moved.transpose() * variance
                + cross
                + cross.transpose()
                + own * own.transpose() * (1.0 - kept * kept)
        });
        // The response to an impulse is taken to change linearly from one end of the step to the other.
        let [first, last] =
            [orbit, &Matrix6::identity()].map(|it| it.fixed_columns::<3>(3).into_owned());
        let (middle, tilt) = ((first + last) * 0.5, first - last);
        let white =
            (middle * middle.transpose() + tilt * tilt.transpose() / 12.0) * (1e-6 * step_s);
        Self {
            transition,
            white,
            wander,
        }
    }

    fn spread(&self, before: &Square, noise_m2_s3: f64, pressure: &PressureErrors) -> Square {
        let white: Square = (self.white * noise_m2_s3).fixed_resize(0.0);
        let carried = self.transition * before * self.transition.transpose() + white;
        (self.wander.iter().zip(&pressure.wander()))
            .fold(carried, |sum, (unit, sigma)| sum + unit * (sigma * sigma))
    }
}

/// The standard deviations of solar pressure's four errors.
pub(super) fn pressure_sigmas(errors: &PressureErrors) -> Vector4<f64> {
    errors.wander().insert_row(0, errors.steady)
}

/// The covariance that the filter holds.
pub(super) struct Filter(Square);

impl Filter {
    /// With a fix of these standard deviations, and nothing yet known of solar pressure.
    pub fn new(errors: &StatedErrors, sigmas: &Vector6<f64>) -> Self {
        let pressure = pressure_sigmas(&errors.filter_pressure);
        let all = State::from_iterator(sigmas.iter().chain(&pressure).map(|sigma| sigma * sigma));
        Self(Square::from_diagonal(&all))
    }

    pub fn covariance(&self) -> Matrix6<f64> {
        self.0.fixed_view::<6, 6>(0, 0).into()
    }

    pub fn predict(&mut self, coast: &Coast) {
        self.0 = coast.transition * self.0 * coast.transition.transpose() + coast.allowed;
    }

    pub fn widen(&mut self, variance_m2_s2: f64) {
        for axis in 3..6 {
            self.0[(axis, axis)] += 1e-6 * variance_m2_s2;
        }
    }

    /// Takes in one number, and returns its gain.
    pub fn update(&mut self, partials: &RowVector6<f64>, sigma: f64) -> State {
        let row: SMatrix<f64, 1, 10> = partials.fixed_resize(0.0);
        let observed = self.0 * row.transpose();
        let gain = observed / (row.tr_dot(&observed) + sigma * sigma).max(f64::MIN_POSITIVE);
        // Joseph's form stays positive under rounding.
        let retained = Square::identity() - gain * row;
        self.0 =
            retained * self.0 * retained.transpose() + gain * gain.transpose() * (sigma * sigma);
        gain
    }
}
