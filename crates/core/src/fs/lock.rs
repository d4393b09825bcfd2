//! The lock between writers.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::{FileError, IoContext, platform};

/// An exclusive lock between writers, held through a file that exists while the lock does.
///
/// The system releases the lock when its process dies, so a file left by a crash blocks nobody.
#[derive(Debug)]
pub struct WriteLock {
    path: PathBuf,
    _held: File,
}

impl WriteLock {
    /// Takes the lock at `path`, or returns `None` at once if someone holds it.
    pub fn try_acquire(path: impl AsRef<Path>) -> Result<Option<Self>, FileError> {
        let path = path.as_ref();
        let file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .cannot("create", path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(cause)) => return Err(FileError::new("lock", path, cause)),
        }
        // The last holder may have removed the file after we opened it; a lock on that file would
        // exclude nobody.
        let locked = file.metadata().cannot("lock", path)?;
        let is_in_place = path
            .metadata()
            .is_ok_and(|now| platform::is_same_file(&now, &locked));
        if !is_in_place {
            return Ok(None);
        }
        Ok(Some(Self {
            path: path.to_owned(),
            _held: file,
        }))
    }
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        // A file that stays is harmless.
        let _ = fs::remove_file(&self.path);
    }
}
