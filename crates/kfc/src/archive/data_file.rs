use std::fs::File;
use std::path::PathBuf;

use gamearc_core::fs::{FileError, IoContext, read_exact_at};

use crate::Error;

/// A container or the chunk file. These are read by offset and not mapped, so a file that shrinks gives an error
/// where a mapping would end the process.
#[derive(Debug)]
pub(super) struct DataFile {
    file: File,
    pub(super) path: PathBuf,
    pub(super) len: u64,
}

impl DataFile {
    pub(super) fn open(path: PathBuf) -> Result<Self, FileError> {
        let file = File::open(&path).cannot("open", &path)?;
        let len = file.metadata().cannot("open", &path)?.len();
        Ok(Self { file, path, len })
    }

    pub(super) fn require_len(&self, expected: u64) -> Result<(), Error> {
        if self.len < expected {
            return Err(Error::ShortFile { path: self.path.clone(), expected, found: self.len });
        }
        Ok(())
    }

    pub(super) fn read_at(&self, buffer: &mut [u8], offset: u64) -> Result<(), FileError> {
        read_exact_at(&self.file, buffer, offset).cannot("read", &self.path)
    }
}
