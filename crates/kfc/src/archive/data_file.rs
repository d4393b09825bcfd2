//! The files that hold an archive's bytes.

use std::fs::File;
use std::path::PathBuf;
use std::sync::OnceLock;

use gamearc_core::fs::{FileError, IoContext, read_exact_at, with_mapped};

use crate::Error;

/// A container or the chunk file. It is never mapped for longer than one read, so a file that
/// another program shortens between reads gives an error and does not end the process.
#[derive(Debug)]
pub(super) struct DataFile {
    file: File,
    pub(super) path: PathBuf,
    len: OnceLock<u64>,
}

impl DataFile {
    pub(super) fn open(path: PathBuf) -> Result<Self, FileError> {
        let file = File::open(&path).cannot("open", &path)?;
        Ok(Self {
            file,
            path,
            len: OnceLock::new(),
        })
    }

    /// The file's length. If the system cannot tell, it counts as empty, so every read fails by its
    /// name.
    pub(super) fn len(&self) -> u64 {
        *self
            .len
            .get_or_init(|| self.file.metadata().map_or(0, |file| file.len()))
    }

    pub(super) fn require_len(&self, expected: u64) -> Result<(), Error> {
        if self.len() < expected {
            return Err(Error::ShortFile {
                path: self.path.clone(),
                expected,
                found: self.len(),
            });
        }
        Ok(())
    }

    pub(super) fn read_at(&self, buffer: &mut [u8], offset: u64) -> Result<(), FileError> {
        read_exact_at(&self.file, buffer, offset).cannot("read", &self.path)
    }

    pub(super) fn with_mapped<T>(
        &self,
        offset: u64,
        len: usize,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, FileError> {
        with_mapped(&self.file, offset, len, read).cannot("read", &self.path)
    }
}
