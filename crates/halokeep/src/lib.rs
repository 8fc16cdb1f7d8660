//! Keep a spacecraft on a halo orbit: orbit families, convex MPC and closed-loop studies.
