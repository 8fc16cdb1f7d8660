//! Bytes to text: size limits, byte-order marks, code pages and line ends.

use std::{borrow::Cow, fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::TextError;

/// Reads a file of at most `limit_bytes`. The limit also holds for pipes and devices.
pub fn read_bytes(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, TextError> {
    let refused = |cause| TextError::Io {
        path: path.into(),
        cause,
    };
    let too_large = || TextError::TooLarge {
        path: path.into(),
        limit_bytes,
    };
    let file = File::open(path).map_err(refused)?;
    if file.metadata().map_err(refused)?.len() > limit_bytes {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(refused)?;
    if bytes.len() as u64 > limit_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Reads and [`decode`]s a file of at most `limit_bytes`. Every error names the file.
pub fn read(path: &Path, limit_bytes: u64) -> Result<String, TextError> {
    decode(&read_bytes(path, limit_bytes)?).map_err(|cause| TextError::InFile {
        path: path.into(),
        cause: Box::new(cause),
    })
}

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252.
///
/// The result has `\n` line ends and plain spaces, and has lost any byte-order mark and any
/// Markdown fence around it. Lines keep their numbers. Every format that we read keeps its keys
/// and numbers in ASCII, so another legacy code page can garble only comments and labels.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let text = characters(bytes)?.replace("\r\n", "\n");
    let text: String = text
        .trim_end_matches(['\0', '\u{1a}'])
        .chars()
        .filter(|c| !matches!(c, '\u{feff}' | '\u{200b}'))
        .map(|c| match c {
            '\r' => '\n',
            '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => ' ',
            other => other,
        })
        .collect();
    if let Some(at) = text.find('\0') {
        return Err(TextError::Line {
            line: line_at(&text, at),
            problem: "holds a zero byte, so this is not a text file; save it as UTF-8 text".into(),
        });
    }
    let text = without_fence(text);
    if text.trim().is_empty() {
        Err(TextError::Empty)
    } else {
        Ok(text)
    }
}

fn characters(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    let marked = Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|found| (found, 0)));
    let Some((encoding, mark)) = marked else {
        return Ok(match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        });
    };
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    match text.find(char::REPLACEMENT_CHARACTER) {
        Some(at) if damaged => Err(TextError::Line {
            line: line_at(&text, at),
            problem: format!(
                "is not valid {}; save the file again as UTF-8",
                encoding.name()
            ),
        }),
        _ => Ok(text),
    }
}

/// Mostly-ASCII text in UTF-16 has a zero in one half of nearly every pair of bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly = |zero: usize| {
        2 * pairs().filter(|p| p[zero] == 0 && p[1 - zero] != 0).count() > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(zero, _)| mostly(*zero))
        .map(|(_, found)| found)
}

fn without_fence(text: String) -> String {
    let fenced = text
        .trim_end()
        .strip_prefix("```")
        .and_then(|rest| rest.strip_suffix("```"));
    match fenced.and_then(|inner| inner.find('\n').map(|at| &inner[at..])) {
        Some(inner) => inner.to_owned(),
        None => text,
    }
}

fn line_at(text: &str, at: usize) -> usize {
    1 + text[..at].matches('\n').count()
}
