//! Numbers for people to read.

/// `value` to `digits` significant digits, with an exponent only when very large or small.
/// Whole digits are never rounded away.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "n/a".into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let decimals = digits.saturating_sub(1);
    let scientific = format!("{value:.decimals$e}");
    // The exponent after rounding, so that 9.9996 becomes 10.00 and not 10.000.
    let exponent: i32 = scientific
        .split_once('e')
        .and_then(|(_, e)| e.parse().ok())
        .unwrap_or(0);
    match exponent {
        -3..=6 => format!("{value:.*}", (decimals as i32 - exponent).max(0) as usize),
        _ => scientific,
    }
}

/// `value` as the reports show a result: to four digits, with a whole number left whole.
pub(crate) fn figure(value: f64) -> String {
    significant(
        value,
        if value.fract() == 0.0 && value.abs() < 1e7 {
            1
        } else {
            4
        },
    )
}

#[cfg(test)]
mod tests {
    use super::significant;

    #[test]
    fn keeps_the_digits_asked_for() {
        let shown = [0.0123456, 9.9996, -384400.4, 2.5e-7, 0.0, f64::NAN]
            .map(|value| significant(value, 4));
        assert_eq!(
            shown,
            ["0.01235", "10.00", "-384400", "2.500e-7", "0", "n/a"]
        );
    }
}
