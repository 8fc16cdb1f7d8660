use halokeep_astro::Cannonball;
use halokeep_bus::{ExecutionErrors, PressureErrors};
use nalgebra::{Matrix2x6, Matrix6, Vector2, Vector3, Vector6};

/// What the orbit filter is told at one time. Errors are standard deviations, in km and km/s.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Measurement {
    /// Position and velocity, blended with what was known.
    Fix(Vector6<f64>),
    /// Position and velocity, in place of what was known.
    Restart(Vector6<f64>),
    /// Range and Doppler, with their derivatives by the state.
    TwoWay(Matrix2x6<f64>, Vector2<f64>),
}

/// The errors that a law is designed for: their sizes, and never a draw. Vectors are in the model's frame.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StatedErrors {
    /// The mean error at the start, in km and km/s.
    pub initial: Vector6<f64>,
    /// Its covariance.
    pub insertion: Matrix6<f64>,
    /// The errors of a burn.
    pub execution: ExecutionErrors,
    /// The chance that a burn does not fire.
    pub missed_burn_probability: f64,
    /// The time of each momentum-unloading kick, and its mean.
    pub kicks_m_s: Vec<(f64, Vector3<f64>)>,
    /// A kick's variance per axis.
    pub kick_variance_m2_s2: f64,
    /// The density per axis of white acceleration noise.
    pub process_noise_m2_s3: f64,
    /// The sphere of one kilogram of the vehicle, and the errors of its solar pressure.
    pub pressure: Option<(Cannonball, PressureErrors)>,
    /// The measurements, each after its time.
    pub measurements: Vec<(f64, Measurement)>,
    /// Measurements later than this before a decision are not used for it.
    pub cutoff_s: f64,
    /// The noise density that the filter allows for.
    pub filter_noise_m2_s3: f64,
    /// The errors of solar pressure that the filter estimates.
    pub filter_pressure: PressureErrors,
}
