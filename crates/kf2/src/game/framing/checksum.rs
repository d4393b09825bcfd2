//! The checksum that ends an entry of a T archive.

use crate::console::disc::SECTOR;

const SEED: u32 = 0x1234_5678;
pub(crate) const CHECKSUM_LEN: usize = 4;

/// The word that a whole entry should end in: a seed plus every word but the last.
///
/// ```
/// assert_eq!(gamearc_kf2::t::checksum(&[0; 2048]), 0x1234_5678);
/// ```
pub fn checksum(entry: &[u8]) -> u32 {
    let (words, _) = entry.as_chunks();
    let mut sum = SEED;
    for &word in &words[..words.len().saturating_sub(1)] {
        sum = sum.wrapping_add(u32::from_le_bytes(word));
    }
    sum
}

pub(crate) fn last_word(entry: &[u8]) -> Option<u32> {
    entry.last_chunk().copied().map(u32::from_le_bytes)
}

/// Whether `data` is whole sectors whose last word is their checksum.
pub(crate) fn ends_in_checksum(data: &[u8]) -> bool {
    data.len().is_multiple_of(SECTOR) && last_word(data) == Some(checksum(data))
}

/// `data` without its last word, if that is a valid checksum.
pub(crate) fn without_checksum(data: &[u8]) -> &[u8] {
    if ends_in_checksum(data) {
        &data[..data.len() - CHECKSUM_LEN]
    } else {
        data
    }
}

/// Pads a payload to whole sectors, of which the last word is its checksum.
pub(crate) fn pad_with_checksum(payload: &mut Vec<u8>) {
    payload.resize((payload.len() + CHECKSUM_LEN).next_multiple_of(SECTOR), 0);
    update_checksum(payload);
}

/// Overwrites the last word of a whole entry with its checksum.
pub(crate) fn update_checksum(entry: &mut [u8]) {
    let sum = checksum(entry);
    if let Some(last) = entry.last_chunk_mut() {
        *last = sum.to_le_bytes();
    }
}
