//! Errors in reading or encoding a new texture.

use gamearc_core::{Cancelled, ImageError};

/// Why a texture could not be read or encoded. The caller turns each case into its own error.
#[derive(Debug)]
pub enum Error {
    /// The job was cancelled.
    Cancelled(Cancelled),
    /// The picture is too large.
    Image(ImageError),
    /// The picture has no pixels.
    Empty,
    /// The pixel format with this name is not supported.
    Unsupported(String),
    /// The DDS file cannot be used, for this reason.
    Dds(&'static str),
    /// The DDS file is shorter than its header says.
    Short {
        /// The number of bytes that its levels need.
        expected: u64,
        /// The number of bytes after its header.
        found: u64,
    },
}

impl Error {
    /// Returns `true` if the operation stopped because its job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Cancelled(_))
    }
}

impl From<Cancelled> for Error {
    fn from(cancelled: Cancelled) -> Self {
        Self::Cancelled(cancelled)
    }
}

impl From<ImageError> for Error {
    fn from(error: ImageError) -> Self {
        Self::Image(error)
    }
}
