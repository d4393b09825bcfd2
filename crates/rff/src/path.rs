//! Finding an archive by the name that a user typed.

use std::path::{Path, PathBuf};

use gamearc_core::fs::{find_ignoring_case, folder_of};

/// The file that DOS and BARF would take `path` for: its name in any letter case, or else with
/// `.RFF` added. If there is no such file, `path` itself.
///
/// Open and save with the result, so that `sounds.rff` does not become a second archive beside
/// `SOUNDS.RFF`.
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
