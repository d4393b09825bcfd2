use std::fmt;
use std::str::FromStr;

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::ParseIdError;
use crate::fnv1a32;

/// A 16-byte globally unique identifier. It is displayed as on Windows, where the first three
/// groups are little-endian.
///
/// Parsing also accepts upper case and surrounding braces.
#[derive(
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    FromBytes,
    IntoBytes,
    KnownLayout,
    Immutable,
    Unaligned,
)]
#[repr(transparent)]
pub struct Guid([u8; 16]);

/// For each stored byte, the position of its two digits in the text.
const DIGIT_POSITIONS: [usize; 16] = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];
const DASH_POSITIONS: [usize; 4] = [8, 13, 18, 23];

const DIGIT_PAIRS: [[u8; 2]; 256] = {
    let digits = b"0123456789abcdef";
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [digits[byte >> 4], digits[byte & 15]];
        byte += 1;
    }
    pairs
};

const NOT_A_DIGIT: u8 = 0xff;
const DIGIT_VALUES: [u8; 256] = {
    let mut values = [NOT_A_DIGIT; 256];
    let mut byte = 0;
    while byte < 256 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as u8;
        }
        byte += 1;
    }
    values
};

impl Guid {
    /// The GUID of all zeros, which means "no resource".
    pub const NIL: Self = Self([0; 16]);

    /// Creates a GUID from its bytes as they are stored in files.
    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// Returns the bytes as files store them.
    pub const fn to_bytes(self) -> [u8; 16] {
        self.0
    }

    /// Returns whether every byte is zero.
    #[inline]
    pub fn is_nil(self) -> bool {
        self == Self::NIL
    }

    /// Returns the 32-bit FNV-1a hash of the stored bytes. The game uses it as the id of the item
    /// or text that has this GUID.
    pub const fn hash32(self) -> u32 {
        fnv1a32(&self.0)
    }

    /// Returns the text form, without allocating.
    #[inline]
    pub fn to_ascii(self) -> [u8; 36] {
        let mut text = [b'-'; 36];
        for (byte, at) in self.0.into_iter().zip(DIGIT_POSITIONS) {
            text[at..at + 2].copy_from_slice(&DIGIT_PAIRS[usize::from(byte)]);
        }
        text
    }

    /// Parses the form that [`to_ascii`](Self::to_ascii) returns, in either letter case. Returns
    /// `None` if the text is not a GUID.
    #[inline]
    pub fn from_ascii(text: &[u8; 36]) -> Option<Self> {
        // Becomes `NOT_A_DIGIT` with the first bad character, which spares a branch for each.
        let mut all_digits = 0;
        let mut bytes = [0; 16];
        for (byte, at) in bytes.iter_mut().zip(DIGIT_POSITIONS) {
            let high = DIGIT_VALUES[usize::from(text[at])];
            let low = DIGIT_VALUES[usize::from(text[at + 1])];
            all_digits |= high | low;
            *byte = high << 4 | low;
        }
        let is_valid =
            all_digits != NOT_A_DIGIT && DASH_POSITIONS.iter().all(|&at| text[at] == b'-');
        is_valid.then_some(Self(bytes))
    }
}

impl fmt::Display for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(str::from_utf8(&self.to_ascii()).map_err(|_| fmt::Error)?)
    }
}

impl FromStr for Guid {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        let bare = text
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix('}'))
            .unwrap_or(text);
        bare.as_bytes()
            .as_array()
            .and_then(Self::from_ascii)
            .ok_or_else(|| {
                ParseIdError::new(text, "a GUID such as 00112233-4455-6677-8899-aabbccddeeff")
            })
    }
}
