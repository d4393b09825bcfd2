//! Every change to the disk goes through here, so that it can be undone, and so that tests can fail
//! each step.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::fs::{FileError, IoContext, remove_file, rename, sync_folder};

use crate::PAGE;

/// One call that changes the disk.
#[derive(Debug)]
pub(crate) enum Step<'a> {
    Create(&'a mut Option<File>),
    Write(&'a File, &'a [u8]),
    Truncate(u64),
    Sync(&'a File),
    SyncFolder,
    RenameFrom(&'a Path),
    Remove,
}

impl Step<'_> {
    pub(crate) fn run(self, path: &Path) -> Result<(), FileError> {
        match self {
            Self::Create(file) => {
                *file = Some(File::create_new(path).cannot("create", path)?);
                Ok(())
            }
            Self::Write(mut file, bytes) => file.write_all(bytes).cannot("write", path),
            Self::Truncate(len) => {
                let file = File::options()
                    .write(true)
                    .open(path)
                    .cannot("shorten", path)?;
                file.set_len(len).cannot("shorten", path)
            }
            Self::Sync(file) => file.sync_all().cannot("sync", path),
            Self::SyncFolder => sync_folder(path).cannot("sync", path),
            Self::RenameFrom(from) => rename(from, path),
            Self::Remove => remove_file(path),
        }
    }
}

type Runner = dyn Fn(Step<'_>, &Path) -> Result<(), FileError> + Send + Sync;

/// What carries the steps out.
#[derive(Clone)]
pub(crate) struct Disk(pub(crate) Arc<Runner>);

impl Disk {
    pub(crate) fn real() -> Self {
        Self(Arc::new(|step: Step<'_>, path| Step::run(step, path)))
    }

    pub(crate) fn run(&self, step: Step<'_>, path: &Path) -> Result<(), FileError> {
        (self.0)(step, path)
    }
}

/// Opens files for writing, and takes back all that was written when it is dropped without
/// [`keep`](Self::keep).
pub(crate) struct Journal {
    pub(crate) disk: Disk,
    touched: Vec<(PathBuf, Undo)>,
}

/// How to take back what was written to a file.
enum Undo {
    Remove,
    TruncateTo(u64),
    /// Write these bytes to the staging path, and rename that over the file.
    PutBack {
        bytes: Vec<u8>,
        staging: PathBuf,
    },
}

impl Journal {
    pub(crate) fn new(disk: Disk) -> Self {
        Self {
            disk,
            touched: Vec::new(),
        }
    }

    /// Creates a new file. One that exists is an error.
    pub(crate) fn create(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let mut file = None;
        self.disk.run(Step::Create(&mut file), &path)?;
        let file = file
            .ok_or(io::ErrorKind::NotFound.into())
            .cannot("create", &path)?;
        self.touched.push((path.clone(), Undo::Remove));
        Ok(Output {
            disk: self.disk.clone(),
            file,
            path,
            len: 0,
        })
    }

    /// Creates a file in place of a leftover. Unlinking that, and not emptying it, spares those who
    /// have it open.
    pub(crate) fn recreate(&mut self, path: PathBuf) -> Result<Output, FileError> {
        self.disk.run(Step::Remove, &path)?;
        self.create(path)
    }

    /// Opens an existing file, to be continued at its end.
    pub(crate) fn append(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let mut file = File::options()
            .write(true)
            .open(&path)
            .cannot("write", &path)?;
        let len = file.seek(SeekFrom::End(0)).cannot("write", &path)?;
        self.touched.push((path.clone(), Undo::TruncateTo(len)));
        Ok(Output {
            disk: self.disk.clone(),
            file,
            path,
            len,
        })
    }

    /// Puts the finished file `staged` in place of `target`, with the permissions of `model`.
    pub(crate) fn install(
        &mut self,
        staged: Output,
        target: &Path,
        model: &Path,
    ) -> Result<(), FileError> {
        if let Ok(old) = model.metadata() {
            staged
                .file
                .set_permissions(old.permissions())
                .cannot("write", &staged.path)?;
        }
        staged.sync()?;
        drop(staged.file);
        let is_new = !target.exists();
        self.disk.run(Step::RenameFrom(&staged.path), target)?;
        if is_new {
            self.touched.push((target.to_owned(), Undo::Remove));
        }
        Ok(())
    }

    /// Creates or replaces the small file `target` by way of `staging`.
    pub(crate) fn replace_small(
        &mut self,
        target: &Path,
        staging: PathBuf,
        bytes: &[u8],
    ) -> Result<(), FileError> {
        let old_bytes = std::fs::read(target);
        let mut staged = self.recreate(staging.clone())?;
        staged.write(bytes)?;
        self.install(staged, target, target)?;
        if let Ok(bytes) = old_bytes {
            self.touched
                .push((target.to_owned(), Undo::PutBack { bytes, staging }));
        }
        Ok(())
    }

    fn undo(&self, path: &Path, undo: Undo) -> Result<(), FileError> {
        match undo {
            Undo::Remove => self.disk.run(Step::Remove, path),
            Undo::TruncateTo(len) => self.disk.run(Step::Truncate(len), path),
            Undo::PutBack { bytes, staging } => {
                let mut journal = Self::new(self.disk.clone());
                let mut staged = journal.recreate(staging)?;
                staged.write(&bytes)?;
                journal.install(staged, path, path)
            }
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
            // No index refers to what was written. If it cannot be taken back, the backup, which
            // came first, must stay too, so that a restore can clear up later.
            if self.undo(&path, undo).is_err() {
                return;
            }
        }
    }
}

/// A file that is being written at its end.
pub(crate) struct Output {
    disk: Disk,
    file: File,
    path: PathBuf,
    len: u64,
}

impl Output {
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        if !bytes.is_empty() {
            self.disk.run(Step::Write(&self.file, bytes), &self.path)?;
            self.len += bytes.len() as u64;
        }
        Ok(())
    }

    /// Writes zeros up to a multiple of `alignment`, which is at most a page.
    pub(crate) fn pad_to(&mut self, alignment: u64) -> Result<(), FileError> {
        let count = self.len.next_multiple_of(alignment) - self.len;
        self.write(&[0; PAGE as usize][..count as usize])
    }

    pub(crate) fn sync(&self) -> Result<(), FileError> {
        self.disk.run(Step::Sync(&self.file), &self.path)
    }
}

/// Hands `consume` all that `reader` gives, in pieces. `path` names the reader in errors.
pub(crate) fn pump<E: From<FileError>>(
    mut reader: impl io::Read,
    path: &Path,
    mut consume: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut buffer = vec![0; 128 << 10];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(FileError::new("read", path, error).into()),
            Ok(count) => consume(&buffer[..count])?,
        }
    }
}
