//! The circular restricted three-body problem, in the barycentric synodic frame.
//!
//! ```
//! use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, SynodicState};
//!
//! let system = Cr3bp::earth_moon();
//! let start = SynodicState::from([1.0220282, 0.0, -0.1821014, 0.0, -0.1032710, 0.0]);
//! let end = system.propagate(&start, CanonicalTime(1.511199))?;
//! assert!((end.0 - start.0).norm() < 1e-5);
//! # Ok::<(), halokeep_astro::cr3bp::FlowError>(())
//! ```

mod dynamics;
mod flow;
mod lanes;
mod model;
mod step;
mod system;
mod taylor;

pub use dynamics::LibrationPoint;
pub use flow::{Flow, FlowError};
pub use step::Step;
pub use system::{CanonicalTime, Cr3bp, Primary, SynodicState, SystemError};
