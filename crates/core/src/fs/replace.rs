//! Atomic replacement.

use std::fmt;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::staging::Staged;
use super::{FileError, IoContext};
use crate::text::printable;

/// Creates or replaces the file at `path` atomically. After any failure, the file has either all of
/// its old contents or all of the new.
///
/// The file keeps its permissions and, where the system allows it, its owner. A read-only file is
/// refused. If `path` is a symbolic link, its target is replaced. On Windows the file must not be
/// mapped, so first drop any archive that was opened from it.
///
/// The new contents are first written to a hidden file in the same folder. If the process is
/// killed, the next replacement in that folder removes the hidden file.
pub fn replace(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    replace_with(path, |file| file.write_all(bytes).cannot("write", path))
}

/// Like [`replace`], but calls `fill` to write the new contents.
///
/// Anything that `fill` owns is dropped before the old file is replaced.
pub fn replace_with<T, E: From<FileError>>(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut File) -> Result<T, E>,
) -> Result<T, E> {
    let path = path.as_ref();
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut staged = Staged::replacing(&target, path)?;
    let result = fill(staged.file())?;
    staged.commit()?;
    Ok(result)
}

/// Like [`replace`], but never changes a file in another folder. This is how gamearc saves a game's
/// files, because mod managers build one game out of links to another.
///
/// A symbolic link to a file in another folder is itself replaced by the new file. In that case the
/// result is a warning, which you should show to the user.
pub fn replace_in_folder(
    path: impl AsRef<Path>,
    bytes: &[u8],
) -> Result<Option<ReplacedLink>, FileError> {
    let mut staged = Staged::in_folder(path.as_ref())?;
    staged.output().write(bytes)?;
    staged.commit()
}

/// A warning that a symbolic link was replaced by a regular file. The link's target was not
/// changed.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReplacedLink {
    /// The path of the former link.
    pub path: PathBuf,
}

impl fmt::Display for ReplacedLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} was a link to a file in another folder and has been replaced by a regular file; \
             the other file was not changed",
            printable(self.path.display())
        )
    }
}
