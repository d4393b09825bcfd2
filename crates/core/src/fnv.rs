//! The 32-bit FNV-1a hash.

const OFFSET_BASIS: u32 = 0x811c_9dc5;
pub(crate) const PRIME: u32 = 0x0100_0193;

/// Computes the 32-bit FNV-1a hash of `bytes`.
///
/// ```
/// const ITEM_INFO: u32 = gamearc_core::fnv1a32(b"keen::ItemInfo");
/// assert_eq!(ITEM_INFO, 0xb5ce_8765);
/// ```
#[inline]
pub const fn fnv1a32(bytes: &[u8]) -> u32 {
    fnv1a32_seeded(bytes, OFFSET_BASIS)
}

/// Computes the 32-bit FNV-1a hash of `bytes`, using `seed` instead of the standard offset basis.
#[inline]
pub const fn fnv1a32_seeded(mut bytes: &[u8], seed: u32) -> u32 {
    let mut hash = seed;
    while let [byte, rest @ ..] = bytes {
        hash = (hash ^ *byte as u32).wrapping_mul(PRIME);
        bytes = rest;
    }
    hash
}
