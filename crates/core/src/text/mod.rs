//! Decoding text files in the encodings that editors and shells use.
//!
//! ```
//! use gamearc_core::text;
//!
//! // What PowerShell's `>` writes: UTF-16 after a byte-order mark.
//! assert_eq!(text::decode(b"\xff\xfeh\0i\0")?, "hi");
//!
//! let error = text::decode(b"Gr\xfc\xdfe").unwrap_err();
//! assert!(error.to_string().contains("save the file as UTF-8"));
//! # Ok::<(), text::TextError>(())
//! ```

#[doc(hidden)]
pub mod json_syntax;
mod printable;
#[doc(hidden)]
pub mod wording;

use std::borrow::Cow;

#[doc(inline)]
pub use self::json_syntax::{json_comment_len, strict_json};
#[doc(hidden)]
pub use self::printable::printable;

/// An error returned when bytes are not valid Unicode text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// The text is not UTF-8. It is probably in a legacy code page, which cannot be identified.
    #[error(
        "line {line}: byte {byte:#04x} is not UTF-8, so the file may use a legacy (ANSI) code \
         page; save the file as UTF-8"
    )]
    #[non_exhaustive]
    LegacyCodePage {
        /// The line number, starting at 1.
        line: usize,
        /// The first invalid byte.
        byte: u8,
    },
    /// The text starts as UTF-16 or UTF-32, but is not valid in that encoding.
    #[error("line {line}: the UTF-{bits} text is damaged or cut short; save the file as UTF-8")]
    #[non_exhaustive]
    Damaged {
        /// The line number, starting at 1.
        line: usize,
        /// The size of the encoding's code unit: 16 or 32.
        bits: usize,
    },
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, which is dropped.
///
/// UTF-8 input is borrowed. Fails if the text is in a legacy code page, or is damaged UTF-16 or
/// UTF-32.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    if let Some(encoding) = WideEncoding::of(bytes) {
        return encoding.decode(bytes).map(Cow::Owned);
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

/// Like [`decode`], but returns text in a legacy code page unchanged. This is for formats from the
/// DOS era.
pub fn decode_or_legacy(bytes: &[u8]) -> Result<Cow<'_, [u8]>, TextError> {
    match WideEncoding::of(bytes) {
        Some(encoding) => Ok(Cow::Owned(encoding.decode(bytes)?.into_bytes())),
        None => Ok(Cow::Borrowed(without_marks(bytes))),
    }
}

/// Returns the number of the line that contains the byte at `offset`, starting at 1. Lines end in
/// LF, CRLF or CR.
pub fn line_number(text: &[u8], offset: usize) -> usize {
    let ends_line = |at: usize| match text[at] {
        b'\n' => true,
        b'\r' => text.get(at + 1) != Some(&b'\n'),
        _ => false,
    };
    let before = 0..offset.min(text.len());
    1 + before.filter(|&at| ends_line(at)).count()
}

/// Strips every leading UTF-8 byte-order mark. Tools that add one without looking leave several.
fn without_marks(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix(b"\xef\xbb\xbf") {
        bytes = rest;
    }
    bytes
}

#[derive(Clone, Copy)]
enum WideEncoding {
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

impl WideEncoding {
    /// Recognises the encoding by its byte-order mark, or else by the zeros around the first
    /// character, as all our formats start in ASCII.
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(Self::Utf32Le),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some(Self::Utf32Be),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(Self::Utf16Be),
            _ => None,
        }
    }

    fn decode(self, bytes: &[u8]) -> Result<String, TextError> {
        let mut text = match self {
            Self::Utf16Le => decode_utf16(bytes, u16::from_le_bytes)?,
            Self::Utf16Be => decode_utf16(bytes, u16::from_be_bytes)?,
            Self::Utf32Le => decode_utf32(bytes, u32::from_le_bytes)?,
            Self::Utf32Be => decode_utf32(bytes, u32::from_be_bytes)?,
        };
        let marks_len = text.len() - without_marks(text.as_bytes()).len();
        text.drain(..marks_len);
        Ok(text)
    }
}

fn decode_utf16(bytes: &[u8], to_unit: impl Fn([u8; 2]) -> u16) -> Result<String, TextError> {
    let (units, partial_unit) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    for character in char::decode_utf16(units.iter().copied().map(to_unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(damaged_after(&text, 16)),
        }
    }
    if !partial_unit.is_empty() {
        return Err(damaged_after(&text, 16));
    }
    Ok(text)
}

fn decode_utf32(bytes: &[u8], to_unit: impl Fn([u8; 4]) -> u32) -> Result<String, TextError> {
    let (units, partial_unit) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    for &unit in units {
        match char::from_u32(to_unit(unit)) {
            Some(character) => text.push(character),
            None => return Err(damaged_after(&text, 32)),
        }
    }
    if !partial_unit.is_empty() {
        return Err(damaged_after(&text, 32));
    }
    Ok(text)
}

/// The error for a text of which only `decoded` could be read.
fn damaged_after(decoded: &str, bits: usize) -> TextError {
    let line = line_number(decoded.as_bytes(), decoded.len());
    TextError::Damaged { line, bits }
}
