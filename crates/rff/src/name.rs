//! The 8.3 names of entries.

use std::fmt::{self, Write};
use std::str::FromStr;

use crate::Error;

/// The 8.3 name of an entry, as it is stored.
///
/// Parsing converts the name to upper case, and fails if it is not a valid 8.3 name. The name is
/// displayed as `NAME.EXT`, or as `NAME` if it has no extension. Unprintable bytes are shown as
/// `\xNN`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub(crate) stem: [u8; 8],
    pub(crate) extension: [u8; 3],
}

/// `text` in capitals, cut or padded to the field. Whatever follows a NUL is dropped.
pub(crate) fn field<const N: usize>(text: &[u8]) -> [u8; N] {
    let text = until_nul(text);
    std::array::from_fn(|at| text.get(at).map_or(0, u8::to_ascii_uppercase))
}

/// The parts before and after the last dot.
pub(crate) fn split(text: &[u8]) -> (&[u8], &[u8]) {
    match text.iter().rposition(|&byte| byte == b'.') {
        Some(dot) => (&text[..dot], &text[dot + 1..]),
        None => (text, &[]),
    }
}

pub(crate) fn until_nul(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or_default()
}

impl Name {
    /// Converts a file name as BARF does, by truncating a stem or an extension that is too long.
    pub(crate) fn cut(text: &[u8]) -> Self {
        let (stem, extension) = split(text);
        Self {
            stem: field(stem),
            extension: field(extension),
        }
    }

    /// The name to look for, if `text` is short enough to be one.
    pub(crate) fn query(text: &[u8]) -> Option<Self> {
        let (stem, extension) = split(text);
        (stem.len() <= 8 && extension.len() <= 3).then(|| Self::cut(text))
    }

    /// The form in which the game can find it: capitals, and nothing after a NUL.
    pub(crate) fn canonical(self) -> Self {
        Self {
            stem: field(&self.stem),
            extension: field(&self.extension),
        }
    }

    /// Returns the part before the dot, without its padding: up to 8 bytes.
    pub fn stem(&self) -> &[u8] {
        until_nul(&self.stem)
    }

    /// Returns the part after the dot, which is the entry's type. It has up to 3 bytes and may be
    /// empty.
    pub fn extension(&self) -> &[u8] {
        until_nul(&self.extension)
    }

    /// Returns `NAME.EXT` as bytes. They can have any value, so use
    /// [`SafeName`](gamearc_core::SafeName) to make a file name from them.
    pub fn to_bytes(self) -> Vec<u8> {
        if self.extension().is_empty() {
            self.stem().to_vec()
        } else {
            [self.stem(), b".", self.extension()].concat()
        }
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (stem, extension) = split(text.as_bytes());
        let is_allowed =
            |byte: &u8| (b' '..=b'~').contains(byte) && !br#"."*/:<>?\|"#.contains(byte);
        let is_valid = !stem.is_empty() && stem.iter().chain(extension).all(is_allowed);
        match Self::query(text.as_bytes()) {
            Some(name) if is_valid => Ok(name),
            _ => Err(Error::BadName(text.to_owned())),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::with_capacity(12);
        for byte in self.to_bytes() {
            match byte {
                b' '..=b'~' => text.push(byte.into()),
                _ => write!(text, "\\x{byte:02x}")?,
            }
        }
        f.pad(&text)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
