//! Why a kernel cannot serve.

/// Why a kernel cannot serve.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EphemerisError {
    /// The bytes are not an SPK kernel, or are damaged.
    #[error("not a readable SPK kernel: {0}")]
    Damaged(String),
    /// The kernel does not give this body in a form that is read.
    #[error("the kernel has no Chebyshev segment (type 2 or 3, J2000 axes) for body {0}")]
    MissingBody(i32),
    /// A name is not that of a known centre.
    #[error(
        "centre `{0}` is not supported; use MOON, EARTH, SUN, or the BARYCENTER of a planet or of the SOLAR SYSTEM"
    )]
    UnknownCentre(String),
    /// The dates needed are not all in the kernel.
    #[error("the kernel covers {} to {} (TDB), but {} to {} is needed; choose another epoch or kernel", covered[0], covered[1], needed[0], needed[1])]
    OutOfRange {
        /// The kernel's first and last dates.
        covered: [String; 2],
        /// The first and last dates asked for.
        needed: [String; 2],
    },
    /// The primaries are not a pair that the model has.
    #[error(
        "the ephemeris model holds the Earth-Moon and Sun-Earth systems, not one with mu = {0}"
    )]
    UnknownSystem(f64),
}
