//! Splitting text into rows of cells, for a given delimiter.

use super::Row;

/// The delimiters tried, in order. A space stands for any run of white space.
pub(super) const DELIMITERS: [u8; 5] = [b',', b';', b'\t', b'|', b' '];

/// The rows of `text`, with their line numbers. Lines that begin with `#` stay whole.
pub(super) fn rows(text: &str, delimiter: u8) -> Box<dyn Iterator<Item = Row> + '_> {
    if delimiter == b' ' {
        let lines = text.lines().zip(1..);
        return Box::new(lines.map(|(line, number)| Row::new(number, line.split_whitespace())));
    }
    let mut lines = text.split_inclusive('\n').zip(1..);
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    Box::new(std::iter::from_fn(move || {
        let (line, number) = lines.next()?;
        if !line.contains('"') || line.trim_start().starts_with('#') {
            return Some(Row::new(number, line.split(char::from(delimiter))));
        }
        let record = whole_record(line, &mut lines);
        // People put a space after the delimiter, where CSV would no longer see a quote as one.
        let delimiter = char::from(delimiter);
        let record = record.replace(&format!("{delimiter} \""), &format!("{delimiter}\""));
        let mut reader = builder
            .buffer_capacity(record.len() + 1)
            .from_reader(record.trim_start_matches(' ').as_bytes());
        let cells = reader
            .records()
            .next()
            .and_then(Result::ok)
            .unwrap_or_default();
        Some(Row::new(number, &cells))
    }))
}

/// Joins the lines of a quoted cell. A quote that is not closed soon was only a stray character,
/// and must not swallow the rows below it.
fn whole_record<'a>(
    first: &str,
    lines: &mut (impl Iterator<Item = (&'a str, usize)> + Clone),
) -> String {
    const MOST_LINES_IN_A_CELL: usize = 8;
    let odd = |line: &str| line.matches('"').count() % 2 == 1;
    let opens = first
        .rsplit_once('"')
        .is_some_and(|(before, _)| !before.ends_with(char::is_alphanumeric));
    let mut record = first.to_owned();
    if odd(first)
        && opens
        && let Some(last) = lines
            .clone()
            .take(MOST_LINES_IN_A_CELL)
            .position(|(line, _)| odd(line))
    {
        record.extend(lines.take(last + 1).map(|(line, _)| line));
    }
    record
}
