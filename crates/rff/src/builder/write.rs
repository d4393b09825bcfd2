//! Writing the archive.
//!
//! Everything is written in the same order as in the source, with new data just before the FAT. So
//! an archive without edits gets its old offsets back, whatever its layout.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use zerocopy::IntoBytes;

use super::layout::Layout;
use super::{Builder, Data, Hidden};
use crate::archive::stored;
use crate::raw::{self, HEADER_LEN};
use crate::{Error, Flags, cipher, fat};

/// A part of the file. Parts that had the same offset are written in the order of these variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    Entry(usize),
    Hidden(usize),
    Fat,
}

/// A piece with its place in the source. The fields are in the order in which they sort.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    offset: u64,
    /// An empty entry goes before the data that starts at its offset.
    takes_room: bool,
    piece: Piece,
}

impl<B: AsRef<[u8]>> Builder<B> {
    /// The bytes of the file, in order. Data is borrowed unless it has to be enciphered.
    pub(super) fn write(&self) -> Result<Vec<Cow<'_, [u8]>>, Error> {
        let source_offsets = self.source_offsets();
        let mut layout = Layout::new();
        let mut records: Vec<_> = self.slots.iter().map(|slot| slot.record).collect();
        let mut fat_offset = 0;
        for Placed { piece, .. } in self.pieces() {
            match piece {
                Piece::Hidden(number) => self.write_hidden(&self.hidden[number], &mut layout),
                Piece::Entry(index) => {
                    let offset = self.write_entry(index, &source_offsets, &mut layout)?;
                    records[index].offset = (offset as u32).into();
                }
                Piece::Fat => {
                    let len = records.as_bytes().len();
                    fat_offset = layout.reserve_fat(len, self.header.fat_extent().end);
                }
            }
            if u32::try_from(layout.len()).is_err() {
                return Err(Error::TooLarge(layout.len()));
            }
        }
        // An external or empty entry keeps its offset, which may be past the end of a shorter file.
        // If its cache slot were also not zero, the reader would consider the FAT garbled.
        for record in &mut records {
            if fat::looks_garbled(record, layout.len() as usize) {
                record.cache_slot = [0; 16];
            }
        }
        let header = self.stored_header(fat_offset as u32);
        let mut fat = records.as_bytes().to_vec();
        if let Some(key) = self.version.fat_key(fat_offset as u32) {
            cipher::apply(&mut fat, key);
        }
        Ok(layout.finish(header.as_bytes().to_vec(), fat))
    }

    /// The offsets from the end of the source's header to the end of the source. For an archive
    /// that is reassembled from raw parts, the end is derived from those parts.
    fn source_offsets(&self) -> RangeInclusive<u64> {
        let entries = self.slots.iter().filter_map(|slot| slot.origin.clone());
        let hidden = self.hidden.iter().map(|hidden| hidden.origin.clone());
        let mut end = HEADER_LEN.max(self.source.as_ref().len() as u64);
        for origin in entries.chain(hidden).chain([self.header.fat_extent()]) {
            if !origin.is_empty() {
                end = end.max(origin.end);
            }
        }
        HEADER_LEN..=end
    }

    /// All pieces, in the order in which they are written.
    fn pieces(&self) -> Vec<Placed> {
        let fat = self.header.fat_extent();
        let fat_offset = if fat.is_empty() { u64::MAX } else { fat.start };
        let mut pieces = Vec::new();
        let mut place = |offset, takes_room, piece| {
            pieces.push(Placed {
                offset,
                takes_room,
                piece,
            });
        };
        for (index, slot) in self.slots.iter().enumerate() {
            match &slot.origin {
                Some(origin) => place(origin.start, !origin.is_empty(), Piece::Entry(index)),
                None => place(fat_offset, true, Piece::Entry(index)),
            }
        }
        for (number, hidden) in self.hidden.iter().enumerate() {
            place(hidden.origin.start, true, Piece::Hidden(number));
        }
        place(fat_offset, true, Piece::Fat);
        pieces.sort_unstable();
        pieces
    }

    fn write_hidden<'a>(&'a self, hidden: &'a Hidden, layout: &mut Layout<'a>) {
        let Hidden { origin, data } = hidden;
        let bytes = match data {
            Data::Source => &self.source.as_ref()[origin.start as usize..origin.end as usize],
            Data::Owned(bytes) => bytes,
        };
        layout.push(bytes.into(), Some(origin), matches!(data, Data::Source));
    }

    /// Writes the data of the entry at `index`, and returns the offset for its record.
    fn write_entry<'a>(
        &'a self,
        index: usize,
        source_offsets: &RangeInclusive<u64>,
        layout: &mut Layout<'a>,
    ) -> Result<u64, Error> {
        let slot = &self.slots[index];
        let data = self.stored_form(index)?;
        if let Some(origin) = &slot.origin
            && data.is_empty()
        {
            // An offset that has no meaning is kept. One that is inside the source moves with the
            // data around it.
            if self.entry_in(index).is_external() || !source_offsets.contains(&origin.start) {
                return Ok(slot.record.offset.get().into());
            }
            return Ok(layout.moved(origin.start).unwrap_or(layout.len()));
        }
        let is_verbatim = matches!(slot.data, Data::Source);
        Ok(layout.push(data, slot.origin.as_ref(), is_verbatim))
    }

    /// The data of the entry at `index` as the file holds it: enciphered, if its flags say so.
    pub(super) fn stored_form(&self, index: usize) -> Result<Cow<'_, [u8]>, Error> {
        let entry = self.entry_in(index);
        if entry.is_external() {
            return Ok(Cow::Borrowed(&[]));
        }
        let Data::Owned(plain) = &self.slots[index].data else {
            return stored(self.source.as_ref(), entry).map(Cow::Borrowed);
        };
        let mut data = Cow::Borrowed(&plain[..]);
        if entry.flags().contains(Flags::ENCIPHERED) {
            cipher::apply_to_entry(data.to_mut());
        }
        Ok(data)
    }

    fn stored_header(&self, fat_offset: u32) -> raw::Header {
        let mut header = raw::Header {
            version: self.version.get().into(),
            count: (self.slots.len() as u32).into(),
            ..self.header
        };
        // The game ignores the offset of an empty FAT, so it can hold anything.
        if header.count != 0 || self.header.count != 0 {
            header.fat_offset = fat_offset.into();
        }
        header
    }
}
