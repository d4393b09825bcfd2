//! The lock between writers.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::change::refuse_read_only;
use super::{FileError, IoContext, platform};

/// An exclusive lock between writers, based on a lock file that is removed when the lock is
/// dropped.
///
/// The operating system releases the lock when the process dies, so a lock file that is left after
/// a crash does not block other writers.
#[derive(Debug)]
pub struct WriteLock {
    path: PathBuf,
    is_enforced: bool,
    _held: File,
}

impl WriteLock {
    /// Tries to take the lock at `path`, without waiting.
    ///
    /// Returns `None` if another writer has the lock. Fails if the file system does not support
    /// locks.
    pub fn try_acquire(path: impl AsRef<Path>) -> Result<Option<Self>, FileError> {
        let path = path.as_ref();
        match Self::try_acquire_for(path, path)? {
            Some(lock) if !lock.is_enforced => {
                let cause = io::Error::new(
                    ErrorKind::Unsupported,
                    "the file system does not support locks",
                );
                Err(FileError::new("lock", path, cause))
            }
            lock => Ok(lock),
        }
    }

    /// Like [`try_acquire`](Self::try_acquire), for gamearc's own crates.
    ///
    /// On a file system without locks, this returns a lock that is [not
    /// enforced](Self::is_enforced). The lock file gets the owner and mode of `guarded`, so that
    /// the owner of that file can still open a lock file that is left after another user's process
    /// has crashed.
    #[doc(hidden)]
    pub fn try_acquire_for(path: &Path, guarded: &Path) -> Result<Option<Self>, FileError> {
        let file = match open_or_create(path, guarded) {
            // Another writer has just created the file.
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            file => file.cannot("create", path)?,
        };
        let is_enforced = match file.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => return Ok(None),
            // Some network file systems answer like this when another machine holds the lock.
            Err(TryLockError::Error(cause)) if cause.kind() == ErrorKind::PermissionDenied => {
                return Err(FileError::new("lock", path, cause));
            }
            Err(TryLockError::Error(_)) => false,
        };
        // The previous owner of the lock may have removed the file after we opened it. A lock on a
        // removed file would not keep other writers out.
        let locked = file.metadata().cannot("lock", path)?;
        let is_in_place = path
            .metadata()
            .is_ok_and(|now| platform::is_same_file(&now, &locked));
        if !is_in_place {
            return Ok(None);
        }
        Ok(Some(Self {
            path: path.to_owned(),
            is_enforced,
            _held: file,
        }))
    }

    /// Returns whether other writers are really locked out. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn is_enforced(&self) -> bool {
        self.is_enforced
    }
}

fn open_or_create(path: &Path, guarded: &Path) -> io::Result<File> {
    // A link to another folder's lock does not protect this folder, and may be broken.
    if path.is_symlink() {
        fs::remove_file(path)?;
    }
    match File::options().write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let file = File::create_new(path)?;
            // The lock works without this. A read-only lock file could not be opened again.
            if refuse_read_only(guarded).is_ok() {
                let _ = platform::copy_access(guarded, &file);
            }
            Ok(file)
        }
        file => file,
    }
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        // If the file cannot be removed, it does no harm.
        let _ = fs::remove_file(&self.path);
    }
}
