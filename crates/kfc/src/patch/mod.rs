//! Changing an archive in place, and undoing that.

mod cleanup;
mod commit;
mod contents;
#[cfg(test)]
mod fault_tests;
mod notes;
mod outcome;
mod placement;
mod reclaim;
mod resources;
mod restore;
mod revert;
mod stage;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use gamearc_core::fs::WriteLock;
use gamearc_core::fs::staging::Disk;
use gamearc_core::{ContentHash, Job, ResourceId, TypeHash};

pub use self::outcome::{Committed, Uncommitted};
pub use self::restore::{Restored, restore, restore_with_warnings};

use crate::write::containers::{Source, hash_bytes, hash_file, hash_files};
use crate::{Archive, Error};

/// A set of edits to an archive that are committed atomically. Dropping it changes nothing.
///
/// A commit appends new chunks and containers, syncs them, and then replaces the index in one
/// rename. It never overwrites stock data. The first commit saves the stock index as `.kfc.bak` for
/// [`restore`].
///
/// A game in another folder is never changed: a file that is shared through a link is first
/// replaced by a copy. Replaced and added files get the mode and, where allowed, the owner of the
/// old ones.
pub struct Transaction {
    archive: Archive,
    edits: Edits,
    lock: WriteLock,
}

#[derive(Default)]
struct Edits {
    /// The internal hashes of declared types.
    types: BTreeMap<TypeHash, u32>,
    resources: BTreeMap<ResourceId, Change<Vec<u8>>>,
    /// Resources that are put, and need not be compared with the stored ones.
    known_changes: BTreeSet<ResourceId>,
    /// Only contents that the archive lacks are put.
    contents: BTreeMap<ContentHash, Change<NewContent>>,
    /// `None` carries the present record over.
    record: Option<String>,
    /// The hash of the index that the transaction was reverted to.
    reverted_to: Option<ContentHash>,
}

/// What happens to one entry.
enum Change<T> {
    Put(T),
    /// Only for an entry that the archive has.
    Remove,
}

impl<T> Change<T> {
    /// What is put, unless this is a removal.
    fn new_value(&self) -> Option<&T> {
        match self {
            Self::Put(value) => Some(value),
            Self::Remove => None,
        }
    }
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
    /// Starts a transaction. It locks out other writers, and takes ownership of the archive so that
    /// the index can be unmapped before it is replaced.
    ///
    /// Fails with [`Error::Locked`] if another writer has the lock, and with
    /// [`Error::ChangedOnDisk`] if the index has changed since the archive was opened. If the file
    /// system does not support locks, this succeeds and the commit returns a warning.
    pub fn edit(self) -> Result<Transaction, Error> {
        self.require_on_disk()?;
        if self.path() != self.files().index() {
            return Err(Error::IsBackup(self.path().to_owned()));
        }
        let lock = self.files().acquire_lock()?;
        self.require_current()?;
        if self.index().uses_unknown_table() {
            return Err(Error::UnknownTable(self.path().to_owned()));
        }
        Ok(Transaction {
            archive: self,
            edits: Edits::default(),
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

impl Transaction {
    /// Returns the archive as it is before the edits.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Declares the layout hash of a type that is new to the archive. A type that the archive
    /// already has keeps its hash.
    pub fn declare_type(&mut self, type_hash: TypeHash, internal_hash: u32) {
        self.edits.types.insert(type_hash, internal_hash);
    }

    /// Adds or replaces a resource. A type that is new to the archive must be
    /// [declared](Self::declare_type) first.
    pub fn put_resource(&mut self, id: ResourceId, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        if self.archive.index().bundle(id.type_hash()).is_none()
            && !self.edits.types.contains_key(&id.type_hash())
        {
            return Err(Error::UndeclaredType(id));
        }
        self.edits.resources.insert(id, Change::Put(bytes.into()));
        self.edits.known_changes.remove(&id);
        Ok(())
    }

    /// Like [`put_resource`](Self::put_resource), for bytes that the caller has found to differ
    /// from the stored ones, which spares decompressing those. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn put_changed_resource(&mut self, id: ResourceId, bytes: Vec<u8>) -> Result<(), Error> {
        self.put_resource(id, bytes)?;
        self.edits.known_changes.insert(id);
        Ok(())
    }

    /// Removes a resource, and returns whether it existed.
    pub fn remove_resource(&mut self, id: &ResourceId) -> bool {
        let is_stored = self.archive.index().resource(id).is_some();
        mark_removed(&mut self.edits.resources, *id, is_stored)
    }

    /// Adds a content, unless the archive already has it, and returns its hash.
    pub fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> Result<ContentHash, Error> {
        let bytes = bytes.into();
        Ok(self.add(hash_bytes(&bytes)?, NewContent::Memory(bytes)))
    }

    /// Like [`add_content`](Self::add_content), but takes the bytes from a file. The file is hashed
    /// now and copied during the commit.
    pub fn add_content_file(&mut self, path: impl AsRef<Path>) -> Result<ContentHash, Error> {
        let path = path.as_ref();
        let hash = hash_file(path, |_| Ok(()))?;
        Ok(self.add(hash, NewContent::File(path.to_owned())))
    }

    /// Like [`add_content_file`](Self::add_content_file) for each of `paths`, which are hashed on
    /// the job's threads. If this fails, none of them is added.
    pub fn add_content_files(
        &mut self,
        paths: &[impl AsRef<Path> + Sync],
        job: &Job<'_>,
    ) -> Result<Vec<ContentHash>, Error> {
        let meter = job.meter(paths.len() as u64);
        let hashes = hash_files(paths, job, &job.workers(), &meter)?;
        for (path, &hash) in paths.iter().zip(&hashes) {
            self.add(hash, NewContent::File(path.as_ref().to_owned()));
        }
        Ok(hashes)
    }

    fn add(&mut self, hash: ContentHash, content: NewContent) -> ContentHash {
        if self.archive.index().content(&hash).is_some() {
            self.edits.contents.remove(&hash);
        } else {
            self.edits.contents.insert(hash, Change::Put(content));
        }
        hash
    }

    /// Removes a content, and returns whether it existed. Resources that refer to it are not
    /// changed.
    pub fn remove_content(&mut self, hash: &ContentHash) -> bool {
        let is_stored = self.archive.index().content(hash).is_some();
        mark_removed(&mut self.edits.contents, *hash, is_stored)
    }

    /// Sets the text that describes the archive after the commit. It is stored next to the index,
    /// and [`Archive::record`] returns it.
    ///
    /// The record stays correct after a crash at any step, and [`restore`] removes it. If this
    /// method is not called, the commit keeps the current record. A commit that changes no entry
    /// writes the record only if the archive has been patched before.
    pub fn set_record(&mut self, text: impl Into<String>) {
        self.edits.record = Some(text.into());
    }

    /// Applies the edits. If they only store what is already there, the commit does nothing except
    /// possibly free unused space. Show the [warnings](Committed::warnings) of the result to the
    /// user.
    ///
    /// After any error except [`Error::NotDurable`], the archive is unchanged. After a crash, it is
    /// either unchanged or fully patched. An error discards the edits; use
    /// [`try_commit`](Self::try_commit) to keep them.
    pub fn commit(self, job: &Job<'_>) -> Result<Committed, Error> {
        Ok(self.try_commit(job)?)
    }

    /// Like [`commit`](Self::commit), but returns the edits on failure, so that you can try again
    /// after the game is closed or disk space is freed.
    pub fn try_commit(self, job: &Job<'_>) -> Result<Committed, Uncommitted> {
        self.commit_to(&Disk::real(), job)
    }
}

/// Records a removal, and says whether the entry existed, counting the earlier changes.
fn mark_removed<K: Ord, V>(changes: &mut BTreeMap<K, Change<V>>, key: K, is_stored: bool) -> bool {
    let earlier = if is_stored {
        changes.insert(key, Change::Remove)
    } else {
        changes.remove(&key)
    };
    match earlier {
        Some(Change::Put(_)) => true,
        Some(Change::Remove) => false,
        None => is_stored,
    }
}

impl fmt::Debug for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction")
            .field("archive", &self.archive)
            .field("resources", &self.edits.resources.keys())
            .field("contents", &self.edits.contents.keys())
            .finish_non_exhaustive()
    }
}
