//! Writing all that a transaction adds, up to a new index that is not in place yet.

use gamearc_core::Job;
use gamearc_core::fs::FileError;
use gamearc_core::fs::staging::{Disk, Staged, Step};
use gamearc_static_map::Map;

use super::Transaction;
use super::contents::ContentPlan;
use super::resources::{ResourcePlan, types_of};
use crate::backup::Backup;
use crate::files::Files;
use crate::write::journal::Journal;
use crate::write::stream::ChunkWriter;
use crate::write::tables::Tables;
use crate::{CHUNK_LEN, Doubt, Error, Index, IndexError, StaleReason, raw};

/// zstd's default. The game's own level takes over three times as long, which would be most of a
/// large patch's time, and saves under a tenth.
const PATCH_LEVEL: i32 = 3;

/// What a new index will hold, and where.
pub(super) struct Plan<'a> {
    pub(super) resources: ResourcePlan<'a>,
    /// `None` keeps the contents of the present index.
    pub(super) contents: Option<ContentPlan<'a>>,
}

/// The part of the data files that the backup describes, and that is never written.
pub(super) struct Stock {
    pub(super) containers: usize,
    pub(super) packed_len: u64,
}

impl Stock {
    pub(super) fn of(index: &Index<impl AsRef<[u8]>>) -> Self {
        Self {
            containers: index.containers().len(),
            packed_len: index.packed_len(),
        }
    }
}

impl Transaction {
    /// Writes and syncs all that is new, and returns the new index.
    pub(super) fn stage(
        &self,
        plan: Plan<'_>,
        stock: &Stock,
        journal: &mut Journal,
        job: &Job<'_>,
    ) -> Result<Staged, Error> {
        let present = self.archive.index();
        let files = self.archive.files();
        let resources = &plan.resources;
        let base = resources.base.index();

        let chunks = self.write_chunks(journal, resources, stock, job)?;
        let contents = match plan.contents {
            Some(contents) => Some(contents.write(journal, stock.containers, job)?),
            None => None,
        };

        let mut tables = Tables {
            chunks: &chunks,
            stream_len: resources.stream_len,
            containers: present.containers(),
            contents: present.content_map(),
            ..Tables::of(base)
        };
        if let Some((containers, map)) = &contents {
            tables.containers = containers;
            tables.contents = map.as_map();
        }
        let new_values: Vec<_>;
        let new_maps;
        if resources.keeps_the_keys() {
            new_values = resources.surviving().map(|(_, entry)| entry).collect();
            let old = base.resource_map();
            let map = Map::new(old.buckets(), old.keys(), &new_values);
            tables.resources = map.map_err(|cause| {
                let map = "resource";
                files.fault(IndexError::Map { map, cause })
            })?;
        } else {
            let other_types = types_of(present).chain(self.edits.types.clone());
            let maps = resources.build_maps(other_types);
            new_maps = maps.map_err(|cause| files.fault(cause))?;
            tables = tables.with_resources(&new_maps);
        }

        let mut staged = journal.stage(files.index())?;
        let output = staged.output();
        tables.write(output)?;
        if !base.version().is_chunked() {
            output.write(base.inline_stream())?;
            for piece in resources.pieces() {
                output.write(piece)?;
            }
        }
        Ok(staged)
    }

    /// Copies the index to `.kfc.bak`, unless a backup of these files exists. If it makes a backup,
    /// it also returns any reason why that may not be stock.
    pub(super) fn ensure_backup(
        &self,
        journal: &mut Journal,
    ) -> Result<(Stock, Option<Doubt>), Error> {
        let index = self.archive.index();
        let files = self.archive.files();
        let path = files.backup();
        match Backup::inspect(files, Some(index))? {
            Backup::Usable(backup) => return Ok((Stock::of(&backup), None)),
            // An update has replaced the data that the backup describes.
            Backup::Stale(StaleReason::OtherBuild { .. }) => {
                journal.disk().run(Step::Remove, &path)?;
            }
            // It could still be the only stock index there is.
            Backup::Stale(_) => set_backup_aside(journal.disk(), files)?,
            // The link is broken.
            Backup::Absent if path.is_symlink() => journal.disk().run(Step::Remove, &path)?,
            Backup::Absent => {}
        }
        // A copy and not a hard link, which a tool that rewrites the index in place could reach
        // after a crash.
        let mut copy = journal.stage(&path)?;
        copy.output().write(index.source())?;
        journal.add(copy)?;
        journal.sync_folder()?;
        Ok((Stock::of(index), Doubt::about_backup(index, files)))
    }

    /// Appends the new chunks to `.kfc_resources`, and returns the whole chunk table.
    fn write_chunks(
        &self,
        journal: &mut Journal,
        plan: &ResourcePlan<'_>,
        stock: &Stock,
        job: &Job<'_>,
    ) -> Result<Vec<raw::Chunk>, Error> {
        let index = self.archive.index();
        let chunks = plan.retained.chunks.clone();
        if !index.version().is_chunked() || plan.appended_len() == 0 {
            return Ok(chunks);
        }
        let path = self.archive.files().resources();
        let output = journal.append(path.clone())?;
        let expected = index.packed_len().max(stock.packed_len);
        if output.position() < expected {
            return Err(Error::ShortFile {
                path,
                expected,
                found: output.position(),
            });
        }
        let mut writer = ChunkWriter::new(output, chunks, job.workers());
        writer.level = PATCH_LEVEL;
        let meter = job.meter(plan.appended_len());
        let pieces = plan.pieces();
        for piece in pieces.iter().flat_map(|bytes| bytes.chunks(CHUNK_LEN)) {
            job.check_cancelled()?;
            writer.write(piece)?;
            meter.advance(piece.len() as u64);
        }
        writer.finish()
    }
}

/// Renames the backup to `.kfc.bak.old`. One that was set aside earlier gets a number.
fn set_backup_aside(disk: &Disk, files: &Files) -> Result<(), FileError> {
    let latest = files.old_backup();
    if latest.exists() {
        let mut number = 1;
        while files.older_backup(number).exists() {
            number += 1;
        }
        disk.run(Step::RenameFrom(&latest), &files.older_backup(number))?;
    }
    disk.run(Step::RenameFrom(&files.backup()), &latest)
}
