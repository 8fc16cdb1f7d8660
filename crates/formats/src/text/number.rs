//! Numbers and vectors as people type, export and paste them.

use super::excerpt;

/// Why a value is not one finite number.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// There is no value.
    #[error("the value is missing; a number is needed")]
    Missing,
    /// The value is something else.
    #[error("`{0}` is not a number; write it like -1.25 or 3e-4, with no unit")]
    Malformed(String),
    /// The value is NaN or infinite, or overflows.
    #[error("`{0}` is not a finite number")]
    NotFinite(String),
    /// The value has two readings.
    #[error(
        "`{0}` is ambiguous: the mark may be decimal or may separate digits or numbers; use a decimal point, no thousands marks, and commas only between numbers"
    )]
    Ambiguous(String),
}

/// The character before the fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

/// `text` with typographic minus signs, spaces and full-width forms replaced by ASCII.
pub fn plain(text: &str) -> String {
    let ascii = |c: char| match c {
        '\u{2010}'..='\u{2014}' | '\u{2212}' | '\u{fe63}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        c if c.is_whitespace() && !c.is_ascii() => ' ',
        c => c,
    };
    text.chars().map(ascii).collect()
}

/// Reads one finite number: `−1.5`, `1,5`, `1.5D-3`, `1.5×10^-3` or `1 234.5`, but not `1,234`.
pub fn parse_number(text: &str) -> Result<f64, NumberError> {
    match text.contains(',') {
        true => parse_with(text, None),
        false => parse_with(text, Some(DecimalMark::Point)),
    }
}

/// Reads a number; `mark` settles values such as `1,234` that read both ways.
pub(super) fn parse_with(text: &str, mark: Option<DecimalMark>) -> Result<f64, NumberError> {
    let text = text.trim();
    if text.is_empty() {
        return Err(NumberError::Missing);
    }
    let value = match (text.parse::<f64>(), mark) {
        (Ok(value), Some(DecimalMark::Point)) => value,
        (Ok(value), _) if !value.is_finite() => value,
        _ => match (readings(text), mark) {
            ([None, None], _) => return Err(NumberError::Malformed(excerpt(text))),
            ([Some(point), Some(comma)], None) if point != comma => {
                return Err(NumberError::Ambiguous(excerpt(text)));
            }
            ([_, Some(value)], Some(DecimalMark::Comma))
            | ([Some(value), _] | [_, Some(value)], _) => value,
        },
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(NumberError::NotFinite(excerpt(text)))
    }
}

/// The decimal mark that `text` proves its writer to use, if it does.
pub(super) fn evident_mark(text: &str) -> Option<DecimalMark> {
    match readings(text) {
        [Some(_), None] => Some(DecimalMark::Point),
        [None, Some(_)] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The value with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<f64>; 2] {
    let text = with_e_exponents(&plain(text));
    let text = text.trim();
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(rest) => ("-", rest.trim_start()),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = unsigned
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((unsigned, "0"));
    [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let groups: Vec<&str> = whole.split([thousands, ' ', '\'', '’']).collect();
        let grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let whole = groups.concat();
        let digits = whole
            .bytes()
            .chain(fraction.bytes())
            .all(|b| b.is_ascii_digit());
        (digits && (groups.len() == 1 || grouped))
            .then(|| format!("{sign}{whole}.{fraction}e{exponent}").parse().ok())
            .flatten()
    })
}

/// Rewrites `1.5 × 10^-3` and `1.5·10⁻³` as `1.5e-3`.
fn with_e_exponents(text: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
    let lowered = |c: char| {
        RAISED
            .chars()
            .zip("0123456789-+".chars())
            .find(|pair| pair.0 == c)
            .map(|pair| pair.1)
    };
    let mut result = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(['×', '·', '*', 'x']) {
        // A PDF loses the raising, which leaves `10-3`. A bare `103` stays unreadable.
        let power = after.trim_start().strip_prefix("10").filter(|power| {
            power.starts_with(|c| matches!(c, '^' | '-' | '+') || lowered(c).is_some())
        });
        let Some(power) = power else {
            return text.to_owned();
        };
        result.push_str(before.trim_end());
        result.push('e');
        rest = power.strip_prefix('^').unwrap_or(power);
        while let Some((raised, digit)) = rest.chars().next().and_then(|c| Some((c, lowered(c)?))) {
            result.push(digit);
            rest = &rest[raised.len_utf8()..];
        }
    }
    result + rest
}

/// Reads a list of finite numbers, such as a state pasted from a paper or a console.
///
/// Brackets and a transpose sign around it are dropped. Commas, semicolons or white space separate
/// the numbers; beside semicolons or white space alone, a comma inside a number is decimal.
pub fn parse_vector(text: &str) -> Result<Vec<f64>, NumberError> {
    let cleaned = with_e_exponents(&plain(text));
    let cleaned = cleaned
        .trim()
        .trim_end_matches(['T', 'ᵀ', '⊤', '^', '\'', '′', ';', '.']);
    let cleaned = cleaned
        .replace(['[', ']', '(', ')', '{', '}', '⟨', '⟩'], " ")
        .replace("- ", "-");
    let cleaned = cleaned.trim().trim_end_matches(',');
    let words: Vec<&str> = cleaned
        .split(|c: char| c == ';' || c.is_whitespace())
        .filter(|w| !w.is_empty())
        .collect();
    let decimal_commas = (words.len() > 1 || cleaned.contains(';'))
        && !cleaned.contains('.')
        && words
            .iter()
            .all(|w| !w.starts_with(',') && !w.ends_with(',') && w.matches(',').count() <= 1);
    if decimal_commas {
        return words
            .iter()
            .map(|word| parse_with(word, Some(DecimalMark::Comma)))
            .collect();
    }
    let mut values = Vec::new();
    for part in cleaned.split([',', ';']) {
        if part.trim().is_empty() {
            return Err(NumberError::Missing);
        }
        for word in part.split_whitespace() {
            values.push(parse_number(word)?);
        }
    }
    // `1,5, 2,5` is two numbers or four.
    if !cleaned.contains('.') && words.len() > 1 && values.len() > words.len() {
        return Err(NumberError::Ambiguous(excerpt(text)));
    }
    Ok(values)
}
