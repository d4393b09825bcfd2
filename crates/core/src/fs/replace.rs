//! Atomic replacement.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::{FileError, IoContext, folder_of, sync_folder};

/// Creates or replaces the file at `path` so that, whatever fails, it holds all of its old bytes or all of the new.
///
/// The file keeps its permissions, and a read-only file is refused. If `path` is a link, its target is replaced.
/// On Windows the file must not be mapped, so drop any archive that was opened from it first.
pub fn replace(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    replace_with(path, |file| file.write_all(bytes).cannot("write", path))
}

/// Like [`replace`], with `fill` streaming the new bytes. What `fill` owns is dropped before the old file goes.
pub fn replace_with<T, E: From<FileError>>(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut File) -> Result<T, E>,
) -> Result<T, E> {
    let path = path.as_ref();
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = target.metadata().map(|old| old.permissions()).ok();
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        let cause = io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only");
        return Err(FileError::new("replace", path, cause).into());
    }
    let folder = folder_of(&target);
    // `File::create_new` gives a new file the usual permissions, where `tempfile` would make it private.
    let staged = tempfile::Builder::new()
        .prefix(".gamearc-")
        .make_in(folder, |staged| File::create_new(staged));
    let mut staged = staged.cannot("write", path)?;
    let result = fill(staged.as_file_mut())?;
    if let Some(permissions) = permissions {
        staged
            .as_file()
            .set_permissions(permissions)
            .cannot("write", path)?;
    }
    staged.as_file().sync_all().cannot("sync", path)?;
    staged
        .persist(&target)
        .map_err(|refused| refused.error)
        .cannot("replace", path)?;
    sync_folder(folder).cannot("sync", folder)?;
    Ok(result)
}
