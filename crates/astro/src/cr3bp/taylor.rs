//! Taylor coefficients of the three-body flow and of its variational equations.
//!
//! Products and powers of series follow the usual recurrences of automatic differentiation.
//! Independent series lie side by side, four to a vector register.
//!
//! Positions here count from the smaller primary, which keeps their digits in a close pass.

use super::lanes::{Instructions, Lanes, vectorised};

/// The degree of the position polynomial; the velocity's is one less.
pub(super) const ORDER: usize = 18;
/// The acceleration is the position's second derivative, so it needs two terms fewer.
const TERMS: usize = ORDER - 1;

/// x, y, z and a spare lane.
pub(super) type Triple = [f64; 4];
/// A row of the state transition matrix: its derivatives by position, and by velocity.
pub(super) type Row = [Triple; 2];

/// The expansion of a trajectory about one instant.
#[derive(Clone, Debug, Default)]
#[repr(align(32))]
pub(super) struct Series {
    pub position: [Triple; ORDER + 1],
    /// (m₁/r₁³, m₂/r₂³, 3m₁/r₁⁵, 3m₂/r₂⁵)
    powers: [[f64; 4]; TERMS],
}

/// The expansion of the three position rows of the state transition matrix.
#[derive(Clone, Debug, Default)]
#[repr(align(32))]
pub(super) struct Variations(pub [[Row; 3]; ORDER + 1]);

/// Fills `series` from its first two position terms, which are the state.
pub(super) fn expand_state(mu: f64, series: &mut Series) {
    vectorised!(state_terms(mu, series));
}

/// Fills `phi` from its first two terms, which are the state transition matrix.
pub(super) fn expand_variations(series: &Series, phi: &mut Variations) {
    vectorised!(variation_terms(series, phi));
}

/// The position and the velocity at `t`.
pub(super) fn evaluate_state(series: &Series, t: f64) -> [Triple; 2] {
    vectorised!(state_at(series, t))
}

/// The position rows and the velocity rows of the state transition matrix at `t`.
pub(super) fn evaluate_variations(phi: &Variations, t: f64) -> [[Row; 3]; 2] {
    vectorised!(variations_at(phi, t))
}

#[inline(always)]
fn state_terms(simd: impl Instructions, mu: f64, series: &mut Series) {
    let Series {
        position: r,
        powers,
    } = series;
    let [x, y, z, _] = r[0];
    let (s1, s2) = ((x + 1.0) * (x + 1.0) + y * y + z * z, x * x + y * y + z * z);
    let inverse = [1.0 / s1, 1.0 / s2, 1.0 / s1, 1.0 / s2];
    let (p1, p2) = (
        (1.0 - mu) * inverse[0] / s1.sqrt(),
        mu * inverse[1] / s2.sqrt(),
    );
    powers[0] = [p1, p2, 3.0 * p1 * inverse[0], 3.0 * p2 * inverse[1]];
    // α + 1, where α is each lane's power of r².
    let raised = simd.load([-0.5, -0.5, -1.5, -1.5]);

    // The series s = r²/r₀² for each lane of `powers`, and j sⱼ (α + 1).
    let zero = simd.splat(0.0);
    let (mut squares, mut weighted) = ([zero; TERMS], [zero; TERMS]);
    let mut pull = [0.0; TERMS];
    for k in 0..TERMS {
        let order = k as f64;
        if k > 0 {
            let mut half = zero;
            if k % 2 == 0 {
                half = simd.splat(0.5) * simd.load(r[k / 2]) * simd.load(r[k / 2]);
            }
            // The newest term comes last in each sum, so that the rest need not wait for it.
            for j in (0..k.div_ceil(2)).rev() {
                half += simd.load(r[j]) * simd.load(r[k - j]);
            }
            // r₁² = r₂² + 2x + 1
            let half = half.values();
            let s2 = 2.0 * (half[0] + half[1] + half[2]);
            let s1 = s2 + 2.0 * r[k][0];
            squares[k] = simd.load([s1, s2, s1, s2]) * simd.load(inverse);
            weighted[k] = squares[k] * raised * simd.splat(order);

            // p = s^α gives pₖ = Σⱼ ((α + 1) j/k − 1) sⱼ pₖ₋ⱼ, for j from 1 to k.
            let reciprocal = simd.splat(1.0 / order);
            let mut sum = zero;
            for j in (1..k + 1).rev() {
                sum += (weighted[j] * reciprocal - squares[j]) * simd.load(powers[k - j]);
            }
            powers[k] = sum.values();
        }
        pull[k] = powers[k][0] + powers[k][1];
        let mut gravity = zero;
        for j in 0..k + 1 {
            gravity += simd.splat(pull[j]) * simd.load(r[k - j]);
        }
        // r̈ = (x + 1 − μ + 2ẏ − p₁, y − 2ẋ, 0) − (p₁ + p₂) r
        let coriolis = 2.0 * (order + 1.0);
        let offset = if k == 0 { 1.0 - mu } else { 0.0 };
        let frame = simd.load([
            r[k][0] + coriolis * r[k + 1][1] + (offset - powers[k][0]),
            r[k][1] - coriolis * r[k + 1][0],
            0.0,
            0.0,
        ]);
        r[k + 2] = ((frame - gravity) * simd.splat(1.0 / ((order + 1.0) * (order + 2.0)))).values();
    }
}

#[inline(always)]
fn variation_terms(simd: impl Instructions, series: &Series, Variations(phi): &mut Variations) {
    let Series {
        position: r,
        powers,
    } = series;
    let zero = simd.splat(0.0);
    // With q = q₁ + q₂ and w = q r + q₁ x̂, the gravity gradient is
    // w rᵀ + q₁ (r + x̂) x̂ᵀ − (p₁ + p₂) I.
    let mut w = [zero; TERMS];
    let mut hessian = [[[0.0; 4]; 3]; TERMS];
    for k in 0..TERMS {
        let (mut total, mut larger) = (zero, zero);
        for j in 0..k + 1 {
            total += simd.splat(powers[j][2] + powers[j][3]) * simd.load(r[k - j]);
            larger += simd.splat(powers[j][2]) * simd.load(r[k - j]);
        }
        let along_x = simd.load([powers[k][2], 0.0, 0.0, 0.0]);
        w[k] = total + along_x;
        let (mut by_x, mut by_y, mut by_z) = (larger + along_x, zero, zero);
        for j in 0..k + 1 {
            let [x, y, z, _] = r[k - j];
            by_x += w[j] * simd.splat(x);
            by_y += w[j] * simd.splat(y);
            by_z += w[j] * simd.splat(z);
        }
        let pull = powers[k][0] + powers[k][1];
        let in_plane = if k == 0 { 1.0 } else { 0.0 } - pull;
        hessian[k] = [
            (by_x + simd.load([in_plane, 0.0, 0.0, 0.0])).values(),
            (by_y + simd.load([0.0, in_plane, 0.0, 0.0])).values(),
            (by_z - simd.load([0.0, 0.0, pull, 0.0])).values(),
        ];
    }

    // Each half of the matrix, by position and by velocity, evolves by itself.
    for k in 0..TERMS {
        let order = k as f64;
        let coriolis = simd.splat(2.0 * (order + 1.0));
        let scale = simd.splat(1.0 / ((order + 1.0) * (order + 2.0)));
        for half in 0..2 {
            let (mut x, mut y, mut z) = (zero, zero, zero);
            for (h, rows) in hessian[..k + 1].iter().rev().zip(&*phi) {
                let offset = [rows[0][half], rows[1][half], rows[2][half]];
                x += product(simd, [h[0][0], h[1][0], h[2][0]], offset);
                y += product(simd, [h[0][1], h[1][1], h[2][1]], offset);
                z += product(simd, [h[0][2], h[1][2], h[2][2]], offset);
            }
            let (vx, vy) = (phi[k + 1][0][half], phi[k + 1][1][half]);
            phi[k + 2][0][half] = ((x + coriolis * simd.load(vy)) * scale).values();
            phi[k + 2][1][half] = ((y - coriolis * simd.load(vx)) * scale).values();
            phi[k + 2][2][half] = (z * scale).values();
        }
    }
}

/// A row vector times a matrix of three rows.
#[inline(always)]
fn product<I: Instructions>(simd: I, row: [f64; 3], matrix: [Triple; 3]) -> Lanes<I> {
    simd.splat(row[0]) * simd.load(matrix[0])
        + simd.splat(row[1]) * simd.load(matrix[1])
        + simd.splat(row[2]) * simd.load(matrix[2])
}

#[inline(always)]
fn state_at(simd: impl Instructions, series: &Series, t: f64) -> [Triple; 2] {
    horner(simd, |k| series.position[k], t)
}

#[inline(always)]
fn variations_at(simd: impl Instructions, phi: &Variations, t: f64) -> [[Row; 3]; 2] {
    let mut rows = [[Row::default(); 3]; 2];
    for (axis, half) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)] {
        [rows[0][axis][half], rows[1][axis][half]] = horner(simd, |k| phi.0[k][axis][half], t);
    }
    rows
}

/// A polynomial and its derivative at `t`.
#[inline(always)]
fn horner(simd: impl Instructions, term: impl Fn(usize) -> Triple, t: f64) -> [Triple; 2] {
    let (mut value, mut rate, t) = (simd.load(term(ORDER)), simd.splat(0.0), simd.splat(t));
    for k in (0..ORDER).rev() {
        rate = rate * t + value;
        value = value * t + simd.load(term(k));
    }
    [value.values(), rate.values()]
}

impl Series {
    /// The longest step whose last terms stay within `tolerance` of the state's size.
    pub fn step_size(&self, tolerance: f64) -> f64 {
        // At a libration point the state's series vanishes but that of its variations does not;
        // their rates stay below 4, which this step resolves to rounding error.
        const LONGEST: f64 = 0.25;
        let size = |k: usize| {
            self.position[k]
                .iter()
                .fold(0.0_f64, |most, c| most.max(c.abs()))
        };
        let allowed = tolerance * size(0).max(size(1));
        // The velocity's last two terms are k rₖ hᵏ⁻¹. Taking two guards against one that
        // vanishes by symmetry. Four square roots are the 16th root, the same on every platform.
        let root = |value: f64| value.sqrt().sqrt().sqrt().sqrt();
        let step = root(allowed / ((ORDER - 1) as f64 * size(ORDER - 1))).min(LONGEST);
        step.min(root(allowed / (ORDER as f64 * size(ORDER) * step)))
    }
}

const _: () = assert!(ORDER - 2 == 16, "`step_size` takes a 16th root");

#[test]
fn every_instruction_set_gives_the_same_bits() {
    use super::lanes::Portable;

    let (mut series, mut phi) = (Series::default(), Variations::default());
    series.position[..2].copy_from_slice(&[[0.03, 0.01, -0.18, 0.0], [0.02, -0.1, 0.05, 0.0]]);
    phi.0[..2].fill([[[0.3, -1.1, 0.7, 0.0], [1.3, 0.2, -0.9, 0.0]]; 3]);
    let (mut plain_series, mut plain_phi) = (series.clone(), phi.clone());
    expand_state(0.012, &mut series);
    expand_variations(&series, &mut phi);
    state_terms(Portable, 0.012, &mut plain_series);
    variation_terms(Portable, &plain_series, &mut plain_phi);
    assert_eq!(
        evaluate_state(&series, 0.1),
        state_at(Portable, &plain_series, 0.1)
    );
    assert_eq!(
        evaluate_variations(&phi, 0.1),
        variations_at(Portable, &plain_phi, 0.1)
    );
}
