//! Small helpers over stored bytes.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::U32;

use crate::error::{Error, Result};

/// The `index`th 32-bit word, if the bytes reach that far.
pub(crate) fn word(data: &[u8], index: usize) -> Option<u32> {
    let (words, _) = data.as_chunks();
    words.get(index).copied().map(u32::from_le_bytes)
}

/// The 32-bit word at a byte offset.
pub(crate) fn word_at(data: &[u8], offset: usize, what: &'static str) -> Result<u32> {
    Ok(bytes::record::<U32>(data, offset as u64, what)?.get())
}

/// Reads bytes as 16-bit numbers. An odd last byte is left out.
pub(crate) fn halfwords_of(data: &[u8]) -> impl Iterator<Item = u16> + Clone {
    let (halfwords, _) = data.as_chunks();
    halfwords.iter().copied().map(u16::from_le_bytes)
}

pub(crate) fn bytes_of(halfwords: &[u16]) -> impl Iterator<Item = u8> {
    halfwords.iter().copied().flat_map(u16::to_le_bytes)
}

/// The range of `len` bytes at `offset`, checked to be inside `data`.
pub(crate) fn span(data: &[u8], offset: u64, len: u64, what: &'static str) -> Result<Range<usize>> {
    bytes::check(data.len() as u64, offset, len, what)?;
    Ok(offset as usize..(offset + len) as usize)
}

/// Whether every byte is zero.
pub(crate) fn is_blank(data: &[u8]) -> bool {
    data.iter().all(|&byte| byte == 0)
}

pub(crate) fn without_trailing_zeros(data: &[u8]) -> &[u8] {
    match data.iter().rposition(|&byte| byte != 0) {
        Some(last) => &data[..=last],
        None => &[],
    }
}

/// Appends zeros up to a multiple of `alignment`.
pub(crate) fn pad(data: &mut Vec<u8>, alignment: usize) {
    data.resize(data.len().next_multiple_of(alignment), 0);
}

/// Counts the bytes visited by following offsets, and fails once they are far more than the data
/// has. Sharing a list is legal, so a second visit alone is not an error.
pub(crate) struct Visited {
    what: &'static str,
    bytes: u64,
}

impl Visited {
    const MOST_VISITS: u64 = 32;

    pub(crate) fn new(what: &'static str) -> Self {
        Self { what, bytes: 0 }
    }

    /// Records a visit to `len` bytes of a structure that is `size` bytes long.
    pub(crate) fn add(&mut self, len: usize, size: usize) -> Result<()> {
        self.bytes += len as u64;
        if self.bytes > Self::MOST_VISITS * size as u64 {
            return Err(Error::Overlapping { what: self.what });
        }
        Ok(())
    }
}
