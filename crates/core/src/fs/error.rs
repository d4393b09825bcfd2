//! I/O errors that name their file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::platform;
use crate::text::printable;

/// An I/O error, with the file and what was being done to it.
#[derive(Debug, Clone, thiserror::Error)]
#[error("cannot {action} {}: {cause}{}", printable(path.display()), advice(cause))]
pub struct FileError {
    action: &'static str,
    path: PathBuf,
    // Shared, so that one failure can be reported for every entry that it affects.
    cause: Arc<io::Error>,
}

fn advice(cause: &io::Error) -> &'static str {
    if platform::is_in_use(cause) {
        "; if the game or another program has the file open, close it and try again"
    } else {
        ""
    }
}

impl FileError {
    /// `action` is a verb that completes "cannot ... `path`".
    pub fn new(action: &'static str, path: impl Into<PathBuf>, cause: io::Error) -> Self {
        Self {
            action,
            path: path.into(),
            cause: Arc::new(cause),
        }
    }

    /// The file or folder that the action failed on.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The system's error, whose [`kind`](io::Error::kind) a caller can match on.
    pub fn io_error(&self) -> &io::Error {
        &self.cause
    }

    /// The system's error, to be reported for another file.
    pub(super) fn into_io_error(self) -> io::Error {
        Arc::try_unwrap(self.cause).unwrap_or_else(|shared| io::Error::new(shared.kind(), shared))
    }

    /// Calls the file by the path that the caller `gave`, if the error is about its `resolved`
    /// form.
    pub(super) fn renamed(mut self, resolved: &Path, gave: &Path) -> Self {
        if self.path == resolved {
            gave.clone_into(&mut self.path);
        }
        self
    }
}

impl From<FileError> for io::Error {
    fn from(error: FileError) -> Self {
        Self::new(error.cause.kind(), error)
    }
}

/// Turns an [`io::Result`] into one with a [`FileError`].
pub trait IoContext<T> {
    /// `action` is a verb that completes "cannot ... `path`".
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, FileError>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, FileError> {
        self.map_err(|cause| FileError::new(action, path, cause))
    }
}
