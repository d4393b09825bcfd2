//! Going back to the stock files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_core::fs::{FileBytes, IoContext};

use super::backup::Backup;
use super::{lock, require_writable};
use crate::files::Files;
use crate::write::disk::{Disk, Journal, Step, pump};
use crate::{Archive, Content, Error, Index, IndexError, Options, StaleReason};

/// What [`restore`] found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restored {
    /// Every patch is undone, and the backup is gone.
    Stock,
    /// There is no backup, as in a game that was never patched. Nothing was changed.
    NoBackup,
}

/// Undoes every patch, by gamearc or another tool, to the archive in the folder or with the file `path`.
///
/// Each file becomes identical to stock, and added files are removed. A backup that does not belong to the present
/// files is never put back. If the work is interrupted, the archive is wholly patched or wholly stock, and the next
/// call completes it.
pub fn restore(path: impl AsRef<Path>, job: &Job<'_>) -> Result<Restored, Error> {
    restore_on(Disk::real(), path.as_ref(), job)
}

pub(super) fn restore_on(disk: Disk, path: &Path, job: &Job<'_>) -> Result<Restored, Error> {
    let files = Files::find(path)?;
    let _lock = lock(&files)?;
    let Some(stock) = open_stock(&files, job)? else {
        disk.run(Step::Remove, &files.staging())?;
        return Ok(Restored::NoBackup);
    };
    require_writable(&files)?;
    let index = stock.index();
    let chunk_file = index
        .version()
        .is_chunked()
        .then(|| (files.resources(), index.packed_len()));
    let containers = index.containers().iter().enumerate();
    let stock_lens: Vec<_> = containers
        .map(|(number, container)| (files.container(number), container.size.get()))
        .collect();

    // The index goes first: from then on, nothing refers to what the later steps remove.
    let mut journal = Journal::new(disk);
    let mut staged = journal.recreate(files.staging())?;
    staged.write(index.source())?;
    drop(stock);
    journal.install(staged, files.index(), files.index())?;
    journal.disk.run(Step::SyncFolder, files.folder())?;

    let is_longer =
        |(path, len): &&(PathBuf, u64)| path.metadata().is_ok_and(|file| file.len() > *len);
    if let Some((path, len)) = chunk_file.iter().find(is_longer) {
        // Shortening the file in place would pull the patched chunks from under open readers.
        let (mut staged, meter) = (journal.recreate(files.staging())?, job.meter(*len));
        let stock_part = File::open(path).cannot("open", path)?.take(*len);
        pump(stock_part, path, |piece| {
            staged
                .write(piece)
                .inspect(|()| meter.advance(piece.len() as u64))
        })?;
        journal.install(staged, path, path)?;
    }
    for (path, len) in stock_lens.iter().filter(is_longer) {
        journal.disk.run(Step::Truncate(*len), path)?;
    }
    for added in files.containers_from(stock_lens.len())? {
        journal.disk.run(Step::Remove, &added)?;
    }
    // The backup goes last, as it is what lets another call finish the work.
    journal.disk.run(Step::SyncFolder, files.folder())?;
    journal.disk.run(Step::Remove, &files.backup())?;
    Ok(Restored::Stock)
}

/// The archive as the backup describes it, if there is one and it passes every test.
fn open_stock(files: &Files, job: &Job<'_>) -> Result<Option<Archive>, Error> {
    let stale = |reason| Error::StaleBackup {
        path: files.backup(),
        reason,
    };
    let present = match Index::parse(FileBytes::open(files.index())?) {
        Ok(present) => Some(present),
        // A newer game, and not damage.
        Err(cause @ IndexError::UnknownVersion(_)) => return Err(files.fault(cause)),
        // Another tool died while rewriting the index. Only the data can vouch for the backup now.
        Err(_) => None,
    };
    let index = match Backup::inspect(files, present.as_ref())? {
        Backup::Absent if present.is_none() => return Archive::open(files.index()).map(|_| None),
        Backup::Absent => return Ok(None),
        Backup::Stale(reason) => return Err(stale(reason)),
        Backup::Stock(index) => *index,
    };
    // Only a map that the game could not search counts. A stock index may break a rule that is merely inferred.
    if let Some(fault) = index
        .verify()
        .faults()
        .iter()
        .find(|fault| matches!(fault, IndexError::Map { .. }))
    {
        return Err(stale(StaleReason::Damaged(fault.clone())));
    }
    let stock = Archive::over(files.clone(), index, Options::new());
    let mut faults = stock.verify_chunks(&job.workers(), &job.meter(stock.index().stream_len()));
    // Hashing every content would read tens of gigabytes. Any change to a container shifts or replaces one of its ends.
    let contents = stock.index().contents_in_stored_order();
    let ends = contents
        .chunk_by(|a, b| a.container() == b.container())
        .flat_map(|all| [all.first(), all.last()]);
    let content_faults = ends
        .flatten()
        .filter_map(|&content: &Content| stock.verify_content(content).err());
    // A missing container is no evidence either way.
    faults.extend(
        content_faults.filter(|fault| !matches!(fault, Error::File(_)) || present.is_none()),
    );
    match faults.into_iter().next() {
        None => Ok(Some(stock)),
        Some(unreadable @ Error::File(_)) => Err(unreadable),
        Some(_) => Err(stale(StaleReason::OtherData)),
    }
}
