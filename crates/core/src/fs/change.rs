//! Renaming and removing files that another program may have open briefly.

use std::path::Path;
use std::time::Duration;
use std::{fs, io, thread};

use super::{FileError, IoContext, platform};

/// The pauses between attempts, in milliseconds. They are long enough for a virus scanner to close
/// a new file. A running game keeps its files open for longer.
const PAUSES: [u64; 8] = [5, 10, 25, 60, 150, 350, 600, 800];

/// Repeats `attempt` for up to two seconds while it fails because the file is in use.
fn retry_while_in_use(attempt: impl Fn() -> io::Result<()>) -> io::Result<()> {
    for pause in PAUSES {
        match attempt() {
            Err(error) if platform::is_in_use(&error) => {
                thread::sleep(Duration::from_millis(pause));
            }
            result => return result,
        }
    }
    attempt()
}

/// Renames `from` to `to` in one step, replacing any file there.
///
/// On Windows, this waits up to two seconds for other programs to close either file. The error
/// names the file that is still in use.
pub fn rename(from: &Path, to: &Path) -> Result<(), FileError> {
    let Err(cause) = retry_while_in_use(|| fs::rename(from, to)) else {
        return Ok(());
    };
    if platform::is_in_use(&cause) && platform::try_changing(from).is_err() {
        return Err(FileError::new("rename", from, cause));
    }
    Err(FileError::new("replace", to, cause))
}

/// Removes the file at `path`, if there is one. On Windows it waits as [`rename`] does.
pub fn remove_file(path: &Path) -> Result<(), FileError> {
    match retry_while_in_use(|| fs::remove_file(path)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result.cannot("remove", path),
    }
}

/// Checks that the file at `path` can be changed.
///
/// Fails if the file is read-only or, on Windows, open in another program. A missing file is not an
/// error. An operation that changes several files should check all of them before it changes any.
pub fn require_writable(path: &Path) -> Result<(), FileError> {
    refuse_read_only(path)?;
    match retry_while_in_use(|| platform::try_changing(path)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        result => result.cannot("change", path),
    }
}

/// Fails if the file is marked read-only. On some systems a rename would succeed anyway, but the
/// mark shows that the user does not want the file to change.
pub(super) fn refuse_read_only(path: &Path) -> Result<(), FileError> {
    let is_read_only = path
        .metadata()
        .is_ok_and(|file| file.permissions().readonly());
    if is_read_only {
        let cause = io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only");
        return Err(FileError::new("replace", path, cause));
    }
    Ok(())
}
