//! Closing an archive's files temporarily.

use std::collections::HashMap;
use std::time::SystemTime;

use gamearc_core::{ContentHash, ResourceId};

use super::{Archive, Options};
use crate::files::Files;

/// The state that is needed to reopen an archive as it was.
pub(crate) struct Closed {
    files: Files,
    options: Options,
    resolved_sizes: HashMap<ResourceId, u64>,
    modified: Option<SystemTime>,
}

impl Archive {
    pub(crate) fn close(self) -> Closed {
        Closed {
            resolved_sizes: self.index.resolved_sizes().clone(),
            modified: modified(&self.files),
            files: self.files,
            options: self.options,
        }
    }
}

impl Closed {
    /// Reopens the archive. Returns `None` if its index has changed in the meantime, or cannot be
    /// opened.
    pub(crate) fn reopen(self) -> Option<Archive> {
        let modified_before = self.modified;
        let archive = self.open()?;
        (modified(&archive.files) == modified_before).then_some(archive)
    }

    /// Like [`reopen`](Self::reopen), for an index whose bytes have the hash `index` and that may
    /// have been replaced by a copy.
    pub(crate) fn reopen_copy_of(self, index: ContentHash) -> Option<Archive> {
        let archive = self.open()?;
        (ContentHash::of(archive.index.source()) == index).then_some(archive)
    }

    fn open(self) -> Option<Archive> {
        let mut archive = Archive::open_with(self.files.index(), self.options).ok()?;
        archive.index.adopt_resolved_sizes(self.resolved_sizes);
        Some(archive)
    }
}

fn modified(files: &Files) -> Option<SystemTime> {
    files.index().metadata().ok()?.modified().ok()
}
