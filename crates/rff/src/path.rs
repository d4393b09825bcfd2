//! Finding an archive by the name that a user typed.

use std::path::{Path, PathBuf};

use gamearc_core::fs::{find_ignoring_case, folder_of};

/// Finds the file that DOS and BARF would open for `path`.
///
/// This tries the name in any letter case, and then with `.RFF` added. If there is no such file, it
/// returns `path` unchanged.
///
/// Use the result for both opening and saving, so that saving `sounds.rff` does not create a second
/// archive next to `SOUNDS.RFF`.
pub fn resolve_path(path: impl AsRef<Path>) -> PathBuf {
    let path = path.as_ref();
    for candidate in [path.to_owned(), path.with_added_extension("RFF")] {
        if let Some(name) = candidate.file_name()
            && let Some(found) = find_ignoring_case(folder_of(path), name)
            && found.is_file()
            && let Some(spelling) = found.file_name()
        {
            return path.with_file_name(spelling);
        }
    }
    path.to_owned()
}
