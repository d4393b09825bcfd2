//! Freeing the space that a rebuild from stock has left unused.
//!
//! The chunk file and the index cannot be replaced in one step, so chunks move in three steps. The
//! index in place is valid after each of them:
//!
//! 1. The chunk file is replaced by one that has the added chunks twice: right after the stock
//!    chunks, and where they were.
//! 2. The index is replaced by one that uses the first copy.
//! 3. The chunk file is cut after the first copy.

use gamearc_core::Job;
use gamearc_core::fs::staging::{Disk, Output, Staged};

use super::cleanup::Cleanup;
use super::notes;
use crate::files::Files;
use crate::write::field;
use crate::write::journal::Journal;
use crate::write::tables::Tables;
use crate::{Archive, Error, Index, PAGE, raw};

/// Added data may take up this many times the space that it needs. A lower limit would make more
/// rebuilds copy the chunk file.
const MOST_GROWTH: u64 = 3;

/// Whether data that needs `needed` bytes and takes up `used` has to be moved together.
pub(super) fn is_wasteful(used: u64, needed: u64) -> bool {
    used > needed.saturating_mul(MOST_GROWTH)
}

/// Frees the unused space of the closed archive. Its stock chunks end at `stock_packed_len`.
pub(super) fn reclaim(disk: &Disk, files: &Files, stock_packed_len: u64) -> Result<(), Error> {
    // The disk may be full after the commit, so first free the space that needs no copying.
    cut_files(disk, files, stock_packed_len)?;
    let archive = Archive::open(files.index())?;
    if let Some(first_offset) = first_offset_to_move(archive.index(), stock_packed_len) {
        move_chunks(disk, archive, stock_packed_len, first_offset)?;
        cut_files(disk, files, stock_packed_len)?;
    }
    Ok(())
}

fn cut_files(disk: &Disk, files: &Files, stock_packed_len: u64) -> Result<(), Error> {
    let archive = Archive::open(files.index())?;
    let cleanup = Cleanup::beyond(files, archive.index(), stock_packed_len, 0)?;
    drop(archive);
    if !cleanup.is_empty() {
        cleanup.require_writable()?;
        cleanup.run(disk, files, &Job::new())?;
    }
    Ok(())
}

fn offset_of(chunk: &raw::Chunk) -> u64 {
    chunk.offset.get().into()
}

fn is_added(chunk: &raw::Chunk, stock_packed_len: u64) -> bool {
    offset_of(chunk) >= stock_packed_len && chunk.slot_end() > offset_of(chunk)
}

/// The offset of the first added chunk, if the added chunks should move and fit in front of it.
fn first_offset_to_move(index: &Index<impl AsRef<[u8]>>, stock_packed_len: u64) -> Option<u64> {
    let chunks = index.chunks().iter();
    let added = chunks.filter(|chunk| is_added(chunk, stock_packed_len));
    let first_offset = added.clone().map(offset_of).min()?;
    let slot_len = |chunk: &raw::Chunk| chunk.slot_end() - offset_of(chunk);
    let needed: u64 = added
        .map(|chunk| slot_len(chunk).next_multiple_of(PAGE))
        .sum();
    let used = index.packed_len() - stock_packed_len;
    let fits = stock_packed_len.next_multiple_of(PAGE) + needed <= first_offset;
    (fits && is_wasteful(used, needed)).then_some(first_offset)
}

/// Steps 1 and 2.
fn move_chunks(
    disk: &Disk,
    archive: Archive,
    stock_packed_len: u64,
    first_offset: u64,
) -> Result<(), Error> {
    let files = archive.files().clone();
    let path = files.resources();
    let mut chunk_file = Staged::new(disk, &path, &path)?;
    let output = chunk_file.output();
    output.copy_from(&path, 0..stock_packed_len)?;
    let chunks = copy_added_chunks(&archive, stock_packed_len, output)?;
    output.skip_to(first_offset)?;
    output.copy_from(&path, first_offset..archive.index().packed_len())?;
    chunk_file.sync()?;

    let mut journal = Journal::new(disk, &files);
    let mut index = journal.stage(files.index())?;
    let tables = Tables {
        chunks: &chunks,
        ..Tables::of(archive.index())
    };
    tables.write(index.output())?;
    notes::write_for_switch(&mut journal, &archive, None, index.output().path())?;

    archive.require_current()?;
    drop(archive);
    chunk_file.commit()?;
    index.replace()?;
    journal.keep();
    Ok(journal.sync_folder()?)
}

/// Appends the added chunks to `output`, and returns the chunk table that finds them there.
fn copy_added_chunks(
    archive: &Archive,
    stock_packed_len: u64,
    output: &mut Output,
) -> Result<Vec<raw::Chunk>, Error> {
    let path = archive.files().resources();
    let mut chunks = archive.index().chunks().to_vec();
    for chunk in &mut chunks {
        if is_added(chunk, stock_packed_len) {
            output.pad_to(PAGE)?;
            let offset = field(output.position(), "the offset of a chunk")?;
            output.copy_from(&path, offset_of(chunk)..chunk.slot_end())?;
            chunk.offset = offset;
        }
    }
    Ok(chunks)
}
