//! Inferring from a patch's records which kind of image it was made for.

use std::collections::HashMap;

use super::Record;
use crate::console::disc::codes::RAW_LEN;
use crate::console::disc::sectors::SYNC;

// One bit for each part of a raw sector that changes when its data does.
const DATA: u8 = 1;
const EDC: u8 = 2;
const P_PARITY: u8 = 4;
const Q_PARITY: u8 = 8;
const ALL_PARTS: u8 = DATA | EDC | P_PARITY | Q_PARITY;

/// The kind of image that a patch's offsets refer to.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// Sectors of 2352 bytes: the patch changes a sector's data together with all of its codes.
    Raw,
    /// Any other: in sectors of 2352 bytes, the patch would destroy a sync pattern.
    NotRaw,
    /// A small patch for an `.iso` looks the same as one for a `.bin` that omits the codes.
    Unknown,
}

impl Target {
    /// The offsets of `records` must have been checked, so that they cannot overflow.
    pub fn of(records: &[Record<'_>]) -> Self {
        let mut parts_by_sector = HashMap::<u64, u8>::new();
        for record in records {
            for (offset, byte) in (record.offset..).zip(record.new) {
                let sector = offset / RAW_LEN as u64;
                let position = (offset % RAW_LEN as u64) as usize;
                if SYNC.get(position).is_some_and(|sync| sync != byte) {
                    return Self::NotRaw;
                }
                *parts_by_sector.entry(sector).or_default() |= part_at(position);
            }
        }
        if parts_by_sector.values().any(|&parts| parts == ALL_PARTS) {
            Self::Raw
        } else {
            Self::Unknown
        }
    }
}

/// The bit for a position in a Mode 2 Form 1 sector; none for its headers.
fn part_at(position: usize) -> u8 {
    match position {
        0..24 => 0,
        24..2072 => DATA,
        2072..2076 => EDC,
        2076..2248 => P_PARITY,
        _ => Q_PARITY,
    }
}
