//! The behaviour records of an area's creature classes: finding them, and laying them out again.

use std::ops::Range;

use super::member::BEHAVIOUR_DATA_LEN;
use super::{CreatureClass, TableError};
use crate::raw;

/// The offset of an empty place.
pub(crate) const NO_RECORD: i32 = -1;
pub(super) const DEATH: u8 = 3;
pub(super) const CAST: u8 = 25;
pub(super) const RISE_FROM_OBJECT: u8 = 26;
const TALK: u8 = 112;
pub(super) const STAY_STILL: u8 = 240;

/// Where a death record has its object and its chance.
const DROP_BYTES: Range<usize> = 12..14;
pub(super) const CAST_SCRIPT_START: usize = 0x1a;
const TALK_SCRIPT_START: usize = 0x14;
const SHORTEST_RECORD: usize = 12;

/// What a creature class can do: 16 places, each empty or holding one record.
///
/// Byte 0 of a record is its type, such as 0 for idling, 3 for dying and 4 for an attack. The game
/// reads the places only up to the first empty one.
pub type BehaviourRecords = [Option<Vec<u8>>; 16];

/// What the creatures of a class leave when they die. It counts for spawning 0 and 4.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClassDrop {
    /// An object id; 255 for none.
    pub object: u8,
    /// Out of 256; 0 is never.
    pub chance: u8,
}

/// The records that the game reads.
pub(super) fn active(behaviours: &BehaviourRecords) -> impl Iterator<Item = &[u8]> {
    behaviours.iter().map_while(Option::as_deref)
}

/// The slot of `TALK.T` from which a class's pages of dialogue are counted, if it talks.
#[cfg(feature = "gltf")]
pub(crate) fn first_talk_slot(behaviours: &BehaviourRecords) -> Option<usize> {
    const SLOT_OFFSET: usize = 0x0c;
    // A talk counts only as the first record.
    let record = behaviours[0]
        .as_ref()
        .filter(|record| record.first() == Some(&TALK))?;
    let slot = record.get(SLOT_OFFSET..)?.first_chunk()?;
    Some(u16::from_le_bytes(*slot).into())
}

/// The place of the death record that the game uses.
fn death_place(behaviours: &BehaviourRecords) -> Option<usize> {
    active(behaviours).position(|record| record.first() == Some(&DEATH))
}

impl ClassDrop {
    /// The drop in a class's death record, if it has one.
    pub(crate) fn of(behaviours: &BehaviourRecords) -> Option<Self> {
        let record = behaviours[death_place(behaviours)?].as_ref()?;
        let &[object, chance] = record.get(DROP_BYTES)? else {
            return None;
        };
        Some(Self { object, chance })
    }

    pub(crate) fn store(self, behaviours: &mut BehaviourRecords) -> Result<(), TableError> {
        let record = death_place(behaviours).and_then(|place| behaviours[place].as_mut());
        let bytes = record.and_then(|record| record.get_mut(DROP_BYTES));
        let bytes = bytes.ok_or(TableError::NoDeathRecord)?;
        bytes.copy_from_slice(&[self.object, self.chance]);
        Ok(())
    }
}

/// The length of a record of this type; `None` if it varies or is not known.
fn fixed_len(kind: u8) -> Option<usize> {
    Some(match kind {
        0 | 22 | 26 | 29 | 240 => 12,
        2 | 3 | 14 => 14,
        130 | 131 => 16,
        1 | 10 | 15 | 19 | 129 => 18,
        12 | 20 => 20,
        9 | 16 | 27 => 24,
        5 | 13 | 21 => 26,
        4 | 11 | 17 | 132 => 28,
        28 | 30 => 30,
        18 | 128 => 32,
        24 => 40,
        23 => 44,
        _ => return None,
    })
}

/// Fails unless `record` has a length that its type allows.
pub(super) fn check_len(place: usize, record: &[u8]) -> Result<(), TableError> {
    let kind = record.first().copied();
    let fixed = kind.and_then(fixed_len);
    let expected = fixed.unwrap_or(match kind {
        Some(CAST) => CAST_SCRIPT_START + 2,
        Some(TALK) => TALK_SCRIPT_START + 2,
        _ => 2,
    });
    let found = record.len();
    let is_minimum = fixed.is_none();
    if found == expected || (is_minimum && found > expected && found.is_multiple_of(2)) {
        return Ok(());
    }
    Err(TableError::BehaviourLength {
        place,
        found,
        expected,
        is_minimum,
    })
}

/// An area's behaviour data, with the offsets at which its classes have records.
pub(super) struct BehaviourData<'a> {
    bytes: &'a [u8],
    /// Sorted, and all inside the data.
    starts: Vec<usize>,
}

impl<'a> BehaviourData<'a> {
    pub fn new(bytes: &'a [u8], classes: &[CreatureClass]) -> Self {
        let offsets = classes.iter().flat_map(|class| class.behaviour_offsets);
        let mut starts: Vec<_> = offsets.filter_map(start_at).collect();
        starts.sort_unstable();
        Self { bytes, starts }
    }

    /// A copy of a class's records. An offset outside the data gives an empty place.
    pub fn records_of(&self, class: &CreatureClass) -> BehaviourRecords {
        class.behaviour_offsets.map(|offset| {
            let start = start_at(offset)?;
            let end = self.end_of(start).min(BEHAVIOUR_DATA_LEN);
            Some(self.bytes[start..end].to_vec())
        })
    }

    /// Whether the game can read a whole record at `offset`.
    pub fn has_room_at(&self, offset: i32) -> bool {
        start_at(offset).is_some_and(|start| {
            start.is_multiple_of(2) && self.end_of(start) <= BEHAVIOUR_DATA_LEN
        })
    }

    /// No length is stored, so it follows from the type, or else from the next record.
    fn end_of(&self, start: usize) -> usize {
        if let Some(len) = fixed_len(self.bytes[start]) {
            return start + len;
        }
        let next = self.starts.partition_point(|&other| other <= start);
        if let Some(&next_start) = self.starts.get(next) {
            return next_start;
        }
        let used = raw::without_trailing_zeros(&self.bytes[start..]).len();
        start + used.next_multiple_of(2).max(SHORTEST_RECORD)
    }
}

fn start_at(offset: i32) -> Option<usize> {
    let start = usize::try_from(offset).ok()?;
    (start < BEHAVIOUR_DATA_LEN).then_some(start)
}

/// The data with `wanted` written over the present records. It is `None` if a record was added,
/// removed or resized, or if classes share bytes that now have to differ.
pub(super) fn overwritten(
    data: &[u8],
    classes: &[CreatureClass],
    wanted: &[BehaviourRecords],
) -> Option<Vec<u8>> {
    let old = BehaviourData::new(data, classes);
    let mut new = data.to_vec();
    for (class, records) in classes.iter().zip(wanted) {
        let old_records = old.records_of(class);
        for (place, record) in records.iter().enumerate() {
            if *record != old_records[place] {
                let start = start_at(class.behaviour_offsets[place])?;
                let record = record.as_ref()?;
                let bytes = new.get_mut(start..start + record.len())?;
                bytes.copy_from_slice(record);
            }
        }
    }
    let result = BehaviourData::new(&new, classes);
    let mut pairs = classes.iter().zip(wanted);
    let reads_back = pairs.all(|(class, records)| result.records_of(class) == *records);
    reads_back.then_some(new)
}

/// Lays out all records back to back, as on the disc, and gives `classes` their new offsets.
///
/// Equal records are not shared, because the game writes the progress of a talk into its record.
pub(super) fn lay_out(
    classes: &mut [CreatureClass],
    wanted: &[BehaviourRecords],
) -> Result<Vec<u8>, TableError> {
    let all_records = wanted.iter().flatten().flatten();
    let needed = all_records
        .map(|record| record.len().next_multiple_of(2))
        .sum();
    if needed > BEHAVIOUR_DATA_LEN {
        return Err(TableError::BehaviourDataFull { needed });
    }

    let mut data = Vec::with_capacity(BEHAVIOUR_DATA_LEN);
    for (class, records) in classes.iter_mut().zip(wanted) {
        for (offset, record) in class.behaviour_offsets.iter_mut().zip(records) {
            *offset = NO_RECORD;
            if let Some(record) = record {
                *offset = data.len() as i32;
                data.extend(record);
                raw::pad(&mut data, 2);
            }
        }
    }
    data.resize(BEHAVIOUR_DATA_LEN, 0);
    Ok(data)
}
