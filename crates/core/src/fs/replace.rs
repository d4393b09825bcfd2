//! Atomic replacement.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::change::refuse_read_only;
use super::{FileError, IoContext, folder_of, remove_file, rename, sync_folder};

/// Creates or replaces the file at `path` so that, whatever fails, it holds all of its old bytes or
/// all of the new.
///
/// The file keeps its permissions, and a read-only file is refused. If `path` is a link, its target
/// is replaced. On Windows the file must not be mapped, so drop any archive that was opened from it
/// first.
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
    refuse_read_only(path)?;
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&target);

    // `File::create_new` gives the usual permissions, where `tempfile` would make the file private.
    let temporary = tempfile::Builder::new()
        .prefix(".gamearc-")
        .disable_cleanup(true)
        .make_in(folder, |name| File::create_new(name))
        .cannot("write", path)?;
    // Declared before the file, so that the file is closed before it is removed.
    let staged = Staged(temporary.path().to_owned());
    let mut output = temporary.into_file();

    let result = fill(&mut output)?;
    if let Ok(old) = target.metadata() {
        output
            .set_permissions(old.permissions())
            .cannot("write", path)?;
    }
    output.sync_all().cannot("sync", path)?;
    drop(output);
    // Not tempfile's `persist`, which on Windows fails on an open target and on long paths.
    rename(&staged.0, &target).map_err(|error| error.renamed(&target, path))?;
    sync_folder(folder).cannot("sync", folder)?;
    Ok(result)
}

/// The path of a temporary file, which is removed on drop unless it has been renamed.
struct Staged(PathBuf);

impl Drop for Staged {
    fn drop(&mut self) {
        // The error that led here is the one worth reporting.
        let _ = remove_file(&self.0);
    }
}
