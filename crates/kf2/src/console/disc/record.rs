//! The directory records of ISO 9660.

use std::ops::Range;

use gamearc_core::bytes;
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned, big_endian};

use super::SECTOR;
use crate::error::{Error, Result};

const IS_FOLDER: u8 = 2;
/// The flag that is set in every record of a file except the last.
const CONTINUES: u8 = 0x80;
/// The XA attributes for Form 2 and interleaved sectors.
const XA_STREAM: u16 = 0x3000;
const XA_AUDIO: u16 = 0x4000;

/// A number as ISO 9660 stores it: in both byte orders.
#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
pub(super) struct BothOrders(U32, big_endian::U32);

impl BothOrders {
    pub fn new(value: u32) -> Self {
        Self(value.into(), value.into())
    }

    pub fn get(&self) -> u64 {
        self.0.get().into()
    }
}

#[derive(FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct StoredRecord {
    len: u8,
    /// Sectors of extended attributes before the data.
    attribute_sectors: u8,
    sector: BothOrders,
    size: BothOrders,
    date: [u8; 7],
    flags: u8,
    interleave_unit: u8,
    interleave_gap: u8,
    volume: U16,
    volume_big_endian: big_endian::U16,
    name_len: u8,
}

/// What a CD-ROM XA disc puts after a record's name.
#[derive(FromBytes, KnownLayout, Immutable, Unaligned)]
#[repr(C)]
struct XaRecord {
    owner: [u8; 4],
    attributes: big_endian::U16,
    signature: [u8; 2],
}
const _: () = assert!(size_of::<StoredRecord>() == 33 && size_of::<XaRecord>() == 8);

/// A run of sectors that holds a file, or a part of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Extent {
    pub sector: u64,
    /// In bytes of data.
    pub len: u64,
}

impl Extent {
    pub fn sectors(self) -> Range<u64> {
        self.sector..self.sector + self.len.div_ceil(SECTOR as u64)
    }

    /// The bytes of data that the extent has in one of its sectors.
    pub fn len_in(self, sector: u64) -> usize {
        let left = self.len - (sector - self.sector) * SECTOR as u64;
        left.min(SECTOR as u64) as usize
    }
}

/// A folder's entry for one file or subfolder: one directory record, or several in a row.
#[derive(Debug, Clone)]
pub(super) struct Record {
    /// Without the version.
    pub name: Box<[u8]>,
    pub is_folder: bool,
    /// At least one.
    pub extents: Vec<Extent>,
    /// Whether a further extent is due.
    continues: bool,
    interleave_gap: u8,
    xa_attributes: u16,
}

impl Record {
    /// Reads `data`, which is all of one directory record.
    pub fn read(data: &[u8]) -> Result<Self> {
        let stored = bytes::record::<StoredRecord>(data, 0, "a directory record")?;
        let name_at = size_of::<StoredRecord>() as u64;
        let name = bytes::slice(data, name_at, stored.name_len.into(), "a file name")?;
        let xa_at = (name_at + name.len() as u64).next_multiple_of(2);
        let xa_attributes = match bytes::record::<XaRecord>(data, xa_at, "") {
            Ok(xa) if xa.signature == *b"XA" => xa.attributes.get(),
            _ => 0,
        };
        let extent = Extent {
            sector: stored.sector.get() + u64::from(stored.attribute_sectors),
            len: stored.size.get(),
        };
        Ok(Self {
            name: without_version(name).into(),
            is_folder: stored.flags & IS_FOLDER != 0,
            extents: vec![extent],
            continues: stored.flags & CONTINUES != 0,
            interleave_gap: stored.interleave_gap,
            xa_attributes,
        })
    }

    /// Whether the record is the `.` or `..` entry of its folder.
    pub fn is_self_or_parent(&self) -> bool {
        matches!(*self.name, [0 | 1])
    }

    pub fn is_marked_as_stream(&self) -> bool {
        self.xa_attributes & XA_STREAM != 0
    }

    pub fn is_audio(&self) -> bool {
        self.xa_attributes & XA_AUDIO != 0
    }

    /// Whether `next`, the following record of the folder, is a further extent of this file.
    pub fn is_continued_by(&self, next: &Self) -> bool {
        self.continues && self.name == next.name && self.is_folder == next.is_folder
    }

    /// Adds the extent of a record that [continues](Self::is_continued_by) this one.
    pub fn append(&mut self, next: Self) {
        self.extents.extend(next.extents);
        self.continues = next.continues;
        self.interleave_gap = self.interleave_gap.max(next.interleave_gap);
    }

    /// Fails unless the extents, read straight through, are the whole file.
    pub fn check_layout(&self) -> Result<()> {
        if self.interleave_gap != 0 {
            return Err(Error::Interleaved {
                gap: self.interleave_gap,
            });
        }
        if self.continues {
            return Err(Error::MissingExtent);
        }
        Ok(())
    }

    /// The bytes of data in all extents.
    pub fn len(&self) -> u64 {
        self.extents.iter().map(|extent| extent.len).sum()
    }

    pub fn sector_count(&self) -> u64 {
        self.extents
            .iter()
            .map(|extent| extent.len.div_ceil(SECTOR as u64))
            .sum()
    }

    /// The sectors of all extents, in order.
    pub fn sectors(&self) -> impl Iterator<Item = u64> {
        self.extents.iter().copied().flat_map(Extent::sectors)
    }
}

/// Points the directory record at the start of `record` to `extent`, which fits a CD. All else
/// stays, but a file that moves leaves its extended attributes behind.
pub(super) fn set_extent(record: &mut [u8], extent: Extent) {
    let Ok((stored, _)) = StoredRecord::mut_from_prefix(record) else {
        return;
    };
    if stored.sector.get() + u64::from(stored.attribute_sectors) != extent.sector {
        stored.attribute_sectors = 0;
        stored.sector = BothOrders::new(extent.sector as u32);
    }
    stored.size = BothOrders::new(extent.len as u32);
}

/// Removes the version from a name, and the dot that comes before it even without an extension.
fn without_version(name: &[u8]) -> &[u8] {
    let Some(semicolon) = name.iter().rposition(|&byte| byte == b';') else {
        return name;
    };
    if !name[semicolon + 1..].iter().all(u8::is_ascii_digit) {
        return name;
    }
    let name = &name[..semicolon];
    name.strip_suffix(b".").unwrap_or(name)
}
