//! Many runs of one scenario: Monte Carlo campaigns, comparisons and tuning.

mod settings;

pub use settings::{Case, CompareSettings, Dispersion, Parameter, TuneSettings};
