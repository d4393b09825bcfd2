//! The files that hold an archive's bytes.

use std::fmt;
use std::fs::File;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use gamearc_core::fs::{FileError, IoContext, ReadAt, with_mapped};

use crate::Error;

/// A container or the chunk file. It is never mapped for longer than one read, so a file that
/// another program shortens between reads gives an error. During a read, that ends the process.
#[derive(Clone)]
pub(super) struct DataFile {
    reader: Reader,
    pub(super) path: PathBuf,
    len: OnceLock<u64>,
}

#[derive(Clone)]
enum Reader {
    Disk(Arc<File>),
    /// The wrapper keeps `ContentReader` unwind safe, which is part of its public API.
    Supplied(Arc<AssertUnwindSafe<Arc<dyn ReadAt>>>),
}

impl DataFile {
    pub(super) fn open(path: PathBuf) -> Result<Self, FileError> {
        let file = File::open(&path).cannot("open", &path)?;
        Ok(Self {
            reader: Reader::Disk(Arc::new(file)),
            path,
            len: OnceLock::new(),
        })
    }

    pub(super) fn supplied(path: PathBuf, reader: Arc<dyn ReadAt>) -> Result<Self, FileError> {
        let len = reader.size().cannot("open", &path)?;
        Ok(Self {
            reader: Reader::Supplied(Arc::new(AssertUnwindSafe(reader))),
            path,
            len: len.into(),
        })
    }

    fn reader(&self) -> &dyn ReadAt {
        match &self.reader {
            Reader::Disk(file) => &**file,
            Reader::Supplied(reader) => &*reader.0,
        }
    }

    /// The file's length. If that cannot be determined, the file counts as empty, so every read
    /// fails with an error that names it.
    pub(super) fn len(&self) -> u64 {
        *self.len.get_or_init(|| self.reader().size().unwrap_or(0))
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
        let read = self.reader().read_exact_at(buffer, offset);
        read.cannot("read", &self.path)
    }

    pub(super) fn read_all(&self) -> Result<Vec<u8>, FileError> {
        self.copy(0, usize::try_from(self.len()).unwrap_or(usize::MAX))
    }

    fn copy(&self, offset: u64, len: usize) -> Result<Vec<u8>, FileError> {
        let mut bytes = Vec::new();
        let reserved = bytes.try_reserve_exact(len).map_err(io::Error::from);
        reserved.cannot("allocate memory to read", &self.path)?;
        bytes.resize(len, 0);
        self.read_at(&mut bytes, offset)?;
        Ok(bytes)
    }

    /// Calls `read` with the `len` bytes at `offset`. They are mapped if the file is on disk.
    pub(super) fn lend<T>(
        &self,
        offset: u64,
        len: usize,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, FileError> {
        match &self.reader {
            Reader::Disk(file) => with_mapped(file, offset, len, read).cannot("read", &self.path),
            Reader::Supplied(_) => Ok(read(&self.copy(offset, len)?)),
        }
    }
}

impl fmt::Debug for DataFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}
