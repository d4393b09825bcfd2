use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An I/O error, with the file and what was being done to it.
#[derive(Debug, Clone, thiserror::Error)]
#[error("cannot {action} {}: {cause}", path.display())]
pub struct FileError {
    action: &'static str,
    path: PathBuf,
    // Shared, so that one failure can be reported for every entry that it affects.
    cause: Arc<io::Error>,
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

    /// The file or folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The system's error.
    pub fn io_error(&self) -> &io::Error {
        &self.cause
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
