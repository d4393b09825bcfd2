//! The file that is being written, and how its offsets relate to those of the source.

use std::borrow::Cow;
use std::ops::Range;

use crate::raw::HEADER_LEN;

/// The file so far, as pieces that are borrowed where possible.
pub(super) struct Layout<'a> {
    /// The first is the header.
    pieces: Vec<Cow<'a, [u8]>>,
    /// The offset of each piece.
    starts: Vec<u64>,
    len: u64,
    /// The index of the FAT's piece.
    fat: usize,
    /// The offset in the source that corresponds to the end of the file so far.
    source_end: u64,
    /// Entries may overlap each other from this offset on. They must not overlap the header or the
    /// FAT before it, because those change.
    shareable_from: u64,
    /// From this offset on, the file is a copy of one contiguous range of the source.
    verbatim_from: u64,
}

impl<'a> Layout<'a> {
    /// A file that has only room for its header.
    pub(super) fn new() -> Self {
        Self {
            pieces: vec![Cow::default()],
            starts: vec![0],
            len: HEADER_LEN,
            fat: 0,
            source_end: HEADER_LEN,
            shareable_from: HEADER_LEN,
            verbatim_from: HEADER_LEN,
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The new position of an offset in the source, or `None` if it is beyond what has been
    /// written.
    pub(super) fn moved(&self, offset: u64) -> Option<u64> {
        let from_end = self.source_end.checked_sub(offset)?;
        self.len.checked_sub(from_end)
    }

    /// Leaves `len` bytes of room for the FAT, which ended at `source_end`, and returns its offset.
    pub(super) fn reserve_fat(&mut self, len: usize, source_end: u64) -> u64 {
        let start = self.len;
        self.fat = self.pieces.len();
        self.append(Cow::default());
        self.len += len as u64;
        self.shareable_from = self.len;
        self.verbatim_from = self.len;
        self.source_end = source_end;
        start
    }

    /// Adds `data`, which was at `origin`, and returns its offset. `is_verbatim` says that it is
    /// still the source's own bytes.
    pub(super) fn push(
        &mut self,
        data: Cow<'a, [u8]>,
        origin: Option<&Range<u64>>,
        is_verbatim: bool,
    ) -> u64 {
        let mut overlap = None;
        if let Some(origin) = origin {
            overlap = self.overlap(&data, origin, is_verbatim);
            self.source_end = match overlap {
                Some(_) => origin.end.max(self.source_end),
                None => origin.end,
            };
        }
        let start = overlap.unwrap_or(self.len);
        let shared = data.len().min((self.len - start) as usize);
        if shared < data.len() {
            self.append(without_prefix(data, shared));
        }

        if !is_verbatim {
            self.verbatim_from = self.len;
        } else if overlap.is_none() {
            self.verbatim_from = start;
        }
        start
    }

    /// The whole file, with the header and the FAT in the room that was left for them.
    pub(super) fn finish(mut self, header: Vec<u8>, fat: Vec<u8>) -> Vec<Cow<'a, [u8]>> {
        self.pieces[self.fat] = fat.into();
        self.pieces[0] = header.into();
        self.pieces
    }

    fn append(&mut self, piece: Cow<'a, [u8]>) {
        self.starts.push(self.len);
        self.len += piece.len() as u64;
        self.pieces.push(piece);
    }

    /// The offset of `data` in what has been written, if it can still overlap its neighbour as it
    /// did in the source. That is possible as long as the shared bytes are equal.
    fn overlap(&self, data: &[u8], origin: &Range<u64>, is_verbatim: bool) -> Option<u64> {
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
        self.agrees_with(data, start).then_some(start)
    }

    /// Whether the file has `data` at `offset`, as far as the file goes.
    fn agrees_with(&self, mut data: &[u8], offset: u64) -> bool {
        let first = self.starts.partition_point(|&start| start <= offset) - 1;
        let mut skipped = (offset - self.starts[first]) as usize;
        for piece in &self.pieces[first..] {
            let present = piece.get(skipped..).unwrap_or_default();
            match data.strip_prefix(present) {
                Some(rest) => data = rest,
                None => return present.starts_with(data),
            }
            skipped = 0;
        }
        true
    }
}

fn without_prefix(data: Cow<'_, [u8]>, len: usize) -> Cow<'_, [u8]> {
    match data {
        Cow::Borrowed(bytes) => Cow::Borrowed(&bytes[len..]),
        Cow::Owned(mut bytes) => {
            bytes.drain(..len);
            Cow::Owned(bytes)
        }
    }
}
