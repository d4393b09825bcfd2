//! Committing a transaction: switching to the new index, or handing the edits back.

use std::fmt;
use std::path::Path;

use gamearc_core::fs::{FileBytes, require_writable};
use gamearc_core::{ContentHash, Job, ResourceId};

use super::{Change, Transaction};
use crate::record::{self, Note};
use crate::write::disk::{Disk, Journal, Output, Step};
use crate::{Doubt, Error, Record};

/// What a commit changed. Edits that stored what was already there are not counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Committed {
    /// Resources that were added or replaced.
    pub resources_written: usize,
    /// Resources that were removed.
    pub resources_removed: usize,
    /// Contents that were added.
    pub contents_added: usize,
    /// Contents that were removed.
    pub contents_removed: usize,
    /// Set if this commit had to make its backup from files that may not be stock. Show it to the
    /// user.
    pub doubt: Option<Doubt>,
}

impl Committed {
    /// Whether the files were left as they were.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Prints the four counts, and leaves the [doubt](Self::doubt) to a warning of its own.
impl fmt::Display for Committed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("nothing changed");
        }
        write!(
            f,
            "{} resources written and {} removed, {} contents added and {} removed",
            self.resources_written,
            self.resources_removed,
            self.contents_added,
            self.contents_removed,
        )
    }
}

/// A failed [`Transaction::try_commit`]. It prints as its error, and `?` turns it into that.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Uncommitted {
    error: Error,
    transaction: Option<Box<Transaction>>,
}

impl Uncommitted {
    /// Why the commit failed.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The transaction with its edits and its lock. `None` after [`Error::NotDurable`], as the
    /// edits are in place then, or if the archive can no longer be opened as it was.
    pub fn into_transaction(self) -> Option<Transaction> {
        self.transaction.map(|transaction| *transaction)
    }
}

impl From<Uncommitted> for Error {
    fn from(failed: Uncommitted) -> Self {
        failed.error
    }
}

impl Transaction {
    pub(super) fn commit_to(mut self, disk: Disk, job: &Job<'_>) -> Result<Committed, Uncommitted> {
        for id in self.unchanged_resources(job) {
            self.edits.resources.remove(&id);
        }
        let mut committed = self.count_changes();
        if committed.is_empty() {
            return match self.replace_only_the_record(disk, job) {
                Ok(()) => Ok(committed),
                Err(error) => Err(Uncommitted {
                    error,
                    transaction: Some(Box::new(self)),
                }),
            };
        }
        let mut journal = Journal::new(disk);
        match self.prepare(&mut journal, &mut committed, job) {
            Ok(new_index) => self.switch_to(new_index, journal)?,
            Err(error) => {
                drop(journal);
                return Err(Uncommitted {
                    error,
                    transaction: Some(Box::new(self)),
                });
            }
        }
        Ok(committed)
    }

    fn count_changes(&self) -> Committed {
        let resources = &self.edits.resources;
        let contents = &self.edits.contents;
        let resources_written = resources.values().filter_map(Change::new_value).count();
        let contents_added = contents.values().filter_map(Change::new_value).count();
        Committed {
            resources_written,
            resources_removed: resources.len() - resources_written,
            contents_added,
            contents_removed: contents.len() - contents_added,
            doubt: None,
        }
    }

    /// The resources that are put with the bytes that they have. One that cannot be read counts as
    /// changed: replacing it is how it gets repaired.
    fn unchanged_resources(&self, job: &Job<'_>) -> Vec<ResourceId> {
        let index = self.archive.index();
        let mut same_size = Vec::new();
        for (id, change) in &self.edits.resources {
            if let Change::Put(bytes) = change
                && !self.edits.known_changes.contains(id)
                && let Some(stored) = index.resource(id)
                && index.size_of(stored).exact() == Some(bytes.len() as u64)
            {
                same_size.push(stored);
            }
        }
        let if_unchanged = |id: ResourceId, stored: &[u8]| {
            let new = self.edits.resources[&id].new_value()?;
            (new == stored).then_some(id)
        };
        match same_size[..] {
            [] => Vec::new(),
            // The caller has probably just read it, so it is in the cache.
            [only] => match self.archive.read_resource(&only.id) {
                Ok(stored) => Vec::from_iter(if_unchanged(only.id, &stored)),
                Err(_) => Vec::new(),
            },
            _ => self.archive.par_walk(same_size, job, |resource, stored| {
                if_unchanged(resource.id, stored.ok()?)
            }),
        }
    }

    /// Does all that comes before the switch, and returns the new index.
    fn prepare(
        &self,
        journal: &mut Journal,
        committed: &mut Committed,
        job: &Job<'_>,
    ) -> Result<Output, Error> {
        job.check_cancelled()?;
        require_writable(self.archive.files().index())?;
        let staged = self.stage(journal, job)?;
        committed.doubt = staged.doubt;
        self.write_record(journal, staged.index.path())?;
        // Tools that ignore the lock, such as the game's updater, may have been at work meanwhile.
        self.archive.require_current()?;
        job.check_cancelled()?;
        Ok(staged.index)
    }

    /// Records what the old index and the one at `new_index` stand for, if there is anything to
    /// say.
    fn write_record(&self, journal: &mut Journal, new_index: &Path) -> Result<(), Error> {
        let old_text = match self.archive.record() {
            Ok(Record::Current(text)) => text,
            // An outdated record stays so, unless it is replaced. Then it goes: it is of neither
            // index.
            _ => String::new(),
        };
        let new_text = self
            .edits
            .record
            .clone()
            .unwrap_or_else(|| old_text.clone());
        if self.edits.record.is_none() && old_text.is_empty() {
            return Ok(());
        }
        let notes = [
            Note {
                index: ContentHash::of(self.archive.index().source()),
                text: old_text,
            },
            Note {
                index: ContentHash::of(&FileBytes::open(new_index)?),
                text: new_text,
            },
        ];
        self.install_record(journal, &notes)
    }

    /// Stores a new record for an index that stays. A game without a backup gets no file that
    /// restore would leave.
    fn replace_only_the_record(&self, disk: Disk, job: &Job<'_>) -> Result<(), Error> {
        job.check_cancelled()?;
        let Some(text) = self.edits.record.clone() else {
            return Ok(());
        };
        let is_unchanged = match self.archive.record() {
            Ok(Record::Current(present)) => present == text,
            Ok(Record::Absent) => text.is_empty(),
            _ => false,
        };
        if is_unchanged || !self.archive.files().backup().exists() {
            return Ok(());
        }
        let mut journal = Journal::new(disk);
        let index = ContentHash::of(self.archive.index().source());
        self.install_record(&mut journal, &[Note { index, text }])?;
        journal.keep();
        Ok(())
    }

    fn install_record(&self, journal: &mut Journal, notes: &[Note]) -> Result<(), Error> {
        let files = self.archive.files();
        journal.replace_small(
            &files.record(),
            files.record_staging(),
            &record::encode(notes),
        )?;
        Ok(journal.disk.run(Step::SyncFolder, files.folder())?)
    }

    /// Closes the archive, as Windows demands, and renames the new index over the old.
    fn switch_to(self, new_index: Output, mut journal: Journal) -> Result<(), Uncommitted> {
        let Self {
            archive,
            edits,
            lock,
        } = self;
        let files = archive.files().clone();
        let closed = archive.close();
        if let Err(error) = journal.install(new_index, files.index(), files.index()) {
            // What was written is taken back while the lock is still held.
            drop(journal);
            let reopened = closed.reopen();
            return Err(Uncommitted {
                error: error.into(),
                transaction: reopened.map(|archive| {
                    Box::new(Self {
                        archive,
                        edits,
                        lock,
                    })
                }),
            });
        }
        journal.keep();
        let synced = journal.disk.run(Step::SyncFolder, files.folder());
        synced.map_err(|error| Uncommitted {
            error: Error::NotDurable(error),
            transaction: None,
        })
    }
}
