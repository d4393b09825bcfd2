use super::SECTOR;

const SEED: u32 = 0x1234_5678;

/// The state of an entry's last word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checksum {
    /// It is the checksum of what comes before it.
    Valid,
    /// The entry needs none: it is a sound body, or the slot is empty.
    NotNeeded,
    /// It is not the checksum, so the game would read the entry again and again.
    #[non_exhaustive]
    Wrong {
        /// The last word.
        stored: u32,
        /// What it should be.
        computed: u32,
    },
}

/// The word that a whole entry should end in: a seed plus every word but the last.
///
/// ```
/// assert_eq!(gamearc_kf2::t::checksum(&[0; 2048]), 0x1234_5678);
/// ```
pub fn checksum(entry: &[u8]) -> u32 {
    let earlier = entry
        .as_chunks()
        .0
        .split_last()
        .map_or(&[][..], |(_, earlier)| earlier);
    earlier.iter().fold(SEED, |sum, &word| {
        sum.wrapping_add(u32::from_le_bytes(word))
    })
}

pub(super) fn last_word(entry: &[u8]) -> Option<u32> {
    entry.last_chunk().copied().map(u32::from_le_bytes)
}

pub(crate) fn ends_in_checksum(data: &[u8]) -> bool {
    data.len().is_multiple_of(SECTOR) && last_word(data) == Some(checksum(data))
}

pub(crate) fn without_checksum(data: &[u8]) -> &[u8] {
    if ends_in_checksum(data) {
        &data[..data.len() - 4]
    } else {
        data
    }
}

/// Pads a payload to whole sectors, of which the last word is its checksum.
pub(crate) fn seal(payload: &mut Vec<u8>) {
    payload.resize((payload.len() + 4).next_multiple_of(SECTOR), 0);
    stamp(payload);
}

/// Overwrites the last word of a whole entry with its checksum.
pub(super) fn stamp(entry: &mut [u8]) {
    let sum = checksum(entry);
    if let Some(last) = entry.last_chunk_mut() {
        *last = sum.to_le_bytes();
    }
}
