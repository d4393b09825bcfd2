//! Writing an edit to the game's files.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_kfc::{Archive, Committed, Record};
use gamearc_kfc_resource::Registry;

use crate::pending::{NewContent, Pending, ResourceEdit};
use crate::{Edit, Error, Game};

/// A failed [`Edit::try_commit`], with its edits. It prints as its error, and `?` turns it into
/// that.
///
/// It holds no file open, so the game or another tool can go on meanwhile.
///
/// ```no_run
/// use gamearc_kfc_game::{Error, Game, Job};
///
/// # fn user_wants_to_retry(_: &Error) -> bool { true }
/// let edit = Game::open("Enshrouded")?.edit();
/// let mut result = edit.try_commit(&Job::new());
/// while let Err(failed) = result {
///     if !user_wants_to_retry(failed.error()) {
///         return Err(failed.into());
///     }
///     result = failed.retry(&Job::new());
/// }
/// # Ok::<(), Error>(())
/// ```
#[derive(thiserror::Error)]
#[error("{error}")]
pub struct Uncommitted {
    error: Box<Error>,
    saved: Box<Saved>,
}

/// An edit whose game is closed.
struct Saved {
    index: PathBuf,
    is_from_stock: bool,
    registry: Registry,
    pending: Pending,
    basis: Basis,
}

/// What an edit was made on: the build, the installed mods, and a hash of each stored resource that
/// it changes.
#[derive(PartialEq)]
struct Basis {
    build: String,
    /// If the edit lists the installed mods anew, what the list was.
    record: Option<Record>,
    resources: Vec<(ResourceId, ContentHash)>,
}

impl Edit {
    /// Applies the edits as one [`Transaction`](gamearc_kfc::Transaction).
    ///
    /// Nothing is changed if [`check`](Self::check) finds a fault, if another writer is or has been
    /// at work, or if a file cannot be written. An error drops the edits;
    /// [`try_commit`](Self::try_commit) keeps them.
    pub fn commit(self, job: &Job<'_>) -> Result<Committed, Error> {
        let checked = self.require_whole_assets(job);
        // A check that was cut short may have found what is not so.
        job.check_cancelled()?;
        checked?;
        let known_changes = self.known_changes();
        let Game {
            archive, registry, ..
        } = self.game;
        let mut pending = self.pending;
        let record = pending
            .ledger
            .as_ref()
            .map(|ledger| ledger.to_json(&archive.index().build()));
        let mut transaction = match self.patched {
            None => archive.edit()?,
            Some(patched) => {
                let stock = archive;
                let mut transaction = patched.edit()?;
                transaction.revert_to(&stock, job)?;
                transaction
            }
        };
        if let Some(record) = record {
            transaction.set_record(record);
        }
        for (id, edit) in pending.take_resources() {
            let ResourceEdit::Put(bytes) = edit else {
                transaction.remove_resource(&id);
                continue;
            };
            if let Some(ty) = registry.by_hash(id.type_hash()) {
                transaction.declare_type(ty.hash(), ty.def().internal_hash);
            }
            if known_changes.contains(&id) {
                transaction.put_changed_resource(id, bytes)?;
            } else {
                transaction.put_resource(id, bytes)?;
            }
        }
        for (expected, content) in pending.contents {
            match content {
                NewContent::Memory(bytes) => {
                    transaction.add_content(Arc::unwrap_or_clone(bytes))?;
                }
                NewContent::File(path) => {
                    if transaction.add_content_file(&path)? != expected {
                        return Err(gamearc_kfc::Error::ChangedOnDisk(path).into());
                    }
                }
            }
        }
        Ok(transaction.commit(job)?)
    }

    /// Like [`commit`](Self::commit), but a failure keeps the edits for a
    /// [retry](Uncommitted::retry). For that it holds a second copy of them while it works.
    pub fn try_commit(self, job: &Job<'_>) -> Result<Committed, Uncommitted> {
        let saved = Box::new(Saved {
            index: self.on_disk().path().to_owned(),
            is_from_stock: self.patched.is_some(),
            registry: self.game.registry.clone(),
            pending: self.pending.clone(),
            basis: self.basis(job),
        });
        self.commit(job).map_err(|error| Uncommitted {
            error: Box::new(error),
            saved,
        })
    }

    /// The resources whose new bytes are seen to differ from the stored ones without reading those
    /// again.
    fn known_changes(&self) -> HashSet<ResourceId> {
        // What is in memory then is stock, and not what the commit replaces.
        if self.patched.is_some() {
            return HashSet::new();
        }
        let mut changed = HashSet::new();
        for (id, stored) in self.game.in_memory() {
            if self.pending.bytes(&id).is_some_and(|new| new != stored) {
                changed.insert(id);
            }
        }
        changed
    }

    fn basis(&self, job: &Job<'_>) -> Basis {
        let archive = &self.game.archive;
        let stored = self
            .pending
            .resources()
            .keys()
            .filter_map(|id| archive.index().resource(id));
        // A cancelled commit can be retried too, so this must not be cut short.
        let job = Job::new().threads(job.workers().count());
        let mut resources = archive.par_walk(stored, &job, |resource, bytes| {
            Some((
                resource.id(),
                bytes.map(ContentHash::of).unwrap_or_default(),
            ))
        });
        resources.sort_unstable();
        let record = self
            .pending
            .ledger
            .as_ref()
            .and_then(|_| self.on_disk().record().ok());
        Basis {
            build: archive.index().build().into_owned(),
            record,
            resources,
        }
    }

    /// The archive that a commit changes.
    pub(crate) fn on_disk(&self) -> &Archive {
        self.patched.as_ref().unwrap_or(&self.game.archive)
    }
}

impl Uncommitted {
    /// Why the commit failed.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// Opens the game again and commits the same edits.
    ///
    /// Other tools may have changed other resources meanwhile. If one of the edited ones has
    /// changed, or the game has been updated, this fails with
    /// [`ChangedOnDisk`](gamearc_kfc::Error::ChangedOnDisk).
    pub fn retry(mut self, job: &Job<'_>) -> Result<Committed, Self> {
        match self.saved.resume(job).and_then(|edit| edit.commit(job)) {
            Ok(committed) => Ok(committed),
            Err(error) => {
                *self.error = error;
                Err(self)
            }
        }
    }
}

impl Saved {
    fn resume(&self, job: &Job<'_>) -> Result<Edit, Error> {
        let game = Game::new(Archive::open(&self.index)?, self.registry.clone());
        let mut edit = if self.is_from_stock {
            game.edit_from_stock()?
        } else {
            game.edit()
        };
        edit.pending = self.pending.clone();
        if edit.basis(job) != self.basis {
            return Err(gamearc_kfc::Error::ChangedOnDisk(self.index.clone()).into());
        }
        Ok(edit)
    }
}

impl From<Uncommitted> for Error {
    fn from(failed: Uncommitted) -> Self {
        *failed.error
    }
}

impl fmt::Debug for Uncommitted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Uncommitted")
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
