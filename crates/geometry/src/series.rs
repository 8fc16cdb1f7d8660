//! The trigonometric coefficients of exp and its Jacobians, free of cancellation at small angles.

/// Σ (−1)ᵏ θ²ᵏ / (2k + n)! for n from 1 to 5: sin θ / θ, (1 − cos θ) / θ², (θ − sin θ) / θ³, …
pub(crate) fn coefficient(n: u32, angle: f64) -> f64 {
    let square = angle * angle;
    let inverse_factorial = |n: u32| 1.0 / f64::from((1..=n).product::<u32>());
    if angle < 1.0 {
        let mut sum = 1.0;
        for k in (1..=9).rev() {
            sum = 1.0 - sum * square / f64::from((2 * k + n) * (2 * k + n - 1));
        }
        return sum * inverse_factorial(n);
    }
    match n {
        1 => libm::sin(angle) / angle,
        2 => (1.0 - libm::cos(angle)) / square,
        _ => (inverse_factorial(n - 2) - coefficient(n - 2, angle)) / square,
    }
}
