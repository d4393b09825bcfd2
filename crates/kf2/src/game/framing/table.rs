//! The table of slots at the start of a T archive.

use gamearc_core::bytes;
use zerocopy::little_endian::U16;

use super::checksum::ends_in_checksum;
use crate::console::disc::SECTOR;
use crate::error::{Error, Result};
use crate::raw;

/// The most slots whose table fits in the one sector that the game reads.
pub(crate) const MOST_SLOTS_IN_A_SECTOR: usize = SECTOR / 2 - 2;

/// The bytes taken by the count and by the start of each slot and of the end.
pub(crate) const fn table_len(slots: usize) -> usize {
    2 * slots + 4
}

/// A view of an archive that [`Table::check`] has accepted.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a>(pub &'a [u8]);

impl<'a> Table<'a> {
    /// Checks that the slots follow the table, in order, and end within `file`.
    pub fn check(file: &'a [u8]) -> Result<Self> {
        let slots = bytes::record::<U16>(file, 0, "the T archive's slot count")?.get();
        let starts = bytes::records::<U16>(file, 2, u64::from(slots) + 1, "the T archive's table")?;
        let table = Self(file);
        if table.start(0) < table_len(slots.into()) {
            return Err(Error::invalid(
                "the first slot's sector",
                2,
                starts[0].get(),
                "past the T archive's table",
            ));
        }
        if let Some(slot) = starts.windows(2).position(|pair| pair[0] > pair[1]) {
            return Err(Error::BackwardSlot {
                slot,
                start: starts[slot].get(),
                end: starts[slot + 1].get(),
            });
        }
        bytes::check(file.len() as u64, 0, table.end() as u64, "the T archive")?;
        Ok(table)
    }

    fn halfword(self, index: usize) -> usize {
        let (halfwords, _) = self.0.as_chunks();
        u16::from_le_bytes(halfwords[index]).into()
    }

    pub fn slots(self) -> usize {
        self.halfword(0)
    }

    /// Where a slot starts, in bytes.
    pub fn start(self, slot: usize) -> usize {
        self.halfword(1 + slot) * SECTOR
    }

    pub fn end(self) -> usize {
        self.start(self.slots())
    }

    pub fn entry(self, slot: usize) -> &'a [u8] {
        &self.0[self.start(slot)..self.start(slot + 1)]
    }

    pub fn header_padding(self) -> &'a [u8] {
        &self.0[table_len(self.slots())..self.start(0)]
    }

    fn has_a_checksum(self) -> bool {
        (0..self.slots()).any(|slot| ends_in_checksum(self.entry(slot)))
    }
}

/// Whether `file` is a valid archive, and unlikely to be one by chance.
pub(crate) fn is_intact(file: &[u8]) -> bool {
    let Ok(table) = Table::check(file) else {
        return false;
    };
    // Some lists of small numbers are in the right order by chance, so that test is not enough.
    let has_entries = table.end() > table.start(0);
    table.end() == file.len()
        || (has_entries && raw::is_blank(table.header_padding()))
        || table.has_a_checksum()
}

/// The length of an archive that is inside another container. There, it is accepted only with a
/// valid checksum.
pub(crate) fn nested_len(data: &[u8]) -> Option<usize> {
    let table = Table::check(data).ok()?;
    table.has_a_checksum().then(|| table.end())
}

/// Whether `file` starts with a table that is cut short, reaches too far, or has a wrong value or
/// two.
pub(crate) fn resembles_archive(file: &[u8]) -> bool {
    let mut halfwords = raw::halfwords_of(file).map(usize::from);
    let Some(slots @ 1..) = halfwords.next() else {
        return false;
    };
    let starts: Vec<_> = halfwords.take(slots + 1).collect();
    let header_sectors = table_len(slots).div_ceil(SECTOR);
    if starts.first() != Some(&header_sectors) || starts.len() < (slots + 1).min(4) {
        return false;
    }
    let rises = starts.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falls = starts.windows(2).filter(|pair| pair[0] > pair[1]).count();
    let header_end = file.len().min(header_sectors * SECTOR);
    let padding = file.get(table_len(slots)..header_end).unwrap_or_default();
    match falls {
        0 => rises >= 8 || (rises > 0 && (raw::is_blank(padding) || Table::check(file).is_ok())),
        1 | 2 => rises > 0 && file.len() > SECTOR && raw::is_blank(padding),
        _ => false,
    }
}
