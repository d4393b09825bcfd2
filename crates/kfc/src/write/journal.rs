//! Undoing the changes that a failed write has made to an archive's files.

use std::io;
use std::path::{Path, PathBuf};

use gamearc_core::fs::FileError;
use gamearc_core::fs::staging::{Disk, Output, Staged, Step};

use crate::files::Files;

/// Opens an archive's files for writing, and undoes all writes if it is dropped without
/// [`keep`](Self::keep).
pub(crate) struct Journal {
    disk: Disk,
    /// Added files get the owner and mode of the index.
    index: PathBuf,
    folder: PathBuf,
    touched: Vec<(PathBuf, Undo)>,
}

/// How to undo the writes to a file.
enum Undo {
    Remove,
    TruncateTo(u64),
    PutBack(Vec<u8>),
}

impl Journal {
    pub(crate) fn new(disk: &Disk, files: &Files) -> Self {
        Self {
            disk: disk.clone(),
            index: files.index().to_owned(),
            folder: files.folder().to_owned(),
            touched: Vec::new(),
        }
    }

    pub(crate) fn disk(&self) -> &Disk {
        &self.disk
    }

    pub(crate) fn sync_folder(&self) -> Result<(), FileError> {
        self.disk.run(Step::SyncFolder, &self.folder)
    }

    /// Creates a new file. One that exists is an error.
    pub(crate) fn create(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let output = Output::create(&self.disk, &path)?;
        self.touched.push((path, Undo::Remove));
        output.copy_access_from(&self.index)?;
        Ok(output)
    }

    /// Creates a file in place of a leftover. The leftover is unlinked instead of truncated, so
    /// that open handles and other links to it keep their data.
    pub(crate) fn recreate(&mut self, path: PathBuf) -> Result<Output, FileError> {
        self.disk.run(Step::Remove, &path)?;
        self.create(path)
    }

    /// Opens an existing file, to be continued at its end.
    pub(crate) fn append(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let output = Output::append(&self.disk, &path)?;
        let undo = Undo::TruncateTo(output.position());
        self.touched.push((path, undo));
        Ok(output)
    }

    /// Starts a file that will be at `target`, with the owner and mode of the index.
    pub(crate) fn stage(&self, target: &Path) -> Result<Staged, FileError> {
        Staged::new(&self.disk, target, &self.index)
    }

    /// Puts `staged` in place. Its target must not exist.
    pub(crate) fn add(&mut self, staged: Staged) -> Result<(), FileError> {
        let target = staged.target().to_owned();
        if !staged.install_if_absent()? {
            let cause = io::ErrorKind::AlreadyExists.into();
            return Err(FileError::new("create", target, cause));
        }
        self.touched.push((target, Undo::Remove));
        Ok(())
    }

    /// Creates or replaces the small file `target`.
    pub(crate) fn replace_small(&mut self, target: &Path, bytes: &[u8]) -> Result<(), FileError> {
        let undo = std::fs::read(target).map_or(Undo::Remove, Undo::PutBack);
        self.write_small(target, bytes)?;
        self.touched.push((target.to_owned(), undo));
        Ok(())
    }

    fn write_small(&self, target: &Path, bytes: &[u8]) -> Result<(), FileError> {
        let mut staged = self.stage(target)?;
        staged.output().write(bytes)?;
        staged.replace()
    }

    fn undo(&self, path: &Path, undo: Undo) -> Result<(), FileError> {
        match undo {
            Undo::Remove => self.disk.run(Step::Remove, path),
            Undo::TruncateTo(len) => self.disk.run(Step::SetLen(len), path),
            Undo::PutBack(bytes) => self.write_small(path, &bytes),
        }
    }

    /// Makes all that was written so far final.
    pub(crate) fn keep(&mut self) {
        self.touched.clear();
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        while let Some((path, undo)) = self.touched.pop() {
            // No index refers to what was written. If a write cannot be undone, the backup, which
            // was written first, must stay too, so that a restore can clean up later.
            if self.undo(&path, undo).is_err() {
                return;
            }
        }
    }
}
