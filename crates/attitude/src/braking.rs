//! The approach speed from which a limited actuator can still stop.

/// The speed at which to close `distance`, in any consistent units.
///
/// Near the goal it is `gain_per_s` × distance, which makes the loop a PD. Farther out it is the
/// parabola of constant `deceleration`; the two meet with equal slope.
pub(crate) fn approach_speed(distance: f64, gain_per_s: f64, deceleration: f64) -> f64 {
    let linear_zone = deceleration / (gain_per_s * gain_per_s);
    if distance <= linear_zone {
        gain_per_s * distance
    } else {
        // v = √(2 a (d − d₀/2))
        libm::sqrt(deceleration * (2.0 * distance - linear_zone))
    }
}

#[cfg(test)]
mod tests {
    use super::approach_speed;

    #[test]
    fn following_the_curve_never_takes_more_than_the_deceleration() {
        let speed = |distance| approach_speed(distance, 0.5, 0.02);
        for distance in (1..400).map(|step| f64::from(step) * 1e-3) {
            let slope = (speed(distance + 1e-7) - speed(distance - 1e-7)) / 2e-7;
            let needed = speed(distance) * slope;
            assert!(needed < 0.02 + 1e-7, "{needed} at {distance}");
            assert!(distance < 0.081 || needed > 0.02 - 1e-7);
        }
    }
}
