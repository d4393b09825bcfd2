//! One slot of a T archive.

use std::fmt;

use super::SECTOR;
use crate::console::sound;
use crate::error::{Error, Result};
use crate::game::catalogue::Catalogue;
use crate::game::detect;
use crate::game::framing::checksum::{checksum, ends_in_checksum, last_word, without_checksum};
use crate::game::framing::measure::Found;
use crate::game::framing::table::Table;
use crate::game::role::Role;
use crate::kind::Kind;
use crate::raw;

/// The state of an entry's last word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checksum {
    /// It is the checksum of what comes before it.
    Valid,
    /// The entry needs none: it is a sound body, or the slot is empty.
    NotNeeded,
    /// It is not the checksum, so the game would retry reading the entry forever.
    #[non_exhaustive]
    Wrong {
        /// The last word.
        stored: u32,
        /// What it should be.
        computed: u32,
    },
}

/// One slot of an [`Archive`](super::Archive). Its kind, payload and checksum are worked out on
/// each call.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub(super) table: Table<'a>,
    pub(super) catalogue: Catalogue,
    pub(super) slot: usize,
}

impl<'a> Entry<'a> {
    /// The number by which the game asks for the entry.
    pub fn slot(self) -> usize {
        self.slot
    }

    /// The entry's number when empty slots are not counted, as in KFModTool; `None` for an empty
    /// slot.
    pub fn dense_index(self) -> Option<usize> {
        if self.is_empty() {
            return None;
        }
        let earlier = (0..self.slot).map(|slot| self.table.entry(slot));
        Some(earlier.filter(|entry| !entry.is_empty()).count())
    }

    /// Where the entry starts, in bytes from the start of the archive.
    pub fn offset(self) -> usize {
        self.table.start(self.slot)
    }

    /// Whether the slot holds nothing.
    pub fn is_empty(self) -> bool {
        self.bytes().is_empty()
    }

    /// The whole entry: payload, padding and checksum.
    pub fn bytes(self) -> &'a [u8] {
        self.table.entry(self.slot)
    }

    /// The file in the entry, without padding and checksum.
    ///
    /// No length is stored, so it is taken from the format. [Raw](Kind::Raw) data ends at its last
    /// non-zero byte.
    pub fn payload(self) -> &'a [u8] {
        &self.bytes()[..self.found().len]
    }

    /// The format of the payload. One that is unknown or too damaged to read is [raw](Kind::Raw).
    pub fn kind(self) -> Kind {
        self.found().kind
    }

    /// Returns what the game uses the entry for, if the [archive's name](super::Archive::with_name)
    /// is one of the game's.
    pub fn role(self) -> Option<Role> {
        self.expected_role().filter(|role| role.suits(self.kind()))
    }

    /// Checks the entry's last word, which reads the whole entry.
    pub fn checksum(self) -> Checksum {
        let Some(stored) = last_word(self.bytes()) else {
            return Checksum::NotNeeded;
        };
        if self.is_sound_body() {
            return Checksum::NotNeeded;
        }
        let computed = checksum(self.bytes());
        if computed == stored {
            Checksum::Valid
        } else {
            Checksum::Wrong { stored, computed }
        }
    }

    /// Fails if the entry needs a checksum and has a wrong one.
    pub(crate) fn verify_checksum(self) -> Result<()> {
        match self.checksum() {
            Checksum::Wrong { stored, computed } => Err(Error::WrongChecksum {
                slot: self.slot,
                stored,
                computed,
            }),
            Checksum::Valid | Checksum::NotNeeded => Ok(()),
        }
    }

    /// The role of the slot, whether or not the entry suits it.
    pub(crate) fn expected_role(self) -> Option<Role> {
        self.catalogue.role(self.slot, self.bytes())
    }

    /// The bytes of the slot before, if there is one.
    fn previous(self) -> &'a [u8] {
        match self.slot {
            0 => &[],
            slot => self.table.entry(slot - 1),
        }
    }

    fn is_sound_body(self) -> bool {
        is_sound_body(self.previous(), self.expected_role(), self.bytes())
    }

    /// The format and length of the payload.
    pub(crate) fn found(self) -> Found {
        let bytes = self.bytes();
        if self.is_sound_body() {
            // If the header states too small a size, the body must still keep all its audio.
            let len = match sound::vb_len(self.previous()) {
                Some(stated) if stated.next_multiple_of(SECTOR) == bytes.len() => stated,
                _ => bytes.len(),
            };
            return Found::new(Kind::Vb, len);
        }
        let mut found = detect::identify_as(self.expected_role(), bytes);
        if found.kind == Kind::Raw {
            found.len = raw::without_trailing_zeros(without_checksum(bytes)).len();
        }
        found
    }
}

/// Whether `data` is a sound body, given the entry before it and the role of its slot.
pub(super) fn is_sound_body(previous: &[u8], role: Option<Role>, data: &[u8]) -> bool {
    let follows_header = sound::vh_len(previous).is_ok();
    if sound::starts_like_vb(data) {
        follows_header || role.is_some_and(|role| role.kind() == Kind::Vb)
    } else {
        follows_header && !ends_in_checksum(data) && detect::identify(data).kind == Kind::Raw
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("slot", &self.slot)
            .field("len", &self.bytes().len())
            .finish_non_exhaustive()
    }
}
