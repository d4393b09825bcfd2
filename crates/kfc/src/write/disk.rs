//! Every change to the disk goes through here, so that it can be undone, and so that tests can fail each step.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::fs::{FileError, IoContext, sync_folder};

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
    pub(crate) fn run(self, path: &Path) -> io::Result<()> {
        match self {
            Self::Create(file) => File::create_new(path).map(|created| *file = Some(created)),
            Self::Write(mut file, bytes) => file.write_all(bytes),
            Self::Truncate(len) => File::options().write(true).open(path)?.set_len(len),
            Self::Sync(file) => file.sync_all(),
            Self::SyncFolder => sync_folder(path),
            Self::RenameFrom(from) => fs::rename(from, path),
            Self::Remove => match fs::remove_file(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                removed => removed,
            },
        }
    }

    fn verb(&self) -> &'static str {
        match self {
            Self::Create(_) => "create",
            Self::Write(..) => "write",
            Self::Truncate(_) => "shorten",
            Self::Sync(_) | Self::SyncFolder => "sync",
            Self::RenameFrom(_) => "replace",
            Self::Remove => "remove",
        }
    }
}

type Runner = dyn Fn(Step<'_>, &Path) -> io::Result<()> + Send + Sync;

/// What carries the steps out.
#[derive(Clone)]
pub(crate) struct Disk(pub(crate) Arc<Runner>);

impl Disk {
    pub(crate) fn real() -> Self {
        Self(Arc::new(|step: Step<'_>, path| Step::run(step, path)))
    }

    pub(crate) fn run(&self, step: Step<'_>, path: &Path) -> Result<(), FileError> {
        let verb = step.verb();
        (self.0)(step, path).cannot(verb, path)
    }
}

/// Opens files for writing, and takes back all that was written when it is dropped without [`keep`](Self::keep).
pub(crate) struct Journal {
    pub(crate) disk: Disk,
    /// Each file with its former length, or `None` if it is new.
    touched: Vec<(PathBuf, Option<u64>)>,
}

impl Journal {
    pub(crate) fn new(disk: Disk) -> Self {
        Self {
            disk,
            touched: Vec::new(),
        }
    }

    /// A new file. One that exists is an error.
    pub(crate) fn create(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let mut file = None;
        self.disk.run(Step::Create(&mut file), &path)?;
        let file = file
            .ok_or(io::ErrorKind::NotFound.into())
            .cannot("create", &path)?;
        self.touched.push((path.clone(), None));
        Ok(Output {
            disk: self.disk.clone(),
            file,
            path,
            len: 0,
        })
    }

    /// A new file in place of a leftover. Unlinking that, and not emptying it, spares those who have it open.
    pub(crate) fn recreate(&mut self, path: PathBuf) -> Result<Output, FileError> {
        self.disk.run(Step::Remove, &path)?;
        self.create(path)
    }

    /// An existing file, to be continued at its end.
    pub(crate) fn append(&mut self, path: PathBuf) -> Result<Output, FileError> {
        let mut file = File::options()
            .write(true)
            .open(&path)
            .cannot("write", &path)?;
        let len = file.seek(SeekFrom::End(0)).cannot("write", &path)?;
        self.touched.push((path.clone(), Some(len)));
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
            self.touched.push((target.to_owned(), None));
        }
        Ok(())
    }

    pub(crate) fn keep(&mut self) {
        self.touched.clear();
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        for (path, former_len) in self.touched.iter().rev() {
            // No index refers to what was written. If it cannot be taken back, the backup, which came first, must
            // stay too, so that a restore can clear up later.
            if self
                .disk
                .run(former_len.map_or(Step::Remove, Step::Truncate), path)
                .is_err()
            {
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
        self.write(
            &[0; PAGE as usize][..(self.len.next_multiple_of(alignment) - self.len) as usize],
        )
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
            read => consume(&buffer[..read.cannot("read", path)?])?,
        }
    }
}
