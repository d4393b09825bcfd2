//! Changing an archive in place, and undoing that.

mod backup;
mod commit;
#[cfg(test)]
mod fault_tests;
mod placement;
mod restore;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use gamearc_core::fs::{FileError, WriteLock};
use gamearc_core::{ContentHash, Job, ResourceId, TypeHash};

pub use self::commit::Committed;
pub use self::restore::{Restored, restore};
use crate::files::Files;
use crate::write::containers::{Source, hash_bytes, hash_file};
use crate::write::disk::Disk;
use crate::{Archive, Error};

/// Edits to an archive that land together or not at all. Dropping it changes nothing.
///
/// A commit appends new chunks and containers, syncs them, and then replaces the index in one rename. It overwrites no
/// stock byte, and the first one keeps the stock index as `.kfc.bak` for [`restore`].
pub struct Transaction {
    archive: Archive,
    types: BTreeMap<TypeHash, u32>,
    /// `None` removes an entry that the archive has.
    resources: BTreeMap<ResourceId, Option<Vec<u8>>>,
    /// Holds bytes only for contents that the archive lacks, and `None` only for those that it has.
    contents: BTreeMap<ContentHash, Option<NewContent>>,
    lock: WriteLock,
}

enum NewContent {
    Memory(Vec<u8>),
    File(PathBuf),
}

impl NewContent {
    fn source(&self) -> Source<'_> {
        match self {
            Self::Memory(bytes) => Source::Memory(bytes),
            Self::File(path) => Source::File(path),
        }
    }
}

impl Archive {
    /// Starts a transaction. It locks out other writers, and it owns the archive so that the index can be unmapped
    /// before it is replaced.
    pub fn edit(self) -> Result<Transaction, Error> {
        let lock = lock(self.files())?;
        self.require_current()?;
        if self.index().uses_unknown_table() {
            return Err(Error::UnknownTable(self.path().to_owned()));
        }
        Ok(Transaction {
            archive: self,
            types: BTreeMap::new(),
            resources: BTreeMap::new(),
            contents: BTreeMap::new(),
            lock,
        })
    }

    fn require_current(&self) -> Result<(), Error> {
        if self.index().source().is_current() {
            Ok(())
        } else {
            Err(Error::ChangedOnDisk(self.path().to_owned()))
        }
    }
}

fn lock(files: &Files) -> Result<WriteLock, Error> {
    WriteLock::try_acquire(files.lock())?.ok_or_else(|| Error::Locked(files.index().to_owned()))
}

/// A rename would get past the mark on some systems, but whoever set it wants the file left alone.
fn require_writable(files: &Files) -> Result<(), FileError> {
    if files
        .index()
        .metadata()
        .is_ok_and(|file| file.permissions().readonly())
    {
        let cause = io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only");
        return Err(FileError::new("replace", files.index(), cause));
    }
    Ok(())
}

impl Transaction {
    /// The archive as it is before the edits.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Gives the hash of the layout of a type that is new to the archive. A type that it has keeps its hash.
    pub fn declare_type(&mut self, type_hash: TypeHash, internal_hash: u32) {
        self.types.insert(type_hash, internal_hash);
    }

    /// Adds or replaces a resource. A type that is new to the archive must be [declared](Self::declare_type) first.
    pub fn put_resource(&mut self, id: ResourceId, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        if self.archive.index().bundle(id.type_hash()).is_none()
            && !self.types.contains_key(&id.type_hash())
        {
            return Err(Error::UndeclaredType(id));
        }
        self.resources.insert(id, Some(bytes.into()));
        Ok(())
    }

    /// Removes a resource, and says whether there was one.
    pub fn remove_resource(&mut self, id: &ResourceId) -> bool {
        mark_removed(
            &mut self.resources,
            *id,
            self.archive.index().resource(id).is_some(),
        )
    }

    /// Adds a content, unless the archive has it, and returns its name.
    pub fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> Result<ContentHash, Error> {
        let bytes = bytes.into();
        Ok(self.add(hash_bytes(&bytes)?, NewContent::Memory(bytes)))
    }

    /// Like [`add_content`](Self::add_content), for a file that is streamed in by the commit.
    pub fn add_content_file(&mut self, path: impl AsRef<Path>) -> Result<ContentHash, Error> {
        let path = path.as_ref();
        Ok(self.add(
            hash_file(path, |_| Ok(()))?,
            NewContent::File(path.to_owned()),
        ))
    }

    fn add(&mut self, hash: ContentHash, content: NewContent) -> ContentHash {
        if self.archive.index().content(&hash).is_some() {
            self.contents.remove(&hash);
        } else {
            self.contents.insert(hash, Some(content));
        }
        hash
    }

    /// Removes a content, and says whether there was one. Resources that refer to it are the caller's concern.
    pub fn remove_content(&mut self, hash: &ContentHash) -> bool {
        mark_removed(
            &mut self.contents,
            *hash,
            self.archive.index().content(hash).is_some(),
        )
    }

    /// Applies the edits. If they store only what is already there, no byte changes.
    ///
    /// After any error but [`Error::NotDurable`], and after a crash at any moment, the archive is the old one.
    pub fn commit(self, job: &Job<'_>) -> Result<Committed, Error> {
        self.commit_to(Disk::real(), job)
    }
}

fn mark_removed<K: Ord, V>(edits: &mut BTreeMap<K, Option<V>>, key: K, is_stored: bool) -> bool {
    let earlier = if is_stored {
        edits.insert(key, None)
    } else {
        edits.remove(&key)
    };
    earlier.map_or(is_stored, |edit| edit.is_some())
}

impl fmt::Debug for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction")
            .field("archive", &self.archive)
            .field("resources", &self.resources.keys())
            .field("contents", &self.contents.keys())
            .finish_non_exhaustive()
    }
}
