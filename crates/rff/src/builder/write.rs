//! Laying the file out.
//!
//! Everything is written in the order in which it lay in the source, with new data just before the FAT. So an archive
//! without edits gets its old offsets back, whatever its layout.

use std::borrow::Cow;
use std::ops::Range;

use zerocopy::IntoBytes;

use super::{Builder, Data};
use crate::archive::stored;
use crate::raw::{self, HEADER_LEN, RECORD_LEN};
use crate::{Entry, Error, Flags, cipher, fat};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    Entry(usize),
    Hidden(usize),
    Fat,
}

/// The file so far.
struct Layout {
    bytes: Vec<u8>,
    /// The offset in the source that corresponds to the end of `bytes`.
    source_end: u64,
    /// Entries may overlap each other from here on. Before it lie the header or the FAT, which change.
    shareable_from: usize,
    /// From here on, `bytes` is a copy of one stretch of the source.
    verbatim_from: usize,
}

impl Layout {
    /// Where an offset of the source has gone, if it is not behind what was written.
    fn moved(&self, offset: u64) -> Option<usize> {
        self.bytes
            .len()
            .checked_sub(usize::try_from(self.source_end.checked_sub(offset)?).ok()?)
    }

    /// Writes `data`, which lay at `origin`. It goes on overlapping its neighbour for as long as the bytes agree.
    fn push(&mut self, data: &[u8], origin: Option<&Range<u64>>, is_verbatim: bool) -> usize {
        let end = self.bytes.len();
        let agrees = |&start: &usize| {
            let shared = (end - start).min(data.len());
            (is_verbatim && start >= self.verbatim_from)
                || self.bytes[start..start + shared] == data[..shared]
        };
        let same_size = origin.filter(|origin| origin.end - origin.start == data.len() as u64);
        let overlap = same_size
            .and_then(|origin| self.moved(origin.start))
            .filter(|&start| start >= self.shareable_from)
            .filter(agrees);
        let start = overlap.unwrap_or(end);
        self.bytes
            .extend_from_slice(data.get(end - start..).unwrap_or_default());
        if let Some(origin) = origin {
            self.source_end = if overlap.is_some() {
                origin.end.max(self.source_end)
            } else {
                origin.end
            };
        }
        if !is_verbatim {
            self.verbatim_from = self.bytes.len();
        } else if overlap.is_none() {
            self.verbatim_from = start;
        }
        start
    }
}

impl<B: AsRef<[u8]>> Builder<B> {
    pub(super) fn write(&self) -> Result<Vec<u8>, Error> {
        let source = self.source.as_ref();
        let origins = self
            .slots
            .iter()
            .filter_map(|slot| slot.origin.clone())
            .chain(self.hidden.iter().map(|(origin, _)| origin.clone()));
        let source_len = origins
            .chain([self.fat_origin()])
            .filter(|origin| !origin.is_empty())
            .map(|origin| origin.end)
            .max();
        let inside = HEADER_LEN..=source_len.unwrap_or(HEADER_LEN).max(source.len() as u64);

        let header_len = HEADER_LEN as usize;
        let mut layout = Layout {
            bytes: vec![0; header_len],
            source_end: HEADER_LEN,
            shareable_from: header_len,
            verbatim_from: header_len,
        };
        layout.bytes.reserve(source.len());
        let mut records: Vec<_> = self.slots.iter().map(|slot| slot.record).collect();
        let mut fat_offset = 0;
        for piece in self.pieces() {
            match piece {
                Piece::Hidden(number) => {
                    let (origin, data) = &self.hidden[number];
                    match data {
                        Data::Source => layout.push(
                            &source[origin.start as usize..origin.end as usize],
                            Some(origin),
                            true,
                        ),
                        Data::Owned(bytes) => layout.push(bytes, Some(origin), false),
                    };
                }
                Piece::Entry(index) => {
                    let (slot, data) = (&self.slots[index], self.stored_form(index)?);
                    let is_external =
                        Flags::from_bits_retain(slot.record.flags).contains(Flags::EXTERNAL);
                    let offset = match &slot.origin {
                        // An offset that points at nothing is kept, or follows the place that it marks.
                        Some(origin)
                            if data.is_empty()
                                && (is_external || !inside.contains(&origin.start)) =>
                        {
                            continue;
                        }
                        Some(origin) if data.is_empty() => {
                            layout.moved(origin.start).unwrap_or(layout.bytes.len())
                        }
                        origin => {
                            layout.push(&data, origin.as_ref(), matches!(slot.data, Data::Source))
                        }
                    };
                    records[index].offset = (offset as u32).into();
                }
                Piece::Fat => {
                    fat_offset = layout.bytes.len();
                    layout
                        .bytes
                        .resize(fat_offset + records.len() * RECORD_LEN as usize, 0);
                    (layout.shareable_from, layout.verbatim_from) =
                        (layout.bytes.len(), layout.bytes.len());
                    layout.source_end = self.fat_origin().end;
                }
            }
            if u32::try_from(layout.bytes.len()).is_err() {
                return Err(Error::TooLarge(layout.bytes.len() as u64));
            }
        }
        // An external or empty entry keeps its offset, which a shorter file can leave outside.
        for record in records
            .iter_mut()
            .filter(|record| fat::looks_garbled(record, layout.bytes.len()))
        {
            record.cache_slot = [0; 16];
        }
        Ok(self.seal(layout.bytes, fat_offset, &records))
    }

    fn pieces(&self) -> impl Iterator<Item = Piece> {
        let fat = if self.fat_origin().is_empty() {
            u64::MAX
        } else {
            self.fat_origin().start
        };
        let entries = self
            .slots
            .iter()
            .enumerate()
            .map(|(index, slot)| match &slot.origin {
                Some(origin) => (origin.start, !origin.is_empty(), Piece::Entry(index)),
                None => (fat, true, Piece::Entry(index)),
            });
        let hidden = self
            .hidden
            .iter()
            .enumerate()
            .map(|(number, (origin, _))| (origin.start, true, Piece::Hidden(number)));
        let mut pieces: Vec<_> = entries
            .chain(hidden)
            .chain([(fat, true, Piece::Fat)])
            .collect();
        pieces.sort_unstable();
        pieces.into_iter().map(|(.., piece)| piece)
    }

    fn stored_form(&self, index: usize) -> Result<Cow<'_, [u8]>, Error> {
        let entry = Entry {
            index,
            record: self.slots[index].record,
        };
        Ok(match &self.slots[index].data {
            _ if entry.flags().contains(Flags::EXTERNAL) => Cow::Borrowed(&[]),
            Data::Source => Cow::Borrowed(stored(self.source.as_ref(), entry)?),
            Data::Owned(plain) => {
                let mut data = Cow::Borrowed(&plain[..]);
                if entry.flags().contains(Flags::ENCIPHERED) {
                    cipher::apply_to_entry(data.to_mut());
                }
                data
            }
        })
    }

    /// Fills in the FAT and the header.
    fn seal(&self, mut bytes: Vec<u8>, fat_offset: usize, records: &[raw::Record]) -> Vec<u8> {
        let fat = &mut bytes[fat_offset..][..records.as_bytes().len()];
        fat.copy_from_slice(records.as_bytes());
        if let Some(key) = self.version.fat_key(fat_offset as u32) {
            cipher::apply(fat, key);
        }
        let mut header = raw::Header {
            version: self.version.get().into(),
            count: (records.len() as u32).into(),
            ..self.header
        };
        // The game ignores the offset of an empty FAT, so it can hold anything.
        if header.count != 0 || self.header.count != 0 {
            header.fat_offset = (fat_offset as u32).into();
        }
        bytes[..HEADER_LEN as usize].copy_from_slice(header.as_bytes());
        bytes
    }
}
