//! Periodic three-body orbits: correction, continuation, stability and references.
