//! The names of staged files, and removing those that a killed process left behind.

use std::ffi::OsStr;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::time::Duration;

use super::{Disk, Step};
use crate::fs::{FileError, platform};

const PREFIX: &str = ".gamearc-";
const SUFFIX: &str = ".tmp";
const DIGITS: usize = 16;

/// If the system cannot tell whether a staged file is in use, it counts as abandoned when it has
/// not been written for this long.
const LONGEST_PAUSE: Duration = Duration::from_hours(1);

/// A random name, so that two writers never share a file, even without locks.
pub(super) fn new_name() -> String {
    let number = RandomState::new().hash_one(PREFIX);
    format!("{PREFIX}{number:0DIGITS$x}{SUFFIX}")
}

fn is_staged_name(name: &OsStr) -> bool {
    let number = name
        .to_str()
        .and_then(|name| name.strip_prefix(PREFIX))
        .and_then(|name| name.strip_suffix(SUFFIX));
    number.is_some_and(|number| {
        number.len() == DIGITS && number.bytes().all(|digit| digit.is_ascii_hexdigit())
    })
}

/// Removes the staged files in `folder` that no running process is writing.
///
/// It continues after a file that cannot be removed, and returns the first such error.
pub fn remove_leftovers(disk: &Disk, folder: &Path) -> Result<(), FileError> {
    // A folder that cannot be listed may still be writable.
    let Ok(entries) = fs::read_dir(folder) else {
        return Ok(());
    };
    let mut result = Ok(());
    for entry in entries.flatten() {
        let is_file = || entry.file_type().is_ok_and(|kind| kind.is_file());
        if is_staged_name(&entry.file_name()) && is_file() {
            let removed = remove_if_abandoned(disk, &entry.path());
            result = result.and(removed);
        }
    }
    result
}

/// Returns whether `folder` has a staged file, which means that a writer is running or was killed
/// before it finished.
pub fn has_staged_files(folder: &Path) -> bool {
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.any(|entry| is_staged_name(&entry.file_name()))
}

fn remove_if_abandoned(disk: &Disk, path: &Path) -> Result<(), FileError> {
    match platform::open_if_unclaimed(path) {
        // The handle stays open, so that a writer cannot claim the file while it is removed.
        Ok(Some(_handle)) => disk.run(Step::Remove, path),
        Err(_) if is_old(path) => disk.run(Step::Remove, path),
        Ok(None) | Err(_) => Ok(()),
    }
}

fn is_old(path: &Path) -> bool {
    let Ok(modified) = path.metadata().and_then(|file| file.modified()) else {
        return false;
    };
    modified.elapsed().is_ok_and(|age| age > LONGEST_PAUSE)
}
