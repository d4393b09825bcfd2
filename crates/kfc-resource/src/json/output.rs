//! The text of JSON: strings, numbers and white space.

use std::io::Write;
use std::sync::Arc;

use gamearc_core::Guid;

use super::byte_text::ByteText;
use super::escape::unescaped_len;
use super::spelling;
use crate::registry::node::Quoted;
use crate::{Error, ErrorKind};

/// The white space in JSON output.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JsonStyle {
    /// One line for each field, indented by two spaces. Arrays of numbers have 32 numbers on a
    /// line.
    #[default]
    Indented,
    /// One line without spaces.
    Compact,
}

/// How much text is held before it goes to the writer.
const BUFFER_LEN: usize = 64 << 10;

pub(super) const NUMBERS_PER_LINE: usize = 32;

/// A line break with the indentation of the first fifteen levels.
const LINE_START: [u8; 32] = {
    let mut start = [b' '; 32];
    start[0] = b'\n';
    start
};

/// Text on its way to a writer, or all of the text if there is none.
pub(super) struct Output<'w> {
    pub(super) text: Vec<u8>,
    writer: Option<&'w mut dyn Write>,
    is_indented: bool,
    indent: usize,
}

impl<'w> Output<'w> {
    pub(super) fn new(
        style: JsonStyle,
        writer: Option<&'w mut dyn Write>,
        expected_len: usize,
    ) -> Self {
        let capacity = if writer.is_some() {
            expected_len.min(BUFFER_LEN + 4096)
        } else {
            expected_len
        };
        Self {
            text: Vec::with_capacity(capacity),
            writer,
            is_indented: style == JsonStyle::Indented,
            indent: 0,
        }
    }

    #[inline]
    pub(super) fn flush_if_full(&mut self) -> Result<(), Error> {
        if self.text.len() >= BUFFER_LEN && self.writer.is_some() {
            self.flush()?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        if let Some(writer) = &mut self.writer {
            writer
                .write_all(&self.text)
                .map_err(|cause| ErrorKind::Write(Arc::new(cause)))?;
            self.text.clear();
        }
        Ok(())
    }

    #[inline]
    pub(super) fn raw(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    /// Writes the first `len` bytes of `block`.
    ///
    /// It copies all of them and cuts off the excess. That compiles to a few moves, where an exact
    /// copy would be a call.
    #[inline]
    pub(super) fn block<const N: usize>(&mut self, block: &[u8; N], len: usize) {
        let end = self.text.len() + len;
        self.text.extend_from_slice(block);
        self.text.truncate(end);
    }

    #[inline]
    fn new_line(&mut self) {
        if !self.is_indented {
            return;
        }
        if self.indent < LINE_START.len() {
            self.block(&LINE_START, 1 + self.indent);
        } else {
            self.text.push(b'\n');
            self.text.resize(self.text.len() + self.indent, b' ');
        }
    }

    /// Starts an array or object whose items get lines of their own.
    #[inline]
    pub(super) fn open(&mut self, bracket: u8) {
        self.text.push(bracket);
        self.indent += 2;
    }

    /// Starts an item on a line of its own.
    #[inline]
    pub(super) fn item(&mut self, is_first: bool) {
        self.block(b",", usize::from(!is_first));
        self.new_line();
    }

    /// Starts an item on the same line.
    #[inline]
    pub(super) fn inline_item(&mut self, is_first: bool) {
        let len = if is_first { 0 } else { self.separator_len() };
        self.block(b", ", len);
    }

    /// The length of a comma or colon, with the space after it if the style has one.
    #[inline]
    fn separator_len(&self) -> usize {
        1 + usize::from(self.is_indented)
    }

    /// Ends what [`open`](Self::open) started, on a new line if its items had lines.
    #[inline]
    pub(super) fn close(&mut self, bracket: u8, had_lines: bool) {
        self.indent -= 2;
        if had_lines {
            self.new_line();
        }
        self.text.push(bracket);
    }

    /// Starts a member of an object.
    pub(super) fn key(&mut self, name: &str, is_first: bool) {
        self.item(is_first);
        self.string(name);
        self.block(b": ", self.separator_len());
    }

    /// Like [`key`](Self::key), but faster, for a `name` that the registry has `quoted`.
    #[inline]
    pub(super) fn known_key(&mut self, quoted: &Quoted, name: &str, is_first: bool) {
        if quoted.is_usable() {
            self.item(is_first);
            self.block(quoted.block(), quoted.len() + self.separator_len());
        } else {
            self.key(name, is_first);
        }
    }

    /// Like [`string`](Self::string), but faster, for a `text` that the registry has `quoted`.
    #[inline]
    pub(super) fn known_string(&mut self, quoted: &Quoted, text: &str) {
        if quoted.is_usable() {
            self.block(quoted.block(), quoted.len());
        } else {
            self.string(text);
        }
    }

    /// Writes `text` in quotes, with escapes.
    pub(super) fn string(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        self.text.push(b'"');
        loop {
            let (unescaped, after) = rest.split_at(unescaped_len(rest));
            self.raw(unescaped);
            let Some((&special, after)) = after.split_first() else {
                break;
            };
            match special {
                b'"' | b'\\' => self.raw(&[b'\\', special]),
                b'\n' => self.raw(b"\\n"),
                b'\r' => self.raw(b"\\r"),
                b'\t' => self.raw(b"\\t"),
                _ => self.raw(format!("\\u{special:04x}").as_bytes()),
            }
            rest = after;
        }
        self.text.push(b'"');
    }

    #[inline]
    pub(super) fn boolean(&mut self, value: bool) {
        let block = if value { b"true " } else { b"false" };
        self.block(block, block.len() - usize::from(value));
    }

    #[inline]
    pub(super) fn unsigned(&mut self, number: u64) {
        if let Ok(byte) = u8::try_from(number) {
            let text = ByteText::of(byte);
            self.block(&text.0, text.digit_count().into());
        } else {
            self.raw(itoa::Buffer::new().format(number).as_bytes());
        }
    }

    #[inline]
    pub(super) fn signed(&mut self, number: i64) {
        self.block(b"-", usize::from(number < 0));
        self.unsigned(number.unsigned_abs());
    }

    /// Writes the shortest decimal that reads back as `value`.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "most numbers in structs are floats")]
    pub(super) fn f32(&mut self, value: f32) {
        if value.to_bits() == 0 {
            // By far the most common value.
            self.raw(b"0.0");
        } else if value.is_finite() {
            self.raw(zmij::Buffer::new().format_finite(value).as_bytes());
        } else {
            self.string(&spelling::non_finite_f32(value));
        }
    }

    pub(super) fn f64(&mut self, value: f64) {
        if value.is_finite() {
            self.raw(zmij::Buffer::new().format_finite(value).as_bytes());
        } else {
            self.string(&spelling::non_finite_f64(value));
        }
    }

    #[inline]
    pub(super) fn guid(&mut self, guid: Guid) {
        let mut text = [b'"'; 38];
        text[1..37].copy_from_slice(&guid.to_ascii());
        self.raw(&text);
    }

    /// Writes up to [`NUMBERS_PER_LINE`] bytes as numbers, with commas between them.
    #[inline]
    pub(super) fn byte_line(&mut self, bytes: &[u8]) {
        // A block fits after any `u8` length, so the compiler needs no bounds checks.
        let mut line = [0; 256 + 8];
        let mut len = 0_u8;
        let separator_len = self.separator_len() as u8;
        for &byte in bytes {
            let text = ByteText::of(byte);
            line[usize::from(len)..][..8].copy_from_slice(&text.0);
            len += text.digit_count() + separator_len;
        }
        let without_last_separator = len.saturating_sub(separator_len);
        self.raw(&line[..usize::from(without_last_separator)]);
    }
}
