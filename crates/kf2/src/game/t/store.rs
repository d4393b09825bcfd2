//! Turning the bytes that were given for one slot into an entry, and what to warn of.

use std::borrow::Cow;

use super::entry::is_sound_body;
use super::{Checksum, Entry, SECTOR};
use crate::console::sound;
use crate::error::{Error, Result};
use crate::game::detect;
use crate::game::framing::checksum::{
    CHECKSUM_LEN, ends_in_checksum, last_word, pad_with_checksum, update_checksum,
};
use crate::game::framing::split;
use crate::game::mo::Mo;
use crate::game::role::{Role, TILE_SET_BUFFER};
use crate::kind::Kind;
use crate::raw;
use crate::warning::Warning;

/// How bytes become an entry.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Store {
    /// Whole sectors that end in a valid checksum, or in the slot's old one, are an
    /// [`Entry`](Self::Entry). Anything else is a [`Payload`](Self::Payload).
    #[default]
    Auto,
    /// A file, to be padded to whole sectors. A checksum follows the padding, unless the file is a
    /// sound body or the edited archive is of a sister game that has no checksums.
    Payload,
    /// A file, to be padded and given a checksum whatever it is.
    PayloadWithChecksum,
    /// A file, to be padded only.
    PayloadWithoutChecksum,
    /// Whole sectors, whose last word is overwritten with their checksum. A sound body is left as
    /// it is.
    Entry,
    /// Whole sectors, to be stored exactly as they are.
    Verbatim,
}

/// A slot that gets new bytes, with everything that decides how they are stored.
pub(super) struct EditedSlot<'a> {
    pub slot: usize,
    /// What it held, unless it was empty.
    pub old: Option<Entry<'a>>,
    pub role: Option<Role>,
    /// Whether the new bytes are a sound body (VB).
    pub is_sound_body: bool,
    pub archive_has_checksums: bool,
}

/// Whether `new` is a sound body, given the entries before it and under it and the slot's role.
///
/// The old entry counts so that a body stays free of a checksum even when its header is gone.
pub(super) fn is_new_sound_body(
    new: &[u8],
    previous: &[u8],
    old: Option<Entry<'_>>,
    role: Option<Role>,
) -> bool {
    if is_sound_body(previous, role, new) {
        return true;
    }
    let Some(old) = old else {
        return false;
    };
    let was_body = old.kind() == Kind::Vb
        || (sound::starts_like_vb(old.bytes()) && old.checksum() != Checksum::Valid);
    let role_allows_body = old
        .expected_role()
        .is_none_or(|role| role.kind() == Kind::Vb);
    was_body && role_allows_body && sound::starts_like_vb(new)
}

impl<'a> EditedSlot<'a> {
    /// The whole entry that `bytes` become.
    pub fn entry(&self, mut bytes: Vec<u8>, store: Store) -> Result<Cow<'a, [u8]>> {
        if bytes.is_empty() {
            return Ok(bytes.into());
        }
        match store {
            Store::Auto if self.is_whole_entry(&bytes) => return self.entry(bytes, Store::Entry),
            Store::Auto | Store::Payload => return Ok(self.padded(bytes)),
            Store::PayloadWithChecksum => pad_with_checksum(&mut bytes),
            Store::PayloadWithoutChecksum => raw::pad(&mut bytes, SECTOR),
            Store::Entry | Store::Verbatim => {
                if !bytes.len().is_multiple_of(SECTOR) {
                    return Err(Error::PartialSector {
                        slot: self.slot,
                        len: bytes.len(),
                    });
                }
                if store == Store::Entry && !self.is_sound_body {
                    update_checksum(&mut bytes);
                }
            }
        }
        Ok(bytes.into())
    }

    fn needs_checksum(&self) -> bool {
        self.archive_has_checksums && !self.is_sound_body
    }

    /// Whether `bytes` are whole sectors that end in a valid checksum, or in the slot's old one.
    fn is_whole_entry(&self, bytes: &[u8]) -> bool {
        let ends_in_old_checksum = self.old.is_some_and(|old| {
            old.checksum() == Checksum::Valid && last_word(old.bytes()) == last_word(bytes)
        });
        ends_in_checksum(bytes) || (bytes.len().is_multiple_of(SECTOR) && ends_in_old_checksum)
    }

    /// Pads a payload, with a checksum if it needs one. An unchanged one gets its old padding.
    fn padded(&self, mut payload: Vec<u8>) -> Cow<'a, [u8]> {
        if let Some(old) = self.old
            && old.payload().len() == payload.len()
            && ends_in_checksum(old.bytes()) == self.needs_checksum()
        {
            if old.payload() == payload {
                return old.bytes().into();
            }
            // Raw data may end in zeros that were taken for padding, and that the game still reads.
            if old.kind() == Kind::Raw {
                let checksum_len = if self.needs_checksum() {
                    CHECKSUM_LEN
                } else {
                    0
                };
                payload.resize(old.bytes().len() - checksum_len, 0);
            }
        }
        if self.needs_checksum() {
            pad_with_checksum(&mut payload);
        } else {
            raw::pad(&mut payload, SECTOR);
        }
        payload.into()
    }

    /// Adds a warning for each way in which the game may not cope with the new `entry`.
    pub fn warn(&self, entry: &[u8], warnings: &mut Vec<Warning>) {
        if entry.is_empty() || self.old.is_some_and(|old| old.bytes() == entry) {
            return;
        }
        let slot = self.slot;
        let new = if self.is_sound_body {
            Kind::Vb
        } else {
            detect::identify_as(self.role, entry).kind
        };
        if let Some(warning) = self.size_warning(new, entry.len()) {
            warnings.push(warning);
        }
        if new == Kind::SizedMix {
            self.warn_of_large_members(entry, warnings);
        }
        if let Some(old) = self.old.map(Entry::kind)
            && old != new
            && old != Kind::Raw
        {
            warnings.push(Warning::KindChanged { slot, old, new });
        }
        if self.role.is_some()
            && let Ok(model) = Mo::parse_as(new, entry)
            && let Some(warning) = model.tmd().foreign_packets()
        {
            warnings.push(warning.in_item(format_args!("slot {slot}")));
        }
        if self.needs_checksum() && !ends_in_checksum(entry) {
            warnings.push(Warning::StoredUnchecked { slot });
        }
    }

    /// The warning for an entry of `len` bytes that outgrows its buffer, or just the old entry.
    fn size_warning(&self, kind: Kind, len: usize) -> Option<Warning> {
        let slot = self.slot;
        let buffer = match self.role.and_then(Role::buffer) {
            None if kind == Kind::Rtmd => Some(TILE_SET_BUFFER),
            buffer => buffer,
        };
        let old = self.old.map(|old| old.bytes().len());
        if let Some(buffer) = buffer
            && outgrows(len, buffer, old)
        {
            return Some(Warning::OutgrowsBuffer { slot, len, buffer });
        }
        let old = old?;
        (len > old).then_some(Warning::Grew {
            slot,
            old,
            new: len,
        })
    }

    /// Warns of each member of the sized MIX in `entry` that outgrows a buffer of its own.
    fn warn_of_large_members(&self, entry: &[u8], warnings: &mut Vec<Warning>) {
        let Some(role) = self.role else {
            return;
        };
        let old = self.old.map(Entry::bytes).unwrap_or_default();
        let old_lens = member_lens(old);
        for (member, len) in member_lens(entry).into_iter().enumerate() {
            if let Some(buffer) = role.member(member).and_then(Role::buffer)
                && outgrows(len, buffer, old_lens.get(member).copied())
            {
                warnings.push(Warning::MemberOutgrowsBuffer {
                    slot: self.slot,
                    member,
                    len,
                    buffer,
                });
            }
        }
    }
}

/// Whether `len` bytes are too many. A buffer's size is an estimate, so what is no longer than the
/// `old` data is assumed to fit.
fn outgrows(len: usize, buffer: usize, old: Option<usize>) -> bool {
    len > buffer && old.is_none_or(|old| len > old)
}

/// The length of each member of a sized MIX; none if it is damaged.
fn member_lens(mix: &[u8]) -> Vec<usize> {
    let members = split::sized(mix).map_or(Vec::new(), |split| split.members);
    members.iter().map(|member| member.range.len()).collect()
}
