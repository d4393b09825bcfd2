//! The records as they are stored. Both are little-endian and have alignment 1.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::Name;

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
    /// Arbitrary; real files hold leftover memory here.
    pub padding: [u8; 2],
    /// Where the file allocation table (FAT) starts, from the start of the file.
    pub fat_offset: U32,
    /// The number of records in the FAT.
    pub count: U32,
    /// Arbitrary, like `padding`.
    pub trailing_padding: [u8; 16],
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
    /// See [`Flags`](crate::Flags).
    pub flags: u8,
    /// The extension, which is also the entry's type, padded with NULs.
    pub extension: [u8; 3],
    /// The name before the dot, padded with NULs.
    pub stem: [u8; 8],
    /// The id, if the flags say that there is one.
    pub id: U32,
}

impl Record {
    /// The stem and the extension together.
    pub fn name(&self) -> Name {
        Name {
            stem: self.stem,
            extension: self.extension,
        }
    }

    /// Sets the stem and the extension.
    pub fn set_name(&mut self, name: Name) {
        (self.stem, self.extension) = (name.stem, name.extension);
    }
}

pub(crate) const HEADER_LEN: u64 = size_of::<Header>() as u64;
pub(crate) const RECORD_LEN: u64 = size_of::<Record>() as u64;

const _: () = assert!(HEADER_LEN == 32 && RECORD_LEN == 48);
