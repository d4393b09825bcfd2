//! An append-only file.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Disk, Step, is_shared};
use crate::fs::{FileError, IoContext, platform};

/// An append-only file that is written through a [`Disk`].
#[derive(Debug)]
pub struct Output {
    pub(super) disk: Disk,
    pub(super) file: File,
    pub(super) path: PathBuf,
    /// The name of the file in error messages. For a staged file, this is the file that it will
    /// replace.
    pub(super) name: PathBuf,
    len: u64,
}

impl Output {
    /// Creates a file at `path`, which must not exist.
    pub fn create(disk: &Disk, path: &Path) -> Result<Self, FileError> {
        let mut file = None;
        disk.run(Step::Create(&mut file), path)?;
        let file = file.ok_or(io::ErrorKind::NotFound.into());
        Ok(Self::over(disk, file.cannot("create", path)?, path, 0))
    }

    /// Opens the file at `path` for appending. A file that [`is_shared`] is refused.
    pub fn append(disk: &Disk, path: &Path) -> Result<Self, FileError> {
        if is_shared(path) {
            let cause = io::Error::other("it is linked to another file, which would change too");
            return Err(FileError::new("write", path, cause));
        }
        let file = File::options().write(true).open(path);
        let mut file = file.cannot("write", path)?;
        let len = file.seek(SeekFrom::End(0)).cannot("write", path)?;
        Ok(Self::over(disk, file, path, len))
    }

    fn over(disk: &Disk, file: File, path: &Path, len: u64) -> Self {
        Self {
            disk: disk.clone(),
            file,
            path: path.to_owned(),
            name: path.to_owned(),
            len,
        }
    }

    /// Gives the file the mode and, where allowed, the owner of the file at `model`, if there is
    /// one.
    pub fn copy_access_from(&self, model: &Path) -> Result<(), FileError> {
        platform::copy_access(model, &self.file).cannot("set the permissions of", &self.name)
    }

    /// Returns the offset of the next byte, which is the file's length.
    pub fn position(&self) -> u64 {
        self.len
    }

    /// Returns the current path of the file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Appends `bytes`.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        if !bytes.is_empty() {
            self.run(Step::Write(&self.file, bytes))?;
            self.len += bytes.len() as u64;
        }
        Ok(())
    }

    /// Appends the bytes at `range` in the file `source`, which the system copies by itself.
    pub fn copy_from(&mut self, source: &Path, range: Range<u64>) -> Result<(), FileError> {
        if range.is_empty() {
            return Ok(());
        }
        let mut from = File::open(source).cannot("open", source)?;
        let start = SeekFrom::Start(range.start);
        from.seek(start).cannot("read", source)?;
        let len = range.end - range.start;
        self.run(Step::Copy {
            from: &from,
            to: &self.file,
            len,
        })?;
        self.len += len;
        Ok(())
    }

    /// Appends zeros up to a multiple of `alignment`, which should be small.
    pub fn pad_to(&mut self, alignment: u64) -> Result<(), FileError> {
        let count = self.len.next_multiple_of(alignment) - self.len;
        self.write(&vec![0; count as usize])
    }

    /// Appends zeros up to `offset`. Most file systems need no space for them.
    pub fn skip_to(&mut self, offset: u64) -> Result<(), FileError> {
        if offset > self.len {
            self.run(Step::SetLen(offset))?;
            let end = self.file.seek(SeekFrom::Start(offset));
            self.len = end.cannot("write", &self.name)?;
        }
        Ok(())
    }

    /// Makes the bytes that were written durable.
    pub fn sync(&self) -> Result<(), FileError> {
        self.run(Step::Sync(&self.file))
    }

    fn run(&self, step: Step<'_>) -> Result<(), FileError> {
        let result = self.disk.run(step, &self.path);
        result.map_err(|error| error.renamed(&self.path, &self.name))
    }
}
