//! The file that is being written, and how its offsets relate to those of the source.

use std::ops::Range;

use crate::raw::HEADER_LEN;

/// The file so far.
pub(super) struct Layout {
    pub(super) bytes: Vec<u8>,
    /// The offset in the source that corresponds to the end of `bytes`.
    source_end: u64,
    /// Entries may overlap each other from here on. Before it lie the header or the FAT, which
    /// change.
    shareable_from: usize,
    /// From here on, `bytes` is a copy of one stretch of the source.
    verbatim_from: usize,
}

impl Layout {
    /// A file of only a blank header, with memory for `capacity` more bytes.
    pub(super) fn new(capacity: usize) -> Self {
        let header_len = HEADER_LEN as usize;
        let mut bytes = vec![0; header_len];
        bytes.reserve(capacity);
        Self {
            bytes,
            source_end: HEADER_LEN,
            shareable_from: header_len,
            verbatim_from: header_len,
        }
    }

    /// Where an offset of the source has gone, unless it lies after all that was written.
    pub(super) fn moved(&self, offset: u64) -> Option<usize> {
        let from_end = self.source_end.checked_sub(offset)?;
        let from_end = usize::try_from(from_end).ok()?;
        self.bytes.len().checked_sub(from_end)
    }

    /// Appends `len` zeros for the FAT, which ended at `source_end`, and returns their offset.
    pub(super) fn push_blank_fat(&mut self, len: usize, source_end: u64) -> usize {
        let start = self.bytes.len();
        self.bytes.resize(start + len, 0);
        self.shareable_from = self.bytes.len();
        self.verbatim_from = self.bytes.len();
        self.source_end = source_end;
        start
    }

    /// Writes `data`, which lay at `origin`, and returns its offset. `is_verbatim` says that it is
    /// still the source's own bytes.
    pub(super) fn push(
        &mut self,
        data: &[u8],
        origin: Option<&Range<u64>>,
        is_verbatim: bool,
    ) -> usize {
        let end = self.bytes.len();
        let mut overlap = None;
        if let Some(origin) = origin {
            overlap = self.overlap(data, origin, is_verbatim);
            self.source_end = match overlap {
                Some(_) => origin.end.max(self.source_end),
                None => origin.end,
            };
        }
        let start = overlap.unwrap_or(end);
        let unwritten = data.get(end - start..).unwrap_or_default();
        self.bytes.extend_from_slice(unwritten);

        if !is_verbatim {
            self.verbatim_from = self.bytes.len();
        } else if overlap.is_none() {
            self.verbatim_from = start;
        }
        start
    }

    /// Where `data` starts in what was written, if it can go on overlapping its neighbour as it did
    /// in the source. It can for as long as the bytes that they share agree.
    fn overlap(&self, data: &[u8], origin: &Range<u64>, is_verbatim: bool) -> Option<usize> {
        if origin.end - origin.start != data.len() as u64 {
            return None;
        }
        let start = self.moved(origin.start)?;
        if start < self.shareable_from {
            return None;
        }
        // Two copies of the source agree. Comparing them would take quadratic time where many
        // entries overlap.
        if is_verbatim && start >= self.verbatim_from {
            return Some(start);
        }
        let shared = (self.bytes.len() - start).min(data.len());
        let agrees = self.bytes[start..start + shared] == data[..shared];
        agrees.then_some(start)
    }
}
