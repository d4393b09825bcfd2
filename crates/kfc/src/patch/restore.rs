//! Going back to the stock files.

use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;
use gamearc_core::fs::staging::{Disk, Staged, Step, require_replaceable};

use super::cleanup::Cleanup;
use crate::backup::{Backup, present_index, stale};
use crate::files::Files;
use crate::{Archive, Content, Doubt, Error, Index, IndexError, Options, StaleReason, Warning};

/// The outcome of [`restore`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restored {
    /// Every patch was undone, and the backup was removed.
    Stock,
    /// There is no backup and no sign of a patch. Nothing was changed.
    NoBackup,
    /// The backup was restored if there was one, but the files may still not be stock.
    InDoubt(Doubt),
}

/// Undoes every patch that gamearc or another tool has made to an archive. `path` is the game's
/// folder or any one of the archive's files.
///
/// Each file is returned to its state when the backup was made, and added files are removed. This
/// works even if the `.kfc` file is damaged or missing. If it is interrupted, the archive is either
/// fully patched or fully stock, and the next call completes the work. A game in another folder
/// that shares files with this one through links is not changed.
///
/// Nothing is changed if the backup does not match the current files ([`Error::StaleBackup`]), if
/// any file is read-only or in use, or if the job is cancelled while the backup is being checked.
/// After that check, it can no longer be cancelled. [`Error::MissingContainers`] is returned after
/// the patches have been undone.
pub fn restore(path: impl AsRef<Path>, job: &Job<'_>) -> Result<Restored, Error> {
    let (restored, _) = restore_with_warnings(path, job)?;
    Ok(restored)
}

/// Like [`restore`], but also returns warnings to show to the user: that the file system does not
/// support locks, or that symbolic links were replaced.
pub fn restore_with_warnings(
    path: impl AsRef<Path>,
    job: &Job<'_>,
) -> Result<(Restored, Vec<Warning>), Error> {
    restore_on(&Disk::real(), path.as_ref(), job)
}

pub(super) fn restore_on(
    disk: &Disk,
    path: &Path,
    job: &Job<'_>,
) -> Result<(Restored, Vec<Warning>), Error> {
    let files = Files::find(path)?;
    let lock = files.acquire_lock()?;
    let mut warnings = Vec::new();
    if !lock.is_enforced() {
        warnings.push(Warning::NotLocked);
    }
    let Some(stock) = open_stock(&files, job)? else {
        let archive = Archive::open(files.index())?;
        if archive.index().shows_signs_of_a_patch() {
            return Ok((Restored::InDoubt(Doubt::NoBackup), warnings));
        }
        return Ok((Restored::NoBackup, warnings));
    };
    let doubt = Doubt::about_backup(stock.index(), &files);
    let containers = 0..stock.index().containers().len();
    let mut missing: Vec<_> = containers.map(|number| files.container(number)).collect();
    missing.retain(|path| !path.exists());

    let cleanup = Cleanup::beyond(&files, stock.index(), 0, 0)?;
    let backup = files.backup();
    for path in [files.index(), &backup, &files.record()] {
        require_replaceable(path)?;
    }
    cleanup.require_writable()?;
    if files.index().is_symlink() || cleanup.replaces_links() {
        warnings.push(Warning::LinksReplaced);
    }

    // The index goes first: from then on, nothing refers to what the later steps remove.
    let has_index = files.index().exists();
    let model = if has_index { files.index() } else { &backup };
    let mut staged = Staged::new(disk, files.index(), model)?;
    staged.output().write(stock.index().source())?;
    drop(stock);
    staged.replace()?;

    cleanup.run(disk, &files, job)?;
    disk.run(Step::Remove, &files.record())?;
    // The backup goes last, as it is what lets another call finish the work.
    disk.run(Step::SyncFolder, files.folder())?;
    disk.run(Step::Remove, &backup)?;

    if let Some(first) = missing.first() {
        return Err(Error::MissingContainers {
            first: first.clone(),
            count: missing.len(),
        });
    }
    Ok((doubt.map_or(Restored::Stock, Restored::InDoubt), warnings))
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
            // A missing container proves nothing, and the backup has already been checked against
            // the present index.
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
