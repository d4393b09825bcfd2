//! Whether `.kfc.bak` is the stock index of the present files.

use std::collections::HashSet;
use std::fmt;

use gamearc_core::fs::FileBytes;

use crate::files::Files;
use crate::{Content, Error, Index, IndexError, ResourceId, StaleReason, raw};

/// How many contents are compared. The number is small so that the check adds almost no time to a
/// patch.
const SAMPLE_SIZE: usize = 64;

/// A reason why the files may not be the stock (unmodified) files of the game. Its message tells
/// the user what to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The index shows signs of a patch, and there is no backup to go back to.
    NoBackup,
    /// The backup was made from an index that shows signs of an earlier patch.
    PatchedBeforeBackup,
    /// An earlier backup was damaged or did not match the files. It was renamed to `.kfc.bak.old`,
    /// and a new one was made from files that may have been patched.
    BackupReplaced,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let finding = match self {
            Self::NoBackup => {
                "the archive has been patched, but there is no .kfc.bak to restore it from"
            }
            Self::PatchedBeforeBackup => {
                "the archive had been patched before its .kfc.bak was made, and restoring does not \
                 undo those earlier changes"
            }
            Self::BackupReplaced => {
                "an unusable backup was renamed to .kfc.bak.old, and the new backup may have been \
                 made from patched files"
            }
        };
        write!(
            f,
            "{finding}; to get the stock files back, verify the game's files in its launcher"
        )?;
        if *self == Self::BackupReplaced {
            f.write_str(", and then delete the .kfc.bak.old file")?;
        }
        Ok(())
    }
}

impl Doubt {
    /// The reason, if any, why `index` may not be stock. It is the backup, or is about to become
    /// it.
    pub(crate) fn about_backup(index: &Index<FileBytes>, files: &Files) -> Option<Self> {
        if index.shows_signs_of_a_patch() {
            return Some(Self::PatchedBeforeBackup);
        }
        let old_backup = FileBytes::open(files.old_backup()).ok()?;
        match Index::parse(old_backup) {
            // An update has replaced the files since it was set aside.
            Ok(old) if old.build() != index.build() => None,
            _ => Some(Self::BackupReplaced),
        }
    }
}

/// The state of the backup file.
pub(crate) enum Backup {
    Absent,
    Stale(StaleReason),
    Usable(Box<Index<FileBytes>>),
}

impl Backup {
    /// Checks the backup's tables against the `present` index, if that is readable.
    pub(crate) fn inspect(
        files: &Files,
        present: Option<&Index<FileBytes>>,
    ) -> Result<Self, Error> {
        let path = files.backup();
        if !path.exists() {
            return Ok(Self::Absent);
        }
        let backup = match Index::parse(FileBytes::open(path)?) {
            Ok(backup) => backup,
            Err(cause) => return Ok(Self::Stale(StaleReason::Damaged(cause))),
        };
        match present.and_then(|present| why_stale(&backup, present)) {
            Some(reason) => Ok(Self::Stale(reason)),
            None => Ok(Self::Usable(Box::new(backup))),
        }
    }

    /// The backup's index, if there is one. A stale backup is an error.
    pub(crate) fn into_index(self, files: &Files) -> Result<Option<Index<FileBytes>>, Error> {
        match self {
            Self::Absent => Ok(None),
            Self::Stale(reason) => Err(stale(files, reason)),
            Self::Usable(index) => Ok(Some(*index)),
        }
    }
}

pub(crate) fn stale(files: &Files, reason: StaleReason) -> Error {
    Error::StaleBackup {
        path: files.backup(),
        reason,
    }
}

/// The index that a backup is checked against. `None` if it is missing or damaged, for example
/// because another tool crashed while rewriting it.
pub(crate) fn present_index(files: &Files) -> Result<Option<Index<FileBytes>>, Error> {
    if !files.index().exists() {
        return Ok(None);
    }
    match Index::parse(FileBytes::open(files.index())?) {
        Ok(present) => Ok(Some(present)),
        // A newer game, and not damage.
        Err(cause @ IndexError::UnknownVersion(_)) => Err(files.fault(cause)),
        Err(_) => Ok(None),
    }
}

/// Compares the two indexes. Patches only append, so the present one must be of the same build, and
/// agree with the backup about the stock part of the files.
fn why_stale(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> Option<StaleReason> {
    if backup.version() != present.version() || backup.build() != present.build() {
        let describe = |index: &Index<FileBytes>| format!("{} {}", index.version(), index.build());
        return Some(StaleReason::OtherBuild {
            backup: describe(backup),
            present: describe(present),
        });
    }
    let agrees = chunks_stayed(backup, present)
        && containers_only_grew(backup, present)
        && contents_stayed(backup, present)
        && inline_resources_stayed(backup, present);
    if agrees {
        None
    } else {
        Some(StaleReason::OtherData)
    }
}

/// Whether each chunk in the stock part of the chunk file is one that the backup lists.
fn chunks_stayed(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> bool {
    // The plain offset is left out, as it shifts when a patch drops dead chunks.
    let frame = |chunk: &raw::Chunk| (chunk.offset, chunk.frame_size, chunk.plain_size);
    let stock_frames: HashSet<_> = backup.chunks().iter().map(frame).collect();
    let stock_len = backup.packed_len();
    present.chunks().iter().all(|chunk| {
        let is_appended = u64::from(chunk.offset.get()) >= stock_len;
        chunk.plain_size == 0 || is_appended || stock_frames.contains(&frame(chunk))
    })
}

fn containers_only_grew(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> bool {
    let before = backup.containers();
    let now = present.containers();
    before.len() <= now.len()
        && before
            .iter()
            .zip(now)
            .all(|(old, new)| old.size <= new.size)
}

/// Whether a sample of the stock contents is still in place, removed, or stored again in an added
/// part.
fn contents_stayed(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> bool {
    let is_appended = |content: Content| match backup.containers().get(content.container()) {
        Some(stock) => content.offset() >= stock.size.get(),
        None => true,
    };
    let step = backup.contents().len() / SAMPLE_SIZE + 1;
    backup.contents().step_by(step).all(|before| {
        let now = present.content(&before.hash());
        now.is_none_or(|now| now == before || is_appended(now))
    })
}

/// Whether KFC2's resources match the backup. KFC2 has no chunks to compare, and a tool may store
/// all resources in a new order. But every mod leaves at least one resource unchanged.
fn inline_resources_stayed(backup: &Index<FileBytes>, present: &Index<FileBytes>) -> bool {
    if present.inline_stream().starts_with(backup.inline_stream()) {
        return true;
    }
    backup
        .resources()
        .any(|resource| inline_bytes(backup, &resource.id) == inline_bytes(present, &resource.id))
}

fn inline_bytes<'a>(index: &'a Index<FileBytes>, id: &ResourceId) -> Option<&'a [u8]> {
    let resource = index.resource(id)?;
    let size = index.size_of(resource).least();
    let range = index.range_of(resource, size).ok()?;
    index
        .inline_stream()
        .get(range.start as usize..range.end as usize)
}
