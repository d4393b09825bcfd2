//! Making errors, adding their context, and looking inside them.

use std::io;
use std::path::Path;

use gamearc_core::ImageError;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::foreign_format;

use super::{Error, Result};

impl From<OutOfBounds> for Error {
    fn from(cause: OutOfBounds) -> Self {
        Self::OutOfBounds(cause)
    }
}

impl Error {
    /// The error itself, without the file and item that it was found in, or a count. Of
    /// [several](Self::Several), it is the first.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InFile { cause, .. } | Self::InItem { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            Self::Several(faults) => faults.first().map_or(self, Self::innermost),
            _ => self,
        }
    }

    /// The system's error, if a file could not be read or written, whatever context it is in.
    pub fn io_error(&self) -> Option<&io::Error> {
        match self.innermost() {
            Self::File(cause) | Self::Image(ImageError::File(cause)) => Some(cause.io_error()),
            _ => None,
        }
    }

    /// This error of parsing `file` or, if that is a compressed or wrapped file, one that says so.
    pub(crate) fn or_foreign(self, file: &[u8]) -> Self {
        foreign_format(file).map_or(self, Self::Foreign)
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self::InFile {
            path: path.to_owned(),
            cause: Box::new(self),
        }
    }

    pub(crate) fn in_item(self, path: impl std::fmt::Display) -> Self {
        Self::InItem {
            path: path.to_string(),
            cause: Box::new(self),
        }
    }

    pub(crate) fn too_many(what: &'static str, found: usize, limit: usize) -> Self {
        Self::TooMany {
            what,
            found: found as u64,
            limit: limit as u64,
        }
    }

    pub(crate) fn wrong_length(what: &'static str, expected: usize, found: usize) -> Self {
        Self::WrongLength {
            what,
            expected: expected as u64,
            found: found as u64,
        }
    }

    pub(crate) fn invalid(
        what: &'static str,
        offset: usize,
        found: impl Into<u64>,
        expected: &'static str,
    ) -> Self {
        Self::InvalidField {
            what,
            offset: offset as u64,
            found: found.into(),
            expected,
        }
    }
}

/// A count as a 16-bit field.
pub(crate) fn count_u16(what: &'static str, count: usize) -> Result<u16> {
    u16::try_from(count).map_err(|_| Error::too_many(what, count, u16::MAX.into()))
}

/// A count or offset as a 32-bit field.
pub(crate) fn count_u32(what: &'static str, count: usize) -> Result<u32> {
    u32::try_from(count).map_err(|_| Error::too_many(what, count, u32::MAX as usize))
}

/// Checks an index into a list of `count`.
pub(crate) fn check_index(what: &'static str, index: usize, count: usize) -> Result<()> {
    if index < count {
        Ok(())
    } else {
        Err(Error::NoSuch { what, index, count })
    }
}

pub(super) fn one_to_a_line(faults: &[Error]) -> String {
    let lines: Vec<_> = faults.iter().map(|fault| format!("\n  {fault}")).collect();
    lines.concat()
}
