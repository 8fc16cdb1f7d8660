//! Taylor coefficients of the three-body flow and of its variational equations.
//!
//! Products and powers of series follow the usual recurrences of automatic differentiation.
//! Independent series lie side by side in short arrays, which the compiler turns into vector
//! instructions. Nothing is fused or reordered, so every instruction set gives the same bits.
//!
//! Positions here count from the smaller primary, which keeps their digits in a close pass.

use std::array::from_fn;

use multiversion::multiversion;

/// The degree of the position polynomial; the velocity's is one less.
pub(super) const ORDER: usize = 18;
/// The acceleration is the position's second derivative, so it needs two terms fewer.
const TERMS: usize = ORDER - 1;

/// x, y, z and a spare lane.
pub(super) type Triple = [f64; 4];
/// A row of the state transition matrix and two spare lanes.
pub(super) type Row = [f64; 8];

/// The expansion of a trajectory about one instant.
#[derive(Clone, Debug, Default)]
pub(super) struct Series {
    pub position: [Triple; ORDER + 1],
    /// (m₁/r₁³, m₂/r₂³, 3m₁/r₁⁵, 3m₂/r₂⁵)
    powers: [[f64; 4]; TERMS],
}

/// The expansion of the three position rows of the state transition matrix.
pub(super) type Variations = [[Row; 3]; ORDER + 1];

/// sum += a b, lane by lane.
#[inline(always)]
fn add_product<const N: usize>(sum: &mut [f64; N], a: &[f64; N], b: &[f64; N]) {
    for lane in 0..N {
        sum[lane] += a[lane] * b[lane];
    }
}

/// Fills `series` from its first two position terms, which are the state.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn expand_state(mu: f64, series: &mut Series) {
    const EXPONENTS: [f64; 4] = [-1.5, -1.5, -2.5, -2.5];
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

    // The series s = r²/r₀² for each lane of `powers`, and j sⱼ (α + 1).
    let mut squares = [[0.0; 4]; TERMS];
    let mut weighted = [[0.0; 4]; TERMS];
    let mut pull = [0.0; TERMS];
    for k in 0..TERMS {
        let order = k as f64;
        if k > 0 {
            let mut half = [0.0; 4];
            if k % 2 == 0 {
                half = from_fn(|lane| 0.5 * r[k / 2][lane] * r[k / 2][lane]);
            }
            // The newest term comes last in each sum, so that the rest need not wait for it.
            for j in (0..k.div_ceil(2)).rev() {
                add_product(&mut half, &r[j], &r[k - j]);
            }
            // r₁² = r₂² + 2x + 1
            let s2 = 2.0 * (half[0] + half[1] + half[2]);
            let s1 = s2 + 2.0 * r[k][0];
            let both = [s1, s2, s1, s2];
            squares[k] = from_fn(|lane| both[lane] * inverse[lane]);
            weighted[k] = from_fn(|lane| squares[k][lane] * (EXPONENTS[lane] + 1.0) * order);

            // p = s^α gives pₖ = Σⱼ ((α + 1) j/k − 1) sⱼ pₖ₋ⱼ, for j from 1 to k.
            let reciprocal = 1.0 / order;
            let mut sum = [0.0; 4];
            for j in (1..=k).rev() {
                let factor = from_fn(|lane| weighted[j][lane] * reciprocal - squares[j][lane]);
                add_product(&mut sum, &factor, &powers[k - j]);
            }
            powers[k] = sum;
        }
        pull[k] = powers[k][0] + powers[k][1];
        let mut gravity = [0.0; 4];
        for j in 0..=k {
            add_product(&mut gravity, &[pull[j]; 4], &r[k - j]);
        }
        // r̈ = (x + 1 − μ + 2ẏ − p₁, y − 2ẋ, 0) − (p₁ + p₂) r
        let coriolis = 2.0 * (order + 1.0);
        let offset = if k == 0 { 1.0 - mu } else { 0.0 };
        let frame = [
            r[k][0] + coriolis * r[k + 1][1] + (offset - powers[k][0]),
            r[k][1] - coriolis * r[k + 1][0],
            0.0,
            0.0,
        ];
        let scale = 1.0 / ((order + 1.0) * (order + 2.0));
        r[k + 2] = from_fn(|lane| (frame[lane] - gravity[lane]) * scale);
    }
}

/// Fills `phi` from its first two terms, which are the state transition matrix.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn expand_variations(series: &Series, phi: &mut Variations) {
    let Series {
        position: r,
        powers,
    } = series;
    // With q = q₁ + q₂ and w = q r + q₁ x̂, the gravity gradient is
    // w rᵀ + q₁ (r + x̂) x̂ᵀ − (p₁ + p₂) I.
    let mut w = [[0.0; 4]; TERMS];
    let mut hessian = [[[0.0; 4]; 3]; TERMS];
    for k in 0..TERMS {
        let (mut total, mut larger) = ([0.0; 4], [0.0; 4]);
        for j in 0..=k {
            add_product(&mut total, &[powers[j][2] + powers[j][3]; 4], &r[k - j]);
            add_product(&mut larger, &[powers[j][2]; 4], &r[k - j]);
        }
        total[0] += powers[k][2];
        w[k] = total;
        larger[0] += powers[k][2];
        let mut columns = [larger, [0.0; 4], [0.0; 4]];
        for j in 0..=k {
            for (axis, column) in columns.iter_mut().enumerate() {
                add_product(column, &w[j], &[r[k - j][axis]; 4]);
            }
        }
        hessian[k] = columns;
    }
    for (k, term) in hessian.iter_mut().enumerate() {
        let pull = powers[k][0] + powers[k][1];
        let centrifugal = if k == 0 { 1.0 } else { 0.0 };
        term[0][0] += centrifugal - pull;
        term[1][1] += centrifugal - pull;
        term[2][2] -= pull;
    }

    for k in 0..TERMS {
        let mut sum = [[0.0; 8]; 3];
        for j in 0..=k {
            let (h, [dx, dy, dz]) = (&hessian[k - j], &phi[j]);
            for (axis, row) in sum.iter_mut().enumerate() {
                for lane in 0..8 {
                    row[lane] +=
                        h[0][axis] * dx[lane] + h[1][axis] * dy[lane] + h[2][axis] * dz[lane];
                }
            }
        }
        let order = k as f64;
        let coriolis = 2.0 * (order + 1.0);
        add_product(&mut sum[0], &[coriolis; 8], &phi[k + 1][1]);
        add_product(&mut sum[1], &[-coriolis; 8], &phi[k + 1][0]);
        let scale = 1.0 / ((order + 1.0) * (order + 2.0));
        phi[k + 2] = from_fn(|axis| from_fn(|lane| sum[axis][lane] * scale));
    }
}

/// A polynomial and its derivative at `t`, by Horner's rule.
#[inline(always)]
pub(super) fn evaluate<const N: usize>(term: impl Fn(usize) -> [f64; N], t: f64) -> [[f64; N]; 2] {
    let (mut value, mut rate) = (term(ORDER), [0.0; N]);
    for k in (0..ORDER).rev() {
        let coefficient = term(k);
        rate = from_fn(|lane| rate[lane] * t + value[lane]);
        value = from_fn(|lane| value[lane] * t + coefficient[lane]);
    }
    [value, rate]
}

/// The position rows and the velocity rows of the state transition matrix at `t`.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn evaluate_variations(phi: &Variations, t: f64) -> [[Row; 3]; 2] {
    let mut rows = [[[0.0; 8]; 3]; 2];
    for axis in 0..3 {
        [rows[0][axis], rows[1][axis]] = evaluate(|k| phi[k][axis], t);
    }
    rows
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
