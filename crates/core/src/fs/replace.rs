//! Atomic replacement.

use std::fmt;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::staging::Staged;
use super::{FileError, IoContext};
use crate::text::printable;

/// Creates or replaces the file at `path` so that, whatever fails, it holds all of its old bytes or
/// all of the new.
///
/// The file keeps its permissions and, where the system allows it, its owner. A read-only file is
/// refused. If `path` is a symbolic link, its target is replaced. On Windows the file must not be
/// mapped, so drop any archive that was opened from it first.
///
/// The new bytes wait in a hidden file in the same folder. If the process is killed, the next
/// replacement in that folder removes that file.
pub fn replace(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    replace_with(path, |file| file.write_all(bytes).cannot("write", path))
}

/// Like [`replace`], with `fill` streaming the new bytes. What `fill` owns is dropped before the
/// old file goes.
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
/// A symbolic link that leads out of its folder is replaced by the new file. The result says so,
/// and should be shown to the user.
pub fn replace_in_folder(
    path: impl AsRef<Path>,
    bytes: &[u8],
) -> Result<Option<ReplacedLink>, FileError> {
    let mut staged = Staged::in_folder(path.as_ref())?;
    staged.output().write(bytes)?;
    staged.commit()
}

/// The warning that a symbolic link was replaced by a file, and its target left alone.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReplacedLink {
    /// Where the link was.
    pub path: PathBuf,
}

impl fmt::Display for ReplacedLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} was a link to a file in another folder and is now a file of its own; the other \
             file was not changed",
            printable(self.path.display())
        )
    }
}
