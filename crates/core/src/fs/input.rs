//! Finding and reading a user's files.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{FileError, IoContext};

/// Reads a whole file.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    fs::read(&path).cannot("read", path.as_ref())
}

/// Returns the folder that contains `file`, or `.` if `file` is a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Finds the entry of `folder` that is called `name`, ignoring case. An exact match is preferred.
pub fn find_ignoring_case(folder: impl AsRef<Path>, name: impl AsRef<OsStr>) -> Option<PathBuf> {
    let folder = folder.as_ref();
    let name = name.as_ref();
    let exact = folder.join(name);
    if exact.exists() {
        // Windows accepts any letter case, but replacing the file under a different one would
        // rename it.
        return Some(super::name_on_disk(&exact));
    }
    let wanted = name.to_string_lossy().to_lowercase();
    let entries = fs::read_dir(folder).ok()?.flatten();
    // Take the smallest match, so that the result does not depend on the order of the listing.
    let found = entries
        .map(|entry| entry.file_name())
        .filter(|other| other.to_string_lossy().to_lowercase() == wanted)
        .min()?;
    Some(folder.join(found))
}

/// Returns `true` if `name` is that of a file or folder that file managers, editors or version
/// control create for their own use, such as `Thumbs.db` or `.git`.
pub fn is_stray_file(name: &OsStr) -> bool {
    is_stray_name(name.as_encoded_bytes())
}

/// Like [`is_stray_file`], for a name in any encoding that extends ASCII.
pub(crate) fn is_stray_name(name: &[u8]) -> bool {
    const ZONE_SUFFIX: &[u8] = b":zone.identifier";
    const WHOLE_NAMES: [&[u8]; 6] = [
        b"thumbs.db",
        b"ehthumbs.db",
        b"desktop.ini",
        b"__macosx",
        b"$recycle.bin",
        b"icon\r",
    ];
    let end = &name[name.len().saturating_sub(ZONE_SUFFIX.len())..];
    name.starts_with(b".")
        || name.starts_with(b"~$")
        || name.ends_with(b"~")
        || end.eq_ignore_ascii_case(ZONE_SUFFIX)
        || WHOLE_NAMES
            .iter()
            .any(|stray| name.eq_ignore_ascii_case(stray))
}

/// An alias of [`is_stray_file`].
pub fn is_litter(name: &OsStr) -> bool {
    is_stray_file(name)
}

/// Lists every file in `folder` and its subfolders, except [stray files](is_stray_file). The paths
/// are sorted and relative to `folder`.
///
/// Fails if it finds a link or a device, so that reading the listed files never reads anything
/// outside the folder.
pub fn files_below(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, FileError> {
    let mut files = Vec::new();
    // Each folder still to be listed, with its path from the top.
    let mut pending = vec![(folder.as_ref().to_owned(), PathBuf::new())];
    while let Some((folder, relative)) = pending.pop() {
        for entry in fs::read_dir(&folder).cannot("list", &folder)? {
            let entry = entry.cannot("list", &folder)?;
            let name = entry.file_name();
            if is_stray_file(&name) {
                continue;
            }
            let kind = entry.file_type().cannot("list", &folder)?;
            if kind.is_dir() {
                pending.push((entry.path(), relative.join(name)));
            } else if kind.is_file() {
                files.push(relative.join(name));
            } else {
                let cause = io::Error::other(
                    "it is a link or a device; replace it with a copy of the file",
                );
                return Err(FileError::new("read", entry.path(), cause));
            }
        }
    }
    files.sort_unstable();
    Ok(files)
}
