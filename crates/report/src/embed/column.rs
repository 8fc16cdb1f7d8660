//! Columns of numbers as short text, which `script/column.js` reads.
//!
//! Values are rounded to whole codes, and the codes differenced once or twice. Each difference is
//! zigzag-coded and written in base 32, lowest digit first. A zero is followed by how many more follow.

use serde_json::{Value, json};

/// The first half end a number, and the second continue it. With no `N`, a search for "NaN" finds only real ones.
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLM-OPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+_";
/// Second differences of larger codes would not be exact in JavaScript.
const LARGEST_CODE: f64 = (1u64 << 49) as f64;

/// `values` to the nearest multiple of `step`. One that is not finite is written as zero.
pub(crate) fn linear(values: impl IntoIterator<Item = f64>, step: f64) -> Value {
    let step = if step.is_normal() { step } else { 1.0 };
    let code = |value: f64| match value.is_finite() {
        true => (value / step).round().clamp(-LARGEST_CODE, LARGEST_CODE) as i64,
        false => 0,
    };
    let first = differences(values.into_iter().map(code));
    let second = differences(first.iter().copied());
    let (once, twice) = (text(&first), text(&second));
    let (order, codes) = if once.len() <= twice.len() {
        (1, once)
    } else {
        (2, twice)
    };
    json!({ "step": step, "order": order, "codes": codes })
}

/// `values` to within `tolerance` times each, and finer if they hardly vary. Zeros and signs are kept.
pub(crate) fn relative(values: &[f64], tolerance: f64) -> Value {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let (low, high) = (
        finite().fold(f64::MAX, f64::min),
        finite().fold(f64::MIN, f64::max),
    );
    let largest = finite().map(f64::abs).fold(1e-200, f64::max);
    let sizes = finite().map(f64::abs).filter(|&size| size > 0.0);
    let knee = sizes.fold(largest, f64::min).max(1e-30 * largest);
    let variation = (10.0 * (high / largest - low / largest)).clamp(1e-5, 1.0);
    // asinh is logarithmic beyond the knee on both sides, and passes through zero.
    let measures = values.iter().map(|value| (value / knee).asinh());
    let mut column = linear(measures, std::f64::consts::SQRT_2 * tolerance * variation);
    column["knee"] = knee.into();
    column
}

fn differences(codes: impl Iterator<Item = i64>) -> Vec<i64> {
    let mut last = 0;
    codes
        .map(|code| code - std::mem::replace(&mut last, code))
        .collect()
}

fn text(differences: &[i64]) -> String {
    let mut text = String::new();
    let mut write = |mut number: u64| {
        while number >= 32 {
            text.push(DIGITS[32 + (number % 32) as usize].into());
            number /= 32;
        }
        text.push(DIGITS[number as usize].into());
    };
    for run in differences.chunk_by(|&a, &b| a == 0 && b == 0) {
        write(2 * run[0].unsigned_abs() - u64::from(run[0] < 0));
        if run[0] == 0 {
            write(run.len() as u64 - 1);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_grid_takes_a_few_letters() {
        let column = linear((0..1000).map(f64::from), 1.0);
        // A zero and no more; 1; a zero and 997 more.
        assert!(
            column["order"] == 2 && column["codes"] == "AACAlf",
            "{column}"
        );
    }

    #[test]
    fn no_value_makes_a_null() {
        let values = [
            0.0,
            5e-324,
            -1.0,
            f64::MAX,
            f64::MIN,
            f64::INFINITY,
            f64::NAN,
        ];
        for pair in values.iter().flat_map(|&a| values.map(|b| [a, b])) {
            for column in [linear(pair, pair[0]), relative(&pair, 1e-5)] {
                assert!(column["step"].is_f64(), "{pair:?}");
                assert!(column.get("knee").is_none_or(Value::is_f64), "{pair:?}");
            }
        }
    }
}
