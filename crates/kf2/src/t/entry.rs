use std::fmt;

use super::checksum::last_word;
use super::table::Table;
use super::{Checksum, SECTOR, checksum, ends_in_checksum, without_checksum};
use crate::kind::{self, Found};
use crate::role::Catalogue;
use crate::{Kind, Role, raw, sound};

/// One slot of an [`Archive`](super::Archive). Its kind, payload and checksum are worked out on each call.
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

    /// The entry's number when empty slots are not counted, as in KFModTool; `None` for an empty slot.
    pub fn dense_index(self) -> Option<usize> {
        (!self.is_empty()).then(|| {
            (0..self.slot)
                .filter(|&slot| !self.table.entry(slot).is_empty())
                .count()
        })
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
    /// No length is stored, so it is taken from the format. [Raw](Kind::Raw) data ends at its last non-zero byte.
    pub fn payload(self) -> &'a [u8] {
        &self.bytes()[..self.found().len]
    }

    /// The format of the payload.
    pub fn kind(self) -> Kind {
        self.found().kind
    }

    /// What the game uses the entry for, if the [archive's name](super::Archive::with_name) tells.
    pub fn role(self) -> Option<Role> {
        self.expected_role().filter(|role| role.suits(self.kind()))
    }

    /// Checks the entry's last word.
    pub fn checksum(self) -> Checksum {
        match last_word(self.bytes()).filter(|_| !self.is_sound_body()) {
            Some(stored) => match checksum(self.bytes()) {
                computed if computed == stored => Checksum::Valid,
                computed => Checksum::Wrong { stored, computed },
            },
            None => Checksum::NotNeeded,
        }
    }

    pub(crate) fn expected_role(self) -> Option<Role> {
        self.catalogue.role(self.slot, self.bytes())
    }

    fn previous(self) -> &'a [u8] {
        self.slot
            .checked_sub(1)
            .map_or(&[], |slot| self.table.entry(slot))
    }

    fn is_sound_body(self) -> bool {
        is_sound_body(self.previous(), self.expected_role(), self.bytes())
    }

    pub(crate) fn found(self) -> Found {
        let bytes = self.bytes();
        if self.is_sound_body() {
            // A header that accounts for too little must not cost the body its sound.
            let stated = sound::vb_len(self.previous())
                .filter(|len| len.next_multiple_of(SECTOR) == bytes.len());
            return Found {
                kind: Kind::Vb,
                len: stated.unwrap_or(bytes.len()),
            };
        }
        match kind::identify_as(self.expected_role(), bytes) {
            Found {
                kind: Kind::Raw, ..
            } => Found {
                kind: Kind::Raw,
                len: raw::without_trailing_zeros(without_checksum(bytes)).len(),
            },
            found => found,
        }
    }
}

/// Whether `data` is a sound body, given the entry before it and the role of its slot.
pub(super) fn is_sound_body(previous: &[u8], role: Option<Role>, data: &[u8]) -> bool {
    let follows_header = sound::vh_len(previous).is_ok();
    if sound::starts_like_vb(data) {
        follows_header || role.is_some_and(|role| role.kind() == Kind::Vb)
    } else {
        follows_header && !ends_in_checksum(data) && kind::identify(data).kind == Kind::Raw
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
