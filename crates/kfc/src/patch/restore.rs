//! Going back to the stock files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::{FileBytes, FileError, IoContext, require_writable};

use crate::backup::{Backup, present_index, stale};
use crate::files::Files;
use crate::write::disk::{Disk, Journal, Step, pump};
use crate::{Archive, Content, Doubt, Error, Index, IndexError, Options, StaleReason};

/// What [`restore`] found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restored {
    /// Every patch is undone, and the backup is gone.
    Stock,
    /// There is no backup and no sign of a patch. Nothing was changed.
    NoBackup,
    /// Any backup has been put back, but the files may not be stock even so.
    InDoubt(Doubt),
}

/// Undoes every patch, by gamearc or another tool, to the archive in the folder or with the file
/// `path`.
///
/// Each file becomes what it was when the backup was made, and added files are removed. The `.kfc`
/// may be damaged or missing. If the work is interrupted, the archive is wholly patched or wholly
/// stock, and the next call completes it.
///
/// Nothing is changed if the backup does not belong to the present files ([`Error::StaleBackup`]),
/// if any of them is read-only or in use, or if the job is cancelled while the backup is checked.
/// After that, it runs to its end. [`Error::MissingContainers`] comes after the patches are undone.
pub fn restore(path: impl AsRef<Path>, job: &Job<'_>) -> Result<Restored, Error> {
    restore_on(Disk::real(), path.as_ref(), job)
}

pub(super) fn restore_on(disk: Disk, path: &Path, job: &Job<'_>) -> Result<Restored, Error> {
    let files = Files::find(path)?;
    let _lock = files.acquire_lock()?;
    let Some(stock) = open_stock(&files, job)? else {
        disk.run(Step::Remove, &files.staging())?;
        let is_patched = Archive::open(files.index())?
            .index()
            .shows_signs_of_a_patch();
        return Ok(if is_patched {
            Restored::InDoubt(Doubt::NoBackup)
        } else {
            Restored::NoBackup
        });
    };
    let doubt = Doubt::about_backup(stock.index(), &files);
    let plan = Plan::new(&files, stock.index())?;
    plan.require_writable(&files)?;

    // The index goes first: from then on, nothing refers to what the later steps remove.
    let mut journal = Journal::new(disk);
    let mut staged = journal.recreate(files.staging())?;
    staged.write(stock.index().source())?;
    drop(stock);
    journal.install(staged, files.index(), files.index())?;
    journal.keep();
    journal.disk.run(Step::SyncFolder, files.folder())?;

    plan.remove_appended_data(&files, &mut journal, job)?;
    journal.disk.run(Step::Remove, &files.record_staging())?;
    journal.disk.run(Step::Remove, &files.record())?;
    // The backup goes last, as it is what lets another call finish the work.
    journal.disk.run(Step::SyncFolder, files.folder())?;
    journal.disk.run(Step::Remove, &files.backup())?;

    if let Some(first) = plan.missing_containers.first() {
        return Err(Error::MissingContainers {
            first: first.clone(),
            count: plan.missing_containers.len(),
        });
    }
    Ok(doubt.map_or(Restored::Stock, Restored::InDoubt))
}

/// A file that patches have appended to.
struct Grown {
    path: PathBuf,
    stock_len: u64,
}

impl Grown {
    /// `None` unless the file is longer than `stock_len`.
    fn find(path: PathBuf, stock_len: u64) -> Option<Self> {
        let is_longer = path.metadata().is_ok_and(|file| file.len() > stock_len);
        is_longer.then_some(Self { path, stock_len })
    }
}

/// How the data files differ from stock.
#[derive(Default)]
struct Plan {
    chunk_file: Option<Grown>,
    grown_containers: Vec<Grown>,
    added_containers: Vec<PathBuf>,
    missing_containers: Vec<PathBuf>,
}

impl Plan {
    fn new(files: &Files, stock: &Index<FileBytes>) -> Result<Self, FileError> {
        let mut plan = Self::default();
        if stock.version().is_chunked() {
            plan.chunk_file = Grown::find(files.resources(), stock.packed_len());
        }
        for (number, container) in stock.containers().iter().enumerate() {
            let path = files.container(number);
            if !path.exists() {
                plan.missing_containers.push(path);
            } else if let Some(grown) = Grown::find(path, container.size.get()) {
                plan.grown_containers.push(grown);
            }
        }
        plan.added_containers = files.containers_from(stock.containers().len())?;
        Ok(plan)
    }

    fn require_writable(&self, files: &Files) -> Result<(), FileError> {
        require_writable(files.index())?;
        require_writable(&files.backup())?;
        require_writable(&files.record())?;
        for grown in self.chunk_file.iter().chain(&self.grown_containers) {
            require_writable(&grown.path)?;
        }
        for added in &self.added_containers {
            require_writable(added)?;
        }
        Ok(())
    }

    fn remove_appended_data(
        &self,
        files: &Files,
        journal: &mut Journal,
        job: &Job<'_>,
    ) -> Result<(), FileError> {
        if let Some(Grown { path, stock_len }) = &self.chunk_file {
            // Shortening the file in place would pull the patched chunks from under open readers.
            let mut staged = journal.recreate(files.staging())?;
            let meter = job.meter(*stock_len);
            let stock_part = File::open(path).cannot("open", path)?.take(*stock_len);
            pump(stock_part, path, |piece| {
                meter.advance(piece.len() as u64);
                staged.write(piece)
            })?;
            journal.install(staged, path, path)?;
        }
        for grown in &self.grown_containers {
            journal
                .disk
                .run(Step::Truncate(grown.stock_len), &grown.path)?;
        }
        for added in &self.added_containers {
            journal.disk.run(Step::Remove, added)?;
        }
        Ok(())
    }
}

/// The archive as the backup describes it, if there is one and it passes every test.
fn open_stock(files: &Files, job: &Job<'_>) -> Result<Option<Archive>, Error> {
    let present = present_index(files)?;
    let Some(index) = Backup::inspect(files, present.as_ref())?.into_index(files)? else {
        return Ok(None);
    };
    // Only a map that the game could not search counts. A stock index may break a rule that is
    // merely inferred.
    for fault in index.verify().faults() {
        if matches!(fault, IndexError::Map { .. }) {
            return Err(stale(files, StaleReason::Damaged(fault.clone())));
        }
    }

    let stock = Archive::over(files.clone(), index, Options::new());
    let meter = job.meter(stock.index().stream_len());
    let mut faults = stock.verify_chunks(job, &job.workers(), &meter);
    job.check_cancelled()?;
    for content in first_and_last_contents(stock.index()) {
        match stock.verify_content(content) {
            Ok(()) => {}
            // A missing container is no evidence either way, and the present index has vouched for
            // the backup.
            Err(Error::File(_)) if present.is_some() => {}
            Err(fault) => faults.push(fault),
        }
    }
    match faults.into_iter().next() {
        None => Ok(Some(stock)),
        Some(unreadable) if unreadable.io_error().is_some() => Err(unreadable),
        Some(_) => Err(stale(files, StaleReason::OtherData)),
    }
}

/// The contents at both ends of each container. Hashing all would read tens of gigabytes, and any
/// change to a container shifts or replaces one of these.
fn first_and_last_contents(index: &Index<FileBytes>) -> Vec<Content> {
    let contents = index.contents_in_stored_order();
    let mut ends = Vec::new();
    for in_container in contents.chunk_by(|a, b| a.container() == b.container()) {
        ends.extend(in_container.first());
        ends.extend(in_container.last());
    }
    ends
}
