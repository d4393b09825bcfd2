//! The records as they are stored. Both are little-endian and have alignment 1.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{Flags, Id, Name};

/// The first four bytes of every archive.
pub const SIGNATURE: [u8; 4] = *b"RFF\x1a";

/// The start of the file. It is never enciphered.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Header {
    /// [`SIGNATURE`].
    pub signature: [u8; 4],
    /// The major version in the high byte, the minor in the low.
    pub version: U16,
    /// Unused. Real files have leftover memory here.
    pub padding: [u8; 2],
    /// Where the file allocation table (FAT) starts, from the start of the file.
    pub fat_offset: U32,
    /// The number of records in the FAT.
    pub count: U32,
    /// Unused, like `padding`.
    pub trailing_padding: [u8; 16],
}

impl Header {
    /// The bytes of the file that the FAT takes up.
    pub(crate) fn fat_extent(&self) -> Range<u64> {
        let start = u64::from(self.fat_offset.get());
        start..start + u64::from(self.count.get()) * RECORD_LEN
    }
}

/// One entry of the FAT, deciphered.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Record {
    /// The DOS game keeps pointers here once it has loaded the FAT, so a file must hold zeros.
    pub cache_slot: [u8; 16],
    /// Where the data starts, from the start of the file.
    pub offset: U32,
    /// The data's length in bytes.
    pub size: U32,
    /// Unused, and zero in every known file.
    pub packed_size: U32,
    /// Seconds since 1970.
    pub time: U32,
    /// See [`Flags`].
    pub flags: u8,
    /// The extension, which is also the entry's type, padded with NULs.
    pub extension: [u8; 3],
    /// The name before the dot, padded with NULs.
    pub stem: [u8; 8],
    /// The id, if the flags say that there is one.
    pub id: U32,
}

impl Record {
    /// Returns the stem and the extension together.
    pub fn name(&self) -> Name {
        Name {
            stem: self.stem,
            extension: self.extension,
        }
    }

    /// Sets the stem and the extension.
    pub fn set_name(&mut self, name: Name) {
        self.stem = name.stem;
        self.extension = name.extension;
    }

    /// A record with this name, and zeros everywhere else.
    pub(crate) fn named(name: Name) -> Self {
        let mut record = Self::new_zeroed();
        record.set_name(name);
        record
    }

    /// Sets or clears the id, together with its flag.
    pub(crate) fn set_id(&mut self, id: Option<Id>) {
        let mut flags = Flags::from_bits_retain(self.flags);
        flags.set(Flags::HAS_ID, id.is_some());
        self.flags = flags.bits();
        self.id = id.map_or(0, Id::get).into();
    }

    pub(crate) fn has_dirty_cache_slot(&self) -> bool {
        self.cache_slot != [0; 16]
    }
}

pub(crate) const HEADER_LEN: u64 = size_of::<Header>() as u64;
pub(crate) const RECORD_LEN: u64 = size_of::<Record>() as u64;

const _: () = assert!(HEADER_LEN == 32 && RECORD_LEN == 48);
