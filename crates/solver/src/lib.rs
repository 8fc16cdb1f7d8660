//! Stage-structured convex problems and their solvers.
