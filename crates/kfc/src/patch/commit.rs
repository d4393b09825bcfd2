//! Committing a transaction: switching to the new index, or handing the edits back.

use std::io;

use gamearc_core::fs::WriteLock;
use gamearc_core::fs::staging::{Disk, Staged, require_replaceable};
use gamearc_core::{ContentHash, Job};

use super::cleanup::Cleanup;
use super::contents::ContentPlan;
use super::reclaim::reclaim;
use super::resources::{Changes, ResourcePlan};
use super::stage::{Plan, Stock};
use super::{Change, Committed, Edits, Transaction, Uncommitted, notes};
use crate::backup::Backup;
use crate::write::journal::Journal;
use crate::{Archive, Error};

/// All that a commit has written before the switch.
struct Prepared {
    /// `None` if the present index stays.
    new_index: Option<Staged>,
    /// In a rebuild from stock, the end of the stock chunks, after which space can be reclaimed.
    reclaim_after: Option<u64>,
}

impl Transaction {
    pub(super) fn commit_to(self, disk: &Disk, job: &Job<'_>) -> Result<Committed, Uncommitted> {
        let changed = self.changed_resources(job);
        let mut committed = self.count_changes(&self.borrow_edits(&changed));
        committed.was_not_locked = !self.lock.is_enforced();
        let transaction = self.clean_up(disk, &mut committed, job)?;

        let files = transaction.archive.files().clone();
        let mut journal = Journal::new(disk, &files);
        let changes = transaction.borrow_edits(&changed);
        let prepared = match transaction.prepare(changes, &mut journal, &mut committed, job) {
            Ok(prepared) => prepared,
            Err(error) => {
                // The writes are undone while the lock is still held.
                drop(journal);
                return Err(transaction.hand_back(error));
            }
        };

        // Windows does not replace files that are open.
        let Self {
            archive,
            edits,
            lock,
        } = transaction;
        let closed = archive.close();
        let is_switching = prepared.new_index.is_some();
        if let Some(Err(error)) = prepared.new_index.map(Staged::replace) {
            drop(journal);
            return Err(Self::reopened(closed.reopen(), edits, lock, error.into()));
        }
        journal.keep();
        if is_switching {
            journal.sync_folder().map_err(|error| Uncommitted {
                error: Error::NotDurable(error),
                transaction: None,
            })?;
        }

        // The edits are in place, so a failure here is only a warning.
        if let Some(stock_packed_len) = prepared.reclaim_after
            && let Err(error) = reclaim(disk, &files, stock_packed_len)
        {
            let kind = error.io_error().map(io::Error::kind);
            committed.reclaim_error = Some(kind.unwrap_or(io::ErrorKind::Other));
        }
        Ok(committed)
    }

    fn hand_back(self, error: Error) -> Uncommitted {
        Uncommitted {
            error,
            transaction: Some(Box::new(self)),
        }
    }

    /// Hands the edits back after the archive was closed, if it could be opened again.
    fn reopened(
        archive: Option<Archive>,
        edits: Edits,
        lock: WriteLock,
        error: Error,
    ) -> Uncommitted {
        let transaction = archive.map(|archive| Self {
            archive,
            edits,
            lock,
        });
        Uncommitted {
            error,
            transaction: transaction.map(Box::new),
        }
    }

    fn count_changes(&self, resources: &Changes<'_>) -> Committed {
        let contents = &self.edits.contents;
        let resources_written = resources.values().filter_map(Change::new_value).count();
        let contents_added = contents.values().filter_map(Change::new_value).count();
        Committed {
            resources_written,
            resources_removed: resources.len() - resources_written,
            contents_added,
            contents_removed: contents.len() - contents_added,
            ..Committed::default()
        }
    }

    /// Removes what a killed commit has left, and replaces links to the files of other games.
    fn clean_up(
        self,
        disk: &Disk,
        committed: &mut Committed,
        job: &Job<'_>,
    ) -> Result<Self, Uncommitted> {
        let cleanup = match self.plan_cleanup(committed, job) {
            Ok(cleanup) if cleanup.is_empty() => return Ok(self),
            Ok(cleanup) => cleanup,
            Err(error) => return Err(self.hand_back(error)),
        };
        committed.replaced_links = cleanup.replaces_links();

        let Self {
            archive,
            edits,
            lock,
        } = self;
        let files = archive.files().clone();
        let index = ContentHash::of(archive.index().source());
        let closed = archive.close();
        let cleaned = cleanup.require_writable();
        let cleaned = cleaned.and_then(|()| cleanup.run(disk, &files, job));
        match (cleaned, closed.reopen_copy_of(index)) {
            (Ok(()), Some(archive)) => Ok(Self {
                archive,
                edits,
                lock,
            }),
            (Ok(()), None) => {
                let error = Error::ChangedOnDisk(files.index().to_owned());
                Err(Self::reopened(None, edits, lock, error))
            }
            (Err(error), archive) => Err(Self::reopened(archive, edits, lock, error.into())),
        }
    }

    fn plan_cleanup(&self, committed: &Committed, job: &Job<'_>) -> Result<Cleanup, Error> {
        job.check_cancelled()?;
        let index = self.archive.index();
        let files = self.archive.files();
        let mut cleanup = Cleanup::default();
        let mut added_containers = 0..0;
        // A commit makes the backup first, so without one there is nothing of ours to remove.
        if let Backup::Usable(backup) = Backup::inspect(files, Some(index))? {
            let stock = Stock::of(&backup);
            cleanup = Cleanup::beyond(files, index, stock.packed_len, stock.containers)?;
            added_containers = stock.containers..index.containers().len();
        }
        let may_write = !committed.is_empty() || self.edits.reverted_to.is_some();
        if may_write || !cleanup.is_empty() {
            // What looks unused may belong to an index that another tool has put in place.
            self.archive.require_current()?;
            cleanup.detach(files, added_containers);
        }
        Ok(cleanup)
    }

    /// Performs every step that comes before the switch to the new index.
    fn prepare(
        &self,
        changes: Changes<'_>,
        journal: &mut Journal,
        committed: &mut Committed,
        job: &Job<'_>,
    ) -> Result<Prepared, Error> {
        let stock_archive = self.stock_to_rebuild_on()?;
        let reclaim_after = stock_archive
            .as_ref()
            .map(|stock| stock.index().packed_len());
        let plan = match &stock_archive {
            Some(stock) => self.plan_rebuild(stock, changes, job)?,
            None => self.plan_patch(changes)?,
        };
        job.check_cancelled()?;
        let record = self.edits.record.as_deref();
        let Some(plan) = plan else {
            if let Some(text) = record {
                notes::write_for_same_index(journal, &self.archive, text)?;
            }
            return Ok(Prepared {
                new_index: None,
                reclaim_after,
            });
        };

        require_replaceable(self.archive.files().index())?;
        let (stock, doubt) = self.ensure_backup(journal)?;
        committed.doubt = doubt;
        let mut new_index = self.stage(plan, &stock, journal, job)?;
        notes::write_for_switch(journal, &self.archive, record, new_index.output().path())?;
        new_index.sync()?;
        // Tools that ignore the lock, such as the game's updater, may have been at work meanwhile.
        self.archive.require_current()?;
        job.check_cancelled()?;
        Ok(Prepared {
            new_index: Some(new_index),
            reclaim_after,
        })
    }

    /// The stock archive, if the transaction was reverted to it.
    fn stock_to_rebuild_on(&self) -> Result<Option<Archive>, Error> {
        let Some(reverted_to) = self.edits.reverted_to else {
            return Ok(None);
        };
        let files = self.archive.files();
        let Backup::Usable(index) = Backup::inspect(files, Some(self.archive.index()))? else {
            return Ok(None);
        };
        let stock = Archive::over(files.clone(), *index, self.archive.options());
        let is_the_same = ContentHash::of(stock.index().source()) == reverted_to;
        Ok(is_the_same.then_some(stock))
    }

    /// Plans a patch on top of the present archive. `None` if nothing changes.
    fn plan_patch<'a>(&'a self, changes: Changes<'a>) -> Result<Option<Plan<'a>>, Error> {
        let contents = ContentPlan::for_patch(self);
        if changes.is_empty() && contents.is_none() {
            return Ok(None);
        }
        Ok(Some(Plan {
            resources: ResourcePlan::new(&self.archive, changes)?,
            contents,
        }))
    }

    /// Plans a patch on top of the stock archive, so that the new index uses no dead data of
    /// earlier patches. `None` if the present index is already as compact.
    fn plan_rebuild<'a>(
        &'a self,
        stock: &'a Archive,
        changes: Changes<'a>,
        job: &Job<'_>,
    ) -> Result<Option<Plan<'a>>, Error> {
        let contents = ContentPlan::for_rebuild(self, stock);
        let mut resources = ResourcePlan::new(stock, self.changes_to_stock(stock, job))?;
        if changes.is_empty() && resources.is_met_by(self.archive.index()) {
            if self.edits.contents.is_empty() && !contents.is_repacking {
                return Ok(None);
            }
            resources = ResourcePlan::new(&self.archive, changes)?;
        }
        Ok(Some(Plan {
            resources,
            contents: Some(contents),
        }))
    }
}
