//! Keeping the original of a file that is about to be replaced.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::{Disk, Staged, is_shared};
use crate::fs::{FileError, IoContext, folder_of, platform, remove_file, sync_folder};

/// A backup that was just made. If it is dropped without [`keep`](Self::keep) while the original is
/// still in place, it is removed again.
#[derive(Debug)]
pub struct NewBackup {
    path: PathBuf,
    original: PathBuf,
    /// The original when the backup was made; `None` once the backup is kept.
    unreplaced: Option<Metadata>,
}

impl NewBackup {
    /// Backs up the file `original` at `path`, durably. Returns `None` if a backup already exists.
    pub fn make(original: &Path, path: &Path) -> Result<Option<Self>, FileError> {
        if path.is_file() {
            return Ok(None);
        }
        let metadata = original.metadata().cannot("open", original)?;
        // The original is about to be replaced, so a hard link saves copying a whole disc. A shared
        // file is copied, because another program may still change it under its other name.
        let is_linked = !is_shared(original) && fs::hard_link(original, path).is_ok();
        if !is_linked && !copy(original, path, metadata.len())? {
            return Ok(None);
        }
        let backup = Self {
            path: path.to_owned(),
            original: original.to_owned(),
            unreplaced: Some(metadata),
        };
        let folder = folder_of(path);
        sync_folder(folder).cannot("sync", folder)?;
        Ok(Some(backup))
    }

    /// Makes the backup final, and returns its path.
    pub fn keep(mut self) -> PathBuf {
        self.unreplaced = None;
        self.path.clone()
    }
}

/// Copies `original` to `path`, unless another process makes a backup there first.
fn copy(original: &Path, path: &Path, len: u64) -> Result<bool, FileError> {
    if path.is_file() {
        return Ok(false);
    }
    let mut staged = Staged::new(&Disk::real(), path, original)?;
    staged.output().copy_from(original, 0..len)?;
    let is_installed = staged.install_if_absent()?;
    if !is_installed && !path.is_file() {
        let cause = io::Error::other("a folder or a broken link already has that name");
        return Err(FileError::new("create", path, cause));
    }
    Ok(is_installed)
}

impl Drop for NewBackup {
    fn drop(&mut self) {
        // Another process may have seen this backup and replaced the original.
        if let Some(before) = &self.unreplaced
            && let Ok(now) = self.original.metadata()
            && platform::is_same_file(before, &now)
        {
            // The error that led here is the one worth reporting.
            let _ = remove_file(&self.path);
        }
    }
}
