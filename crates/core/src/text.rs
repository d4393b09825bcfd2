//! Text files as editors and shells really save them.
//!
//! ```
//! use gamearc_core::text;
//!
//! // What PowerShell's `>` writes: UTF-16 behind a byte-order mark.
//! assert_eq!(text::decode(b"\xff\xfeh\0i\0")?, "hi");
//! assert!(text::decode(b"Gr\xfc\xdfe").unwrap_err().to_string().contains("save the file as UTF-8"));
//! # Ok::<(), text::TextError>(())
//! ```

use std::borrow::Cow;

/// Bytes that are no Unicode text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// The text is probably in a legacy code page, and nothing in it says which.
    #[error(
        "line {line}: byte {byte:#04x} is not UTF-8, as in a legacy (ANSI) code page; save the file as UTF-8"
    )]
    #[non_exhaustive]
    LegacyCodePage {
        /// The line, from 1.
        line: usize,
        /// The first offending byte.
        byte: u8,
    },
    /// The text starts as UTF-16 or UTF-32 and then breaks that encoding.
    #[error("line {line}: the UTF-{bits} text is damaged or cut short; save the file as UTF-8")]
    #[non_exhaustive]
    Damaged {
        /// The line, from 1.
        line: usize,
        /// 16 or 32.
        bits: usize,
    },
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    if let Some(text) = decode_wide(bytes) {
        return text.map(Cow::Owned);
    }
    let bytes = without_marks(bytes);
    str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
        let at = error.valid_up_to();
        TextError::LegacyCodePage {
            line: line_number(bytes, at),
            byte: bytes[at],
        }
    })
}

/// Like [`decode`], but passes the bytes of a legacy code page through, for formats as old as DOS.
pub fn decode_or_legacy(bytes: &[u8]) -> Result<Cow<'_, [u8]>, TextError> {
    match decode_wide(bytes) {
        Some(text) => Ok(Cow::Owned(text?.into_bytes())),
        None => Ok(Cow::Borrowed(without_marks(bytes))),
    }
}

/// The line, from 1, that holds the byte at `offset`. Lines end in LF, CRLF or CR.
pub fn line_number(text: &[u8], offset: usize) -> usize {
    let ends_line =
        |at: &usize| text[*at] == b'\n' || (text[*at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
    1 + (0..offset.min(text.len())).filter(ends_line).count()
}

/// Overwrites comments and trailing commas with spaces, so that a strict JSON parser takes the text and still
/// reports the right line and column.
pub fn strict_json(text: &str) -> Vec<u8> {
    let mut json = text.as_bytes().to_vec();
    let (mut at, mut open_comma) = (0, None);
    while let Some(&byte) = json.get(at) {
        let rest = &json[at..];
        if let Some(len) = json_comment_len(rest) {
            json[at..at + len]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|byte| *byte = b' ');
            at += len;
            continue;
        }
        if byte == b'"' {
            at += 1;
            while let Some(&inside) = json.get(at).filter(|&&inside| inside != b'"') {
                at += 1 + usize::from(inside == b'\\');
            }
        }
        if let (b']' | b'}', Some(comma)) = (byte, open_comma) {
            json[comma] = b' ';
        }
        if !byte.is_ascii_whitespace() {
            open_comma = (byte == b',').then_some(at);
        }
        if byte == b'/' && json.get(at + 1) == Some(&b'*') {
            // The comment never ends. The parser will say so; looking for its end again would take quadratic time.
            break;
        }
        at += 1;
    }
    json
}

/// The length of the `//` or `/* */` comment at the start of `text`; `None` if there is none or it never ends.
pub fn json_comment_len(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'/', ..] => Some(
            text.iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .unwrap_or(text.len()),
        ),
        [b'/', b'*', rest @ ..] => rest
            .windows(2)
            .position(|pair| pair == b"*/")
            .map(|end| end + 4),
        _ => None,
    }
}

/// Tools that add a mark without looking for one leave several.
fn without_marks(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix(b"\xef\xbb\xbf") {
        bytes = rest;
    }
    bytes
}

/// Without a mark, the zeros around the first character give the encoding away: our formats all start in ASCII.
fn decode_wide(bytes: &[u8]) -> Option<Result<String, TextError>> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => return None,
    };
    let units = bytes.chunks_exact(width).map(|unit| {
        let push = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        if big_endian {
            unit.iter().fold(0, push)
        } else {
            unit.iter().rfold(0, push)
        }
    });
    let mut text = String::with_capacity(bytes.len() / width);
    let mut keep = |character: Option<char>| character.map(|character| text.push(character));
    let decoded = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16))
            .try_for_each(|character| keep(character.ok())),
        _ => units.map(char::from_u32).try_for_each(keep),
    };
    if decoded.is_none() || !bytes.len().is_multiple_of(width) {
        return Some(Err(TextError::Damaged {
            line: line_number(text.as_bytes(), text.len()),
            bits: width * 8,
        }));
    }
    text.drain(..text.len() - without_marks(text.as_bytes()).len());
    Some(Ok(text))
}
