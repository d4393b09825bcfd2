//! The revisions of the format.

use std::fmt;

use crate::Error;

/// A version of the RFF format. It is displayed in hex, such as `0x301`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(u16);

impl Version {
    /// Shareware 0.91 and 0.99. The FAT is not enciphered.
    pub const V200: Self = Self(0x200);
    /// Registered 1.00.
    pub const V300: Self = Self(0x300);
    /// Every later release, and what mods use.
    pub const V301: Self = Self(0x301);

    /// Creates a version from its number. The game reads major versions 2 and 3, with any minor
    /// version.
    ///
    /// Fails with [`Error::Alpha`] for 0x130, and with [`Error::UnknownVersion`] for any other.
    pub fn new(number: u16) -> Result<Self, Error> {
        match number {
            0x200..=0x3ff => Ok(Self(number)),
            0x130 => Err(Error::Alpha),
            _ => Err(Error::UnknownVersion(number)),
        }
    }

    /// Returns the number in the header.
    pub const fn get(self) -> u16 {
        self.0
    }

    /// The start of the cipher for a FAT at `offset`, or `None` if this version leaves it plain.
    pub(crate) fn fat_key(self, offset: u32) -> Option<u32> {
        let [minor, major] = self.0.to_le_bytes();
        (major == 3).then(|| offset.wrapping_mul(1 + u32::from(minor)))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

impl fmt::Debug for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
