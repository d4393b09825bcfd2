//! Writing an export's files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{FileError, IoContext, remove_file};
use crate::SafeName;

/// A folder to export files into.
///
/// Nothing is written outside the folder, and links inside it are never followed.
#[derive(Debug, Clone)]
pub struct OutputDir(PathBuf);

impl OutputDir {
    /// Opens the folder at `path`, creating it and its parents if needed.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        fs::create_dir_all(path).cannot("create", path)?;
        Ok(Self(path.to_owned()))
    }

    /// Returns the folder's path.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Opens the subfolder `name`, creating it if needed. Fails if a link or a file has that name.
    pub fn subfolder(&self, name: &SafeName) -> Result<Self, FileError> {
        let path = self.0.join(name);
        match fs::create_dir(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                if !path.symlink_metadata().cannot("inspect", &path)?.is_dir() {
                    return Err(FileError::new(
                        "write into",
                        path,
                        io::Error::other("it is a link or a file, not a folder"),
                    ));
                }
            }
            made => made.cannot("create", &path)?,
        }
        Ok(Self(path))
    }

    /// Writes the file `name` and returns its path. An existing file or link of that name is
    /// replaced, and a link is never followed.
    pub fn write(&self, name: &SafeName, bytes: &[u8]) -> Result<PathBuf, FileError> {
        self.write_with(name, |file, path| {
            file.write_all(bytes).cannot("write", path)
        })
    }

    /// Like [`write`](Self::write), but calls `fill` with the open file and its path to write the
    /// contents.
    ///
    /// If `fill` fails, the file is removed, so that a partial file is not mistaken for a complete
    /// one.
    pub fn write_with<E: From<FileError>>(
        &self,
        name: &SafeName,
        fill: impl FnOnce(&mut File, &Path) -> Result<(), E>,
    ) -> Result<PathBuf, E> {
        // `join` would allocate twice, which shows in an export of many small files.
        let len = self.0.as_os_str().len() + 1 + name.as_str().len();
        let mut path = PathBuf::with_capacity(len);
        path.push(&self.0);
        path.push(name);
        let mut created = create_afresh(&path).cannot("create", &path)?;
        let filled = fill(&mut created, &path);
        drop(created);
        if let Err(error) = filled {
            // The first error is the one worth reporting.
            let _ = remove_file(&path);
            return Err(error);
        }
        Ok(path)
    }
}

/// Creates a file, replacing any that exists. Exclusive creation does not follow symbolic links,
/// and a new file does not share its data with a hard link.
fn create_afresh(path: &Path) -> io::Result<File> {
    match File::create_new(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            fs::remove_file(path)?;
            File::create_new(path)
        }
        created => created,
    }
}
