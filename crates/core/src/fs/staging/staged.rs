//! A temporary file in the same folder as the file that it will replace.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::leftovers::{new_name, remove_leftovers};
use super::{Disk, Output, Step};
use crate::fs::change::refuse_read_only;
use crate::fs::{FileError, IoContext, ReplacedLink, folder_of, platform};

/// How often a new file is made if other processes keep mistaking it for a leftover.
const ATTEMPTS: usize = 8;

/// A temporary file in the same folder as its target. It is removed if it is dropped before it has
/// been renamed.
///
/// It stays open until then, which is how other processes distinguish it from a leftover file.
#[derive(Debug)]
pub struct Staged {
    output: Output,
    target: PathBuf,
    is_synced: bool,
    is_renamed: bool,
}

impl Staged {
    /// Starts the file that will be at `target`, with the owner and mode of the file at `model`.
    ///
    /// If `target` is a link, the link is replaced and the file that it leads to is left alone.
    pub fn new(disk: &Disk, target: &Path, model: &Path) -> Result<Self, FileError> {
        Self::with_name(disk, target, model, target)
    }

    /// Starts the replacement of the game file at `path`. A read-only file is refused.
    ///
    /// A symbolic link is followed only within its folder. Any other link is replaced, so that the
    /// game in the other folder does not change; [`commit`](Self::commit) reports that.
    pub fn in_folder(path: &Path) -> Result<Self, FileError> {
        let folder = folder_of(path).canonicalize().ok();
        match path.canonicalize() {
            Ok(resolved) if resolved.parent() == folder.as_deref() => {
                Self::replacing(&resolved, path)
            }
            _ => Self::replacing(path, path),
        }
    }

    /// Starts the replacement of `target`, which errors call `name`. A read-only file is refused.
    pub(in crate::fs) fn replacing(target: &Path, name: &Path) -> Result<Self, FileError> {
        refuse_read_only(name)?;
        Self::with_name(&Disk::real(), target, target, name)
    }

    fn with_name(disk: &Disk, target: &Path, model: &Path, name: &Path) -> Result<Self, FileError> {
        let folder = folder_of(target);
        // A leftover that cannot be removed, such as another user's, does not hinder this write.
        let _ = remove_leftovers(disk, folder);
        let mut output = create_claimed(disk, folder).cannot("write", name)?;
        name.clone_into(&mut output.name);
        let staged = Self {
            output,
            target: target.to_owned(),
            is_synced: false,
            is_renamed: false,
        };
        staged.output.copy_access_from(model)?;
        Ok(staged)
    }

    /// Returns the path that the file will have.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Returns the warning to show if the file will replace a symbolic link.
    pub fn replaced_link(&self) -> Option<ReplacedLink> {
        let path = self.target.clone();
        path.is_symlink().then_some(ReplacedLink { path })
    }

    /// Returns the new file, for appending to it.
    pub fn output(&mut self) -> &mut Output {
        self.is_synced = false;
        &mut self.output
    }

    /// Returns the new file, for writing anywhere in it. Do not use [`output`](Self::output) as
    /// well.
    pub fn file(&mut self) -> &mut File {
        &mut self.output().file
    }

    /// Makes the new file's bytes durable now, so that putting it in place is quick.
    pub fn sync(&mut self) -> Result<(), FileError> {
        if !self.is_synced {
            self.output.sync()?;
            self.is_synced = true;
        }
        Ok(())
    }

    /// Puts the file in place in one step. A power cut can undo that until the folder is synced.
    ///
    /// On Windows the old file must not be open or mapped.
    pub fn replace(mut self) -> Result<(), FileError> {
        self.sync()?;
        let Output {
            disk, path, name, ..
        } = &self.output;
        let renamed = disk.run(Step::RenameFrom(path), &self.target);
        renamed.map_err(|error| error.renamed(&self.target, name))?;
        self.is_renamed = true;
        Ok(())
    }

    /// Like [`replace`](Self::replace), and also syncs the folder.
    pub fn commit(self) -> Result<Option<ReplacedLink>, FileError> {
        let disk = self.output.disk.clone();
        let folder = folder_of(&self.target).to_owned();
        let link = self.replaced_link();
        self.replace()?;
        disk.run(Step::SyncFolder, &folder)?;
        Ok(link)
    }

    /// Puts the file in place unless its target exists, and returns whether it did. Backups are
    /// stored this way, because another process may have made one in the meantime.
    pub fn install_if_absent(mut self) -> Result<bool, FileError> {
        self.sync()?;
        let Output { disk, path, .. } = &self.output;
        match disk.run(Step::LinkFrom(path), &self.target) {
            Ok(()) => Ok(true),
            Err(_) if self.target.symlink_metadata().is_ok() => Ok(false),
            Err(error) if error.io_error().kind() == ErrorKind::StorageFull => Err(error),
            // The file system has no hard links, so the check and the rename are two steps.
            Err(_) => self.replace().map(|()| true),
        }
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if !self.is_renamed {
            // The error that led here is the one worth reporting, and the next write tries again.
            let _ = self.output.disk.run(Step::Remove, &self.output.path);
        }
    }
}

/// Creates a staged file in `folder` and marks it as in use.
fn create_claimed(disk: &Disk, folder: &Path) -> io::Result<Output> {
    for _ in 0..ATTEMPTS {
        let path = folder.join(new_name());
        let output = Output::create(disk, &path).map_err(FileError::into_io_error)?;
        // Until the file is claimed, another process can mistake it for a leftover and remove it.
        if platform::claim(&output.file) && path.exists() {
            return Ok(output);
        }
    }
    Err(io::Error::other(
        "another program keeps removing the temporary file",
    ))
}
