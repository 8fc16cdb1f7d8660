//! Keeping users' text harmless in spreadsheets and messages.

/// One CSV field that a spreadsheet shows as text and never evaluates, quoted where needed.
///
/// Use it for words, not numbers: it would turn `-1` into text too.
pub fn csv_text(text: &str) -> String {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let guard = if formula { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The start of `text`, short and free of control characters, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut characters = text
        .trim()
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c });
    let mut start: String = characters.by_ref().take(LONGEST).collect();
    if characters.next().is_some() {
        start.push('…');
    }
    start
}
