//! Making errors, adding their context, and looking inside them.

use std::io;
use std::path::Path;

use gamearc_core::ImageError;
use gamearc_core::bytes::OutOfBounds;
use gamearc_core::fs::foreign_format;

use super::{Error, Result};
use crate::console::sound::SoundError;

impl From<OutOfBounds> for Error {
    fn from(cause: OutOfBounds) -> Self {
        Self::OutOfBounds(cause)
    }
}

impl Error {
    /// Returns the error itself, without its file, item or count. For
    /// [`Several`](Self::Several), that is the first error.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InFile { cause, .. } | Self::InItem { cause, .. } => cause.innermost(),
            Self::Repeated { first, .. } => first.innermost(),
            Self::Several(faults) => faults.first().map_or(self, Self::innermost),
            _ => self,
        }
    }

    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        match self.innermost() {
            Self::Cancelled(_) => true,
            Self::Sound(SoundError::Wav(error)) => error.is_cancelled(),
            _ => false,
        }
    }

    /// Returns the underlying I/O error, if a file could not be read or written.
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

#[cfg(test)]
mod tests {
    use std::path::Path;

    use gamearc_core::{CancelToken, Job};

    use super::{Error, SoundError};

    #[test]
    fn a_cancellation_is_recognised_inside_its_context() {
        let token = CancelToken::new();
        token.cancel();
        let job = Job::new().cancel_with(&token);
        let cancelled = job.check_cancelled().unwrap_err();
        for (cause, expected) in [
            (Error::Cancelled(cancelled), true),
            (Error::Sound(SoundError::Wav(cancelled.into())), true),
            (Error::NotPpf, false),
        ] {
            let wrapped = cause.in_item("FDAT.T/48").in_file(Path::new("KF2.bin"));
            assert_eq!(wrapped.is_cancelled(), expected);
        }
    }
}
