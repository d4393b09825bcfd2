//! How every gamearc crate replaces a file: write the new one beside it, sync it, and rename it.
//!
//! The rules are the same for all formats:
//!
//! - The new file gets the mode of the old one, and its owner where the system allows that.
//! - A file that another folder can see through a link is never changed in place.
//! - A backup is never overwritten.
//! - A staged file that a killed process left behind is removed by the next write to its folder.
//!
//! This module is for gamearc's own crates, and may change in any version.

mod backup;
mod disk;
mod leftovers;
mod output;
mod pieces;
mod staged;

use std::path::Path;

pub use self::backup::NewBackup;
pub use self::disk::{Disk, Step};
pub use self::leftovers::{has_staged_files, remove_leftovers};
pub use self::output::Output;
pub use self::pieces::{stage_pieces, write_pieces};
pub use self::staged::Staged;
use super::change::refuse_read_only;
use super::{FileError, platform, require_writable};

/// Returns whether changing the file at `path` in place would also change it under another name,
/// because `path` is a symbolic link or one of several hard links.
pub fn is_shared(path: &Path) -> bool {
    path.is_symlink() || platform::link_count(path).is_ok_and(|count| count > 1)
}

/// Like [`require_writable`], for a file that will be replaced or removed.
///
/// The target of a symbolic link is not changed in that case, so it may belong to another user or
/// be in use.
pub fn require_replaceable(path: &Path) -> Result<(), FileError> {
    if path.is_symlink() {
        refuse_read_only(path)
    } else {
        require_writable(path)
    }
}
