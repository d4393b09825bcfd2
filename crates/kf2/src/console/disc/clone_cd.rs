//! CloneCD dumps: an `.img` with a `.ccd` and a `.sub` beside it.

use std::path::Path;

use gamearc_core::fs::{find_ignoring_case, folder_of};

use crate::error::{Error, Result};

/// Fails if the image at `path` is part of a CloneCD dump. The other two files depend on the
/// image's length, and three files cannot be replaced in one step.
pub(super) fn check_can_grow(path: &Path) -> Result<()> {
    for extension in ["ccd", "sub"] {
        let wanted = path.with_extension(extension);
        if let Some(name) = wanted.file_name()
            && let Some(companion) = find_ignoring_case(folder_of(path), name)
        {
            return Err(Error::CloneCdGrowth { companion }.in_file(path));
        }
    }
    Ok(())
}
