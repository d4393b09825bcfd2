//! Keeping the edits of a failed commit, and committing them again.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use gamearc_core::Job;
use gamearc_kfc::{Archive, Committed, Record};
use gamearc_kfc_resource::Registry;

use super::authors::Authors;
use crate::store::Pending;
use crate::store::commit::Basis;
use crate::{Edit, Error, Game};

/// The error of [`Edit::try_commit`], which keeps the edits for a retry. It is displayed as its
/// [`Error`], and `?` converts it to that.
///
/// It keeps no file open, so the game or another tool can run in the meantime.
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
pub(super) struct Saved {
    index: PathBuf,
    registry: Registry,
    pending: Pending,
    authors: Arc<Authors>,
    basis: (Basis, Option<Record>),
}

impl Uncommitted {
    /// Returns the reason why the commit failed.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// Returns `true` if the commit failed because the job was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.error.is_cancelled()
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
    pub(super) fn of(edit: &Edit, job: &Job<'_>) -> Self {
        let game = edit.workspace.on_disk();
        Self {
            index: game.archive.path().to_owned(),
            registry: game.registry.clone(),
            pending: edit.workspace.pending.clone(),
            authors: edit.authors.clone(),
            basis: basis(edit, job),
        }
    }

    pub(super) fn failed_with(self, error: Error) -> Uncommitted {
        Uncommitted {
            error: Box::new(error),
            saved: Box::new(self),
        }
    }

    fn resume(&self, job: &Job<'_>) -> Result<Edit, Error> {
        let game = Game::new(Archive::open(&self.index)?, self.registry.clone());
        let mut edit = if self.authors.is_rebuild {
            game.edit_from_stock()?
        } else {
            game.edit()
        };
        edit.workspace.pending = self.pending.clone();
        edit.authors = self.authors.clone();
        if basis(&edit, job) != self.basis {
            return Err(gamearc_kfc::Error::ChangedOnDisk(self.index.clone()).into());
        }
        Ok(edit)
    }
}

/// What an edit was made on, with the list of installed mods if the edit replaces that.
fn basis(edit: &Edit, job: &Job<'_>) -> (Basis, Option<Record>) {
    let archive = &edit.workspace.on_disk().archive;
    let record = edit
        .authors
        .replace_the_record()
        .then(|| archive.record().ok());
    (Basis::of(&edit.workspace, job), record.flatten())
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
