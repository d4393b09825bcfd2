//! What the FAT says about an entry.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::{Error, Name, Warning, raw};

bitflags::bitflags! {
    /// The flags that tell the game how to treat an entry. Unnamed bits are preserved by edits.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u8 {
        /// The entry can be found by its type and id, as well as by name.
        const HAS_ID = 0x01;
        /// The data is not in the archive, but in a loose file of the entry's name.
        const EXTERNAL = 0x02;
        /// The entry is loaded when the archive is opened.
        const PRELOAD = 0x04;
        /// The entry is loaded and locked in memory when the archive is opened.
        const PRELOCK = 0x08;
        /// The first 256 bytes are enciphered.
        const ENCIPHERED = 0x10;
        const _ = !0;
    }
}

/// NBlood mistakes an entry with this flag for one of its own in-memory entries, and dereferences a
/// null pointer.
pub(crate) const CRASHING_FLAG: Flags = Flags::from_bits_retain(0x20);

/// The number by which the game finds an entry among those of the same type. Zero is a valid id.
///
/// It can be parsed from a decimal number, or a hexadecimal one that starts with `0x`. A negative
/// number is stored as its two's complement, as in scripts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    /// Returns the id as a number.
    pub const fn get(self) -> u32 {
        self.0
    }
}

impl From<u32> for Id {
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Id {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse_word(text)
            .map(Self)
            .ok_or_else(|| Error::BadId(text.to_owned()))
    }
}

/// Parses a signed or unsigned 32-bit number in decimal or hex.
pub(crate) fn parse_word(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let magnitude = match digits.split_at_checked(2) {
        Some(("0x" | "0X", hex)) => u32::from_str_radix(hex, 16).ok()?,
        _ => digits.parse().ok()?,
    };
    if !text.starts_with('-') {
        return Some(magnitude);
    }
    if magnitude > i32::MIN.unsigned_abs() {
        return None;
    }
    Some(magnitude.wrapping_neg())
}

/// An entry of an [`Archive`](crate::Archive) or a [`Builder`](crate::Builder).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry {
    pub(crate) index: usize,
    pub(crate) record: raw::Record,
}

impl Entry {
    /// Returns the position in the FAT, from 0. Removing an earlier entry changes it.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Returns the name as it is stored. Several entries can have the same name.
    pub fn name(&self) -> Name {
        self.record.name()
    }

    /// Returns the id, or `None` if [`Flags::HAS_ID`] is not set. The record's id field is ignored
    /// in that case.
    pub fn id(&self) -> Option<Id> {
        let has_id = self.flags().contains(Flags::HAS_ID);
        has_id.then_some(Id(self.record.id.get()))
    }

    /// Returns all eight flag bits, including those without a name.
    pub fn flags(&self) -> Flags {
        Flags::from_bits_retain(self.record.flags)
    }

    /// Returns the length of the data in bytes. For an external entry, this is the number of bytes
    /// that are read from its loose file.
    pub fn size(&self) -> u64 {
        self.record.size.get().into()
    }

    /// Returns the modification time, in seconds since 1970. The game ignores it, and in old files
    /// it may differ from UTC by several hours.
    pub fn time(&self) -> u32 {
        self.record.time.get()
    }

    /// Returns the whole record, deciphered. In a builder, its offset is not final.
    pub fn raw(&self) -> &raw::Record {
        &self.record
    }

    pub(crate) fn is_external(&self) -> bool {
        self.flags().contains(Flags::EXTERNAL)
    }

    /// The bytes of the file that it takes up, which are none if it is external.
    pub(crate) fn extent(&self) -> Range<u64> {
        let start = u64::from(self.record.offset.get());
        let len = if self.is_external() { 0 } else { self.size() };
        start..start + len
    }

    /// The problems that its record will cause in the game.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let name = self.name();
        let mut warnings = Vec::new();
        if self.size() == 0 {
            warnings.push(Warning::Empty(name));
        }
        if name != name.canonical() {
            warnings.push(Warning::UnfindableName(name));
        }
        if self.record.has_dirty_cache_slot() {
            warnings.push(Warning::DirtyCacheSlot(name));
        }
        if self.flags().contains(CRASHING_FLAG) {
            warnings.push(Warning::CrashingFlag(name));
        }
        warnings
    }
}
