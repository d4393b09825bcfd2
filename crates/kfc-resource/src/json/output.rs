//! The text of JSON: strings, numbers and white space.

use std::io::Write;
use std::sync::Arc;

use super::lexer::plain_len;
use crate::registry::node::Quoted;
use crate::{Error, ErrorKind};

/// How JSON is spaced.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JsonStyle {
    /// A line for each field, indented by two spaces. Numbers share lines, 32 to each.
    #[default]
    Indented,
    /// One line without spaces.
    Compact,
}

/// How much text is held before it goes to the writer.
const BUFFER_LEN: usize = 64 << 10;

/// For each byte: its digits with `, ` behind them, and in the last place the number of digits.
const BYTE_TEXTS: [[u8; 8]; 256] = {
    let mut texts = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let [hundreds, tens, ones] = [
            b'0' + (byte / 100) as u8,
            b'0' + (byte / 10 % 10) as u8,
            b'0' + (byte % 10) as u8,
        ];
        texts[byte] = match byte {
            0..10 => [ones, b',', b' ', 0, 0, 0, 0, 1],
            10..100 => [tens, ones, b',', b' ', 0, 0, 0, 2],
            _ => [hundreds, tens, ones, b',', b' ', 0, 0, 3],
        };
        byte += 1;
    }
    texts
};

pub(super) const NUMBERS_PER_LINE: usize = 32;

const LINE_START: [u8; 32] = {
    let mut start = [b' '; 32];
    start[0] = b'\n';
    start
};

/// Pieces of varying length are copied as blocks of fixed length, and the excess is cut off. That compiles to a few
/// moves, where an exact copy would be a call.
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
            self.flush()
        } else {
            Ok(())
        }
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

    #[inline]
    pub(super) fn block<const N: usize>(&mut self, block: &[u8; N], len: usize) {
        let end = self.text.len() + len;
        self.text.extend_from_slice(block);
        self.text.truncate(end);
    }

    #[inline]
    pub(super) fn new_line(&mut self) {
        if !self.is_indented {
        } else if self.indent < LINE_START.len() {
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
        self.block(
            b", ",
            if is_first {
                0
            } else {
                1 + usize::from(self.is_indented)
            },
        );
    }

    #[inline]
    pub(super) fn close(&mut self, bracket: u8, had_lines: bool) {
        self.indent -= 2;
        if had_lines {
            self.new_line();
        }
        self.text.push(bracket);
    }

    pub(super) fn key(&mut self, name: &str, is_first: bool) {
        self.item(is_first);
        self.string(name);
        self.block(b": ", 1 + usize::from(self.is_indented));
    }

    #[inline]
    pub(super) fn known_key(&mut self, quoted: &Quoted, name: &str, is_first: bool) {
        if quoted.len == 0 {
            return self.key(name, is_first);
        }
        self.item(is_first);
        self.block(
            &quoted.block,
            usize::from(quoted.len) + 1 + usize::from(self.is_indented),
        );
    }

    #[inline]
    pub(super) fn known_string(&mut self, quoted: &Quoted, text: &str) {
        if quoted.len == 0 {
            self.string(text);
        } else {
            self.block(&quoted.block, quoted.len.into());
        }
    }

    pub(super) fn string(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        self.text.push(b'"');
        loop {
            let (plain, after) = rest.split_at(plain_len(rest));
            self.raw(plain);
            let Some((special, after)) = after.split_first() else {
                break;
            };
            match special {
                b'"' | b'\\' => self.raw(&[b'\\', *special]),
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
    pub(super) fn unsigned(&mut self, number: u64) {
        match BYTE_TEXTS.get(number as usize).filter(|_| number < 256) {
            Some(text) => self.block(text, text[7].into()),
            None => self.raw(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    #[inline]
    pub(super) fn signed(&mut self, number: i64) {
        self.block(b"-", usize::from(number < 0));
        self.unsigned(number.unsigned_abs());
    }

    /// Up to [`NUMBERS_PER_LINE`] bytes as numbers, with commas between them.
    #[inline]
    pub(super) fn byte_line(&mut self, bytes: &[u8]) {
        let (mut line, mut len) = ([0; 256 + 8], 0_u8);
        let gap = 1 + u8::from(self.is_indented);
        for &byte in bytes {
            let text = &BYTE_TEXTS[usize::from(byte)];
            line[usize::from(len)..][..8].copy_from_slice(text);
            len += text[7] + gap;
        }
        self.raw(&line[..usize::from(len.saturating_sub(gap))]);
    }
}
