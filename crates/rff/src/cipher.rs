//! The XOR stream that hides the FAT and the start of some entries. Applying it twice undoes it.

/// How much of an entry is enciphered.
const ENTRY_EXTENT: usize = 256;

/// Enciphers or deciphers `bytes` with the stream that starts at `key`.
pub(crate) fn apply(bytes: &mut [u8], key: u32) {
    for (position, byte) in bytes.iter_mut().enumerate() {
        *byte ^= (key.wrapping_add(position as u32) >> 1) as u8;
    }
}

/// Enciphers or deciphers the start of an entry's data.
pub(crate) fn apply_to_entry(data: &mut [u8]) {
    let extent = data.len().min(ENTRY_EXTENT);
    apply(&mut data[..extent], 0);
}
