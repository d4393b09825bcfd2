//! Finding and reading a user's files.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{FileError, IoContext};

/// Reads a whole file.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    fs::read(&path).cannot("read", path.as_ref())
}

/// The folder that holds `file`: `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The entry of `folder` that is called `name` in any letter case. The exact spelling wins.
pub fn find_ignoring_case(folder: impl AsRef<Path>, name: impl AsRef<OsStr>) -> Option<PathBuf> {
    let folder = folder.as_ref();
    let name = name.as_ref();
    let exact = folder.join(name);
    if exact.exists() {
        // Windows finds any spelling, and a file that is replaced under another would be renamed.
        return Some(super::name_on_disk(&exact));
    }
    let wanted = name.to_string_lossy().to_lowercase();
    let entries = fs::read_dir(folder).ok()?.flatten();
    // The least of several, so that the result does not depend on the order of the listing.
    let found = entries
        .map(|entry| entry.file_name())
        .filter(|other| other.to_string_lossy().to_lowercase() == wanted)
        .min()?;
    Some(folder.join(found))
}

/// Whether file managers, editors or version control leave a file or folder of this name lying
/// about.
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

/// Another name for [`is_stray_file`].
pub fn is_litter(name: &OsStr) -> bool {
    is_stray_file(name)
}

/// Every file at any depth below `folder`, as sorted paths relative to it, without [stray
/// files](is_stray_file).
///
/// A link or a device is an error, so that reading the results reads nothing outside the folder.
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
                    "it is a link or a device; put a copy of the file in its place",
                );
                return Err(FileError::new("read", entry.path(), cause));
            }
        }
    }
    files.sort_unstable();
    Ok(files)
}
