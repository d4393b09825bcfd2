//! The calls that change the disk. They all go through a [`Disk`], so that tests can fail each one.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use crate::fs::{FileError, IoContext, remove_file, rename, sync_folder};

/// One call that changes the file or folder at a path.
#[derive(Debug)]
pub enum Step<'a> {
    /// Creates the file, which must not exist, and stores its handle.
    Create(&'a mut Option<File>),
    /// Writes bytes at the handle's position.
    Write(&'a File, &'a [u8]),
    /// Copies bytes between two handles, at their positions.
    Copy {
        /// The file that is read.
        from: &'a File,
        /// The file that is written.
        to: &'a File,
        /// The number of bytes.
        len: u64,
    },
    /// Cuts the file to this length, or extends it with zeros.
    SetLen(u64),
    /// Makes the file's bytes durable.
    Sync(&'a File),
    /// Makes the names in the folder durable.
    SyncFolder,
    /// Renames another file to the path, replacing any file there.
    RenameFrom(&'a Path),
    /// Makes the path a hard link to another file. The path must be free.
    LinkFrom(&'a Path),
    /// Removes the file, if there is one.
    Remove,
}

impl Step<'_> {
    /// Carries the step out on the real disk.
    pub fn run(self, path: &Path) -> Result<(), FileError> {
        match self {
            Self::Create(file) => {
                *file = Some(File::create_new(path).cannot("create", path)?);
                Ok(())
            }
            Self::Write(mut file, bytes) => file.write_all(bytes).cannot("write", path),
            Self::Copy { from, to, len } => copy(from, to, len).cannot("write", path),
            Self::SetLen(len) => {
                let file = File::options().write(true).open(path);
                let file = file.cannot("resize", path)?;
                file.set_len(len).cannot("resize", path)
            }
            Self::Sync(file) => file.sync_all().cannot("sync", path),
            Self::SyncFolder => sync_folder(path).cannot("sync", path),
            Self::RenameFrom(from) => rename(from, path),
            Self::LinkFrom(from) => fs::hard_link(from, path).cannot("create", path),
            Self::Remove => remove_file(path),
        }
    }
}

fn copy(from: &File, mut to: &File, len: u64) -> io::Result<()> {
    let copied = io::copy(&mut from.take(len), &mut to)?;
    if copied < len {
        let cause = "the file that it is being copied from is cut short";
        return Err(io::Error::new(io::ErrorKind::UnexpectedEof, cause));
    }
    Ok(())
}

type Runner = dyn Fn(Step<'_>, &Path) -> Result<(), FileError> + Send + Sync;

/// Carries out [`Step`]s.
#[derive(Clone)]
pub struct Disk(Arc<Runner>);

impl Disk {
    /// Returns a disk that really runs every step.
    pub fn real() -> Self {
        Self::with_runner(|step: Step<'_>, path| Step::run(step, path))
    }

    /// Returns a disk that passes every step to `runner`, which may observe it or make it fail.
    pub fn with_runner(
        runner: impl Fn(Step<'_>, &Path) -> Result<(), FileError> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(runner))
    }

    /// Carries out `step` on the file or folder at `path`.
    pub fn run(&self, step: Step<'_>, path: &Path) -> Result<(), FileError> {
        (self.0)(step, path)
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Disk").finish_non_exhaustive()
    }
}
