//! The integers that numbers, enums and bitmasks are stored as.

use std::ops::RangeInclusive;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Int {
    /// In bytes.
    pub(crate) width: u8,
    pub(crate) signed: bool,
}

impl Int {
    pub(crate) const BYTE: Self = Self {
        width: 1,
        signed: false,
    };
    pub(crate) const U32: Self = Self {
        width: 4,
        signed: false,
    };

    /// The stored bits of the integer that `bytes` starts with.
    #[inline]
    pub(crate) fn bits(self, bytes: &[u8]) -> u64 {
        // One load serves every width, except in a resource's last seven bytes.
        if let Some(word) = bytes.first_chunk() {
            return self.truncate(u64::from_le_bytes(*word));
        }
        let mut bits = 0;
        for &byte in bytes[..self.width.into()].iter().rev() {
            bits = (bits << 8) | u64::from(byte);
        }
        bits
    }

    /// Clears the bits beyond the width.
    #[inline]
    pub(crate) fn truncate(self, bits: u64) -> u64 {
        bits & (u64::MAX >> self.unused_bits())
    }

    #[inline]
    pub(crate) fn sign_extend(self, bits: u64) -> i64 {
        (bits << self.unused_bits()).cast_signed() >> self.unused_bits()
    }

    /// The number that `bits` encodes.
    #[inline]
    pub(crate) fn number(self, bits: u64) -> i128 {
        if self.signed {
            self.sign_extend(bits).into()
        } else {
            bits.into()
        }
    }

    #[inline]
    pub(crate) fn range(self) -> RangeInclusive<i128> {
        let sign_bits = u8::from(self.signed);
        let max = i128::from(self.truncate(u64::MAX) >> sign_bits);
        if self.signed { -max - 1..=max } else { 0..=max }
    }

    #[inline]
    fn unused_bits(self) -> u8 {
        64 - 8 * self.width
    }
}
