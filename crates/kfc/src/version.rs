use std::fmt;
use std::str::FromStr;

use crate::IndexError;

/// A version of the KFC format. It is displayed and parsed as its signature, such as `KFC4`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Used from mid 2024 to November 2025. Resources are stored uncompressed in the `.kfc` file.
    Kfc2,
    /// Used from November 2025. Resources are stored in zstd chunks in the `.kfc_resources` file.
    Kfc3,
    /// Used by the game's 1.0 release. It has the layout of KFC3 with a new signature.
    Kfc4,
}

impl Version {
    pub(crate) fn from_magic(magic: &[u8]) -> Result<Self, IndexError> {
        match magic {
            b"KFC2" => Ok(Self::Kfc2),
            b"KFC3" => Ok(Self::Kfc3),
            b"KFC4" => Ok(Self::Kfc4),
            b"KFC0" => Err(IndexError::Kfc0),
            [b'K', b'F', b'C', _] => {
                Err(IndexError::UnknownVersion(magic.escape_ascii().to_string()))
            }
            _ => Err(IndexError::NotKfc(magic.escape_ascii().to_string())),
        }
    }

    pub(crate) fn magic(self) -> [u8; 4] {
        match self {
            Self::Kfc2 => *b"KFC2",
            Self::Kfc3 => *b"KFC3",
            Self::Kfc4 => *b"KFC4",
        }
    }

    pub(crate) fn is_chunked(self) -> bool {
        self != Self::Kfc2
    }

    /// How many containers an archive lists when it needs `used`. Before KFC4, only powers of two
    /// have been seen.
    pub(crate) fn padded_container_count(self, used: usize) -> usize {
        if self < Self::Kfc4 {
            used.next_power_of_two()
        } else {
            used
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.magic().escape_ascii().fmt(f)
    }
}

impl FromStr for Version {
    type Err = IndexError;

    fn from_str(text: &str) -> Result<Self, IndexError> {
        Self::from_magic(text.to_ascii_uppercase().as_bytes())
    }
}
