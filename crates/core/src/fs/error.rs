//! I/O errors that name their file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::platform;
use crate::text::printable;

/// An I/O error together with the path and the action that failed.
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
    /// Creates an error. `action` is a verb that completes the message "cannot ... `path`".
    pub fn new(action: &'static str, path: impl Into<PathBuf>, cause: io::Error) -> Self {
        Self {
            action,
            path: path.into(),
            cause: Arc::new(cause),
        }
    }

    /// Returns the file or folder that the action failed on.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns the underlying I/O error, whose [`kind`](io::Error::kind) you can match on.
    pub fn io_error(&self) -> &io::Error {
        &self.cause
    }

    /// Returns the underlying I/O error, so that it can be reported for another file.
    pub(super) fn into_io_error(self) -> io::Error {
        Arc::try_unwrap(self.cause).unwrap_or_else(|shared| io::Error::new(shared.kind(), shared))
    }

    /// If the error is about the `resolved` path, replaces that with the path that the caller
    /// `gave`.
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

/// An extension trait that converts the error of an [`io::Result`] into a [`FileError`].
pub trait IoContext<T> {
    /// Adds the action and the path to the error. `action` is a verb that completes the message
    /// "cannot ... `path`".
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, FileError>;
}

impl<T> IoContext<T> for io::Result<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, FileError> {
        self.map_err(|cause| FileError::new(action, path, cause))
    }
}
