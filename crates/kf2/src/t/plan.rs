//! Turning a builder's edits into the pieces of a file.

use std::borrow::Cow;

use super::checksum::{last_word, stamp};
use super::entry::is_sound_body;
use super::table::{MOST_SLOTS_IN_A_SECTOR, table_len};
use super::{Archive, Builder, Checksum, Entry, SECTOR, Store, ends_in_checksum, seal};
use crate::error::{Error, Result, count_u16};
use crate::role::{Catalogue, TILE_SET_BUFFER};
use crate::{Kind, Mo, Role, Warning, kind, raw, sound};

pub(super) struct Plan<'a> {
    /// The header, each entry, and the trailing bytes.
    pub pieces: Vec<Cow<'a, [u8]>>,
    pub warnings: Vec<Warning>,
}

impl<'a> Plan<'a> {
    pub fn of<B: AsRef<[u8]>>(builder: &'a mut Builder<B>) -> Result<Self> {
        let slots = count_u16("slots for a T archive", builder.slot_count)?;
        let source = builder.source.as_ref();
        let catalogue = match source {
            Some(source) if source.catalogue == builder.catalogue => source.catalogue,
            _ => builder.catalogue.checked(builder.slot_count, || false),
        };
        let expects_checksums =
            catalogue != Catalogue::Unknown || source.is_none_or(Archive::expects_checksums);
        let mut warnings = Vec::new();
        if builder.slot_count > MOST_SLOTS_IN_A_SECTOR {
            warnings.push(Warning::LongTable {
                slots: builder.slot_count,
            });
        }

        let mut pieces: Vec<Cow<'a, [u8]>> = Vec::with_capacity(builder.slot_count + 2);
        for slot in 0..builder.slot_count {
            let old = source
                .and_then(|source| source.get(slot))
                .filter(|old| !old.is_empty());
            let Some((bytes, store)) = builder.edits.remove(&slot) else {
                pieces.push(old.map_or(&[][..], Entry::bytes).into());
                continue;
            };
            let role = catalogue.role(slot, &bytes);
            let is_sound =
                is_sound_body(pieces.last().map_or(&[], |previous| previous), role, &bytes)
                    || old.is_some_and(|old| replaces_sound_body(old, &bytes));
            let edit = Edit {
                slot,
                old,
                role,
                is_sound,
                wants_checksum: expects_checksums && !is_sound,
            };
            let entry = edit.entry(bytes, store)?;
            edit.warn(&entry, &mut warnings);
            pieces.push(entry);
        }

        pieces.insert(
            0,
            header(
                slots,
                builder.header_sectors,
                &builder.header_padding,
                &pieces,
            )?
            .into(),
        );
        pieces.push(
            builder
                .trailing
                .as_deref()
                .or(source.map(Archive::trailing))
                .unwrap_or_default()
                .into(),
        );
        Ok(Self { pieces, warnings })
    }
}

/// Keeps a sound body free of a checksum even when its header is gone or damaged.
fn replaces_sound_body(old: Entry<'_>, new: &[u8]) -> bool {
    let was_sound = old.kind() == Kind::Vb
        || (sound::starts_like_vb(old.bytes()) && old.checksum() != Checksum::Valid);
    was_sound
        && sound::starts_like_vb(new)
        && old
            .expected_role()
            .is_none_or(|role| role.kind() == Kind::Vb)
}

/// The warning for a model that the game's loader could not draw.
fn foreign_packets(kind: Kind, entry: &[u8]) -> Option<Warning> {
    Mo::parse_as(kind, entry)?
        .ok()?
        .tmd()
        .verify()
        .into_parts()
        .1
        .pop()
}

fn header(
    slots: u16,
    least_sectors: u16,
    padding: &[u8],
    entries: &[Cow<'_, [u8]>],
) -> Result<Vec<u8>> {
    let padded_len =
        (usize::from(least_sectors) * SECTOR).max(padding.len().next_multiple_of(SECTOR));
    let len = padded_len.max(table_len(slots.into()).next_multiple_of(SECTOR));
    count_u16(
        "sectors for a T archive",
        (len + entries.iter().map(|entry| entry.len()).sum::<usize>()) / SECTOR,
    )?;

    let mut header = vec![0; len];
    header[padded_len - padding.len()..padded_len].copy_from_slice(padding);
    let first = (len / SECTOR) as u16;
    let ends = entries.iter().scan(first, |end, entry| {
        *end += (entry.len() / SECTOR) as u16;
        Some(*end)
    });
    for (field, value) in header
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip([slots, first].into_iter().chain(ends))
    {
        *field = value.to_le_bytes();
    }
    Ok(header)
}

/// The circumstances of one edited slot.
struct Edit<'a> {
    slot: usize,
    /// What it held, unless it was empty.
    old: Option<Entry<'a>>,
    role: Option<Role>,
    is_sound: bool,
    wants_checksum: bool,
}

impl<'a> Edit<'a> {
    fn entry(&self, mut bytes: Vec<u8>, store: Store) -> Result<Cow<'a, [u8]>> {
        match store {
            _ if bytes.is_empty() => {}
            Store::Auto if self.is_whole_entry(&bytes) => return self.entry(bytes, Store::Entry),
            Store::Auto | Store::Payload => return Ok(self.padded(bytes)),
            Store::PayloadWithChecksum => seal(&mut bytes),
            Store::PayloadWithoutChecksum => raw::pad(&mut bytes, SECTOR),
            Store::Entry | Store::Verbatim if !bytes.len().is_multiple_of(SECTOR) => {
                return Err(Error::PartialSector {
                    slot: self.slot,
                    len: bytes.len(),
                });
            }
            Store::Entry if !self.is_sound => stamp(&mut bytes),
            Store::Entry | Store::Verbatim => {}
        }
        Ok(bytes.into())
    }

    fn is_whole_entry(&self, bytes: &[u8]) -> bool {
        let checked = self.old.filter(|old| old.checksum() == Checksum::Valid);
        let ends_as_before = checked.is_some_and(|old| last_word(old.bytes()) == last_word(bytes));
        ends_in_checksum(bytes) || (bytes.len().is_multiple_of(SECTOR) && ends_as_before)
    }

    fn padded(&self, mut payload: Vec<u8>) -> Cow<'a, [u8]> {
        let same_length = self.old.filter(|old| old.payload().len() == payload.len());
        if let Some(old) =
            same_length.filter(|old| ends_in_checksum(old.bytes()) == self.wants_checksum)
        {
            if old.payload() == payload {
                return old.bytes().into();
            }
            // Raw data may end in zeros that were taken for padding, and that the game still needs to read.
            if old.kind() == Kind::Raw {
                payload.resize(
                    old.bytes().len() - if self.wants_checksum { 4 } else { 0 },
                    0,
                );
            }
        }
        if self.wants_checksum {
            seal(&mut payload);
        } else {
            raw::pad(&mut payload, SECTOR);
        }
        payload.into()
    }

    fn warn(&self, entry: &[u8], warnings: &mut Vec<Warning>) {
        if entry.is_empty() || self.old.is_some_and(|old| old.bytes() == entry) {
            return;
        }
        let (slot, len) = (self.slot, entry.len());
        let new = if self.is_sound {
            Kind::Vb
        } else {
            kind::identify_as(self.role, entry).kind
        };
        let buffer = self
            .role
            .and_then(Role::buffer)
            .or((new == Kind::Rtmd).then_some(TILE_SET_BUFFER));
        match (buffer, self.old.map(|old| old.bytes().len())) {
            (Some(buffer), _) if len > buffer => {
                warnings.push(Warning::OutgrowsBuffer { slot, len, buffer });
            }
            (_, Some(old)) if len > old => warnings.push(Warning::Grew {
                slot,
                old,
                new: len,
            }),
            _ => {}
        }
        if let Some(old) = self
            .old
            .map(Entry::kind)
            .filter(|&old| old != new && old != Kind::Raw)
        {
            warnings.push(Warning::KindChanged { slot, old, new });
        }
        if self.role.is_some() {
            let foreign = foreign_packets(new, entry);
            warnings.extend(foreign.map(|warning| warning.in_item(format_args!("slot {slot}"))));
        }
        if self.wants_checksum && !ends_in_checksum(entry) {
            warnings.push(Warning::StoredUnchecked { slot });
        }
    }
}
