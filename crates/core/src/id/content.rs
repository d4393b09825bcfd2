use std::fmt;
use std::str::FromStr;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{Guid, ParseIdError};

/// The identifier of a content (a raw asset) in a KFC archive: its size and 96 bits of its hash. It
/// is displayed like a [`Guid`].
///
/// The hash is not cryptographic. It detects accidental damage, but not deliberate changes.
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
pub struct ContentHash([u8; 16]);

impl ContentHash {
    /// Creates a hash from its bytes as they are stored in files.
    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// Returns the bytes as files store them.
    pub const fn to_bytes(self) -> [u8; 16] {
        self.0
    }

    /// Creates a hash from the values of the fields `size`, `hash0`, `hash1` and `hash2`.
    pub fn from_words(words: [u32; 4]) -> Self {
        zerocopy::transmute!(words.map(U32::new))
    }

    /// Returns the fields `size`, `hash0`, `hash1` and `hash2`, as resources hold them.
    #[inline]
    pub fn to_words(self) -> [u32; 4] {
        let words: [U32; 4] = zerocopy::transmute!(self);
        [
            words[0].get(),
            words[1].get(),
            words[2].get(),
            words[3].get(),
        ]
    }

    /// Returns the content's length in bytes.
    #[inline]
    pub fn size(self) -> u32 {
        self.to_words()[0]
    }

    /// Returns `true` if every byte is zero, which means "no content". The hash of an empty content
    /// is not nil.
    pub fn is_nil(self) -> bool {
        self.0 == [0; 16]
    }
}

impl fmt::Display for ContentHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Guid::from_bytes(self.0).fmt(f)
    }
}

impl FromStr for ContentHash {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        text.parse()
            .map(|guid: Guid| Self(guid.to_bytes()))
            .map_err(|_| {
                ParseIdError::new(
                    text,
                    "a content hash such as 00000009-d217-460c-bdd7-ea0fd2a6fb74",
                )
            })
    }
}
