//! Where each table is in its entry of `FDAT.T`.

use std::marker::PhantomData;
use std::ops::Range;

use super::record::Record;
use super::{
    Armour, Creature, CreatureClass, Effect, Level, Lighting, Object, ObjectClass, SoundEffect,
    Spell, Weapon,
};
use crate::error::{Error, Result, check_index};
use crate::game::framing::split;
use crate::game::t;

/// The areas that `FDAT.T` has room for. Each takes three slots.
pub(crate) const AREA_COUNT: usize = 11;
/// The bytes of creature behaviour that follow an area's creature classes.
pub(crate) const BEHAVIOUR_DATA_LEN: usize = 8192;

pub(crate) const OBJECT_CLASSES: Member<ObjectClass, 320> = Member::new(0, 0);
pub(crate) const WEAPONS: Member<Weapon, 18> = Member::new(1, 8);
pub(crate) const ARMOUR: Member<Armour, 64> = Member::new(2, 0);
pub(crate) const LEVELS: Member<Level, 100> = Member::new(3, 0);
pub(crate) const SPELLS: Member<Spell, 64> = Member::new(4, 0);
pub(crate) const LIGHTING: Member<Lighting, 64> = Member::new(5, 0);
pub(crate) const SOUND_EFFECTS: Member<SoundEffect, 256> = Member::new(6, 0);

pub(crate) const CREATURE_CLASSES: Member<CreatureClass, 40> = Member::new(0, BEHAVIOUR_DATA_LEN);
pub(crate) const CREATURES: Member<Creature, 200> = Member::new(1, 0);
pub(crate) const OBJECTS: Member<Object, 350> = Member::new(2, 0);
pub(crate) const EFFECTS: Member<Effect, 128> = Member::new(3, 0);

/// The slot with an area's tile grid. Its population is in the next.
pub(crate) fn map_slot(area: usize) -> Result<usize> {
    check_index("area", area, AREA_COUNT)?;
    Ok(3 * area)
}

/// A copy of the sized MIX in one slot, without padding and checksum.
#[derive(Clone)]
pub(crate) struct Payload {
    slot: usize,
    bytes: Vec<u8>,
    members: Vec<Range<usize>>,
}

impl Payload {
    pub fn read<B: AsRef<[u8]>>(fdat: &t::Archive<B>, slot: usize) -> Result<Self> {
        let Some(entry) = fdat.get(slot).filter(|entry| !entry.is_empty()) else {
            return Err(Error::EmptySlot { slot });
        };
        Self::parse(slot, entry.bytes())
    }

    /// Copies the MIX that starts `bytes`, which belongs in `slot`.
    pub fn parse(slot: usize, bytes: &[u8]) -> Result<Self> {
        let split =
            split::sized(bytes).map_err(|cause| cause.in_item(format_args!("slot {slot}")))?;
        let members = split.members.into_iter().map(|member| member.range);
        Ok(Self {
            slot,
            bytes: bytes[..split.end].to_vec(),
            members: members.collect(),
        })
    }

    pub fn slot(&self) -> usize {
        self.slot
    }

    /// A member's bytes, which are none if the MIX ends before it.
    pub fn member(&self, index: usize) -> &[u8] {
        match self.members.get(index) {
            Some(range) => &self.bytes[range.clone()],
            None => &[],
        }
    }

    /// The bytes of a member that must be `len` bytes long.
    pub fn table(&self, index: usize, len: usize) -> Result<&[u8]> {
        let bytes = self.member(index);
        if bytes.len() != len {
            return Err(Error::TableLength {
                slot: self.slot,
                member: index,
                expected: len,
                found: bytes.len(),
            });
        }
        Ok(bytes)
    }

    /// Overwrites the start of a member that exists, and is at least as long as `bytes`.
    pub fn overwrite(&mut self, index: usize, bytes: &[u8]) {
        let start = self.members[index].start;
        self.bytes[start..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// A member that starts with `N` records.
#[derive(Clone, Copy)]
pub(crate) struct Member<R, const N: usize> {
    pub index: usize,
    /// The bytes that follow the records.
    tail_len: usize,
    record: PhantomData<R>,
}

impl<R: Record, const N: usize> Member<R, N> {
    const RECORDS_LEN: usize = size_of::<[R; N]>();

    const fn new(index: usize, tail_len: usize) -> Self {
        Self {
            index,
            tail_len,
            record: PhantomData,
        }
    }

    /// The length that the game expects the member to have.
    pub fn stored_len(self) -> usize {
        Self::RECORDS_LEN + self.tail_len
    }

    /// Fails unless the member has just the length that the game expects.
    pub fn read(self, payload: &Payload) -> Result<[R; N]> {
        let bytes = payload.table(self.index, self.stored_len())?;
        Ok(Record::decode(&bytes[..Self::RECORDS_LEN]))
    }

    /// Like [`read`](Self::read), with records of 0xFF for a member that has the wrong length.
    pub fn read_or_unused(self, payload: &Payload) -> [R; N] {
        self.read(payload)
            .unwrap_or_else(|_| Record::decode(&vec![0xff; Self::RECORDS_LEN]))
    }

    /// Overwrites the records. A member that has the wrong length is left as it is.
    pub fn write(self, payload: &mut Payload, records: &[R; N]) {
        if payload.member(self.index).len() == self.stored_len() {
            let start = payload.members[self.index].start;
            records.encode(&mut payload.bytes[start..][..Self::RECORDS_LEN]);
        }
    }

    /// What follows the records in a payload from which they can be [read](Self::read).
    pub fn tail(self, payload: &Payload) -> &[u8] {
        &payload.member(self.index)[Self::RECORDS_LEN..]
    }

    /// Overwrites the [tail](Self::tail) with as many bytes as it has.
    pub fn write_tail(self, payload: &mut Payload, tail: &[u8]) {
        let end = payload.members[self.index].end;
        payload.bytes[end - self.tail_len..end].copy_from_slice(tail);
    }
}
