//! Writing all that a transaction adds, up to a new index that is not in place yet.

use std::collections::BTreeMap;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_static_map::Map;

use super::placement::Retained;
use super::{Change, NewContent, Transaction};
use crate::backup::Backup;
use crate::write::containers::ContainerWriter;
use crate::write::disk::{Journal, Output, Step};
use crate::write::maps::{ContentMap, ResourceMaps, content_map};
use crate::write::stream::{self, ChunkWriter};
use crate::write::tables::Tables;
use crate::{CHUNK_LEN, Doubt, Error, Index, IndexError, RESOURCE_ALIGNMENT, StaleReason, raw};

/// The result of [`Transaction::stage`].
pub(super) struct Staged {
    pub(super) index: Output,
    pub(super) doubt: Option<Doubt>,
}

/// The part of the data files that the backup describes, and that is never written.
struct Stock {
    containers: usize,
    packed_len: u64,
    /// Set only if the backup is new.
    doubt: Option<Doubt>,
}

impl Stock {
    fn of(index: &Index<impl AsRef<[u8]>>, doubt: Option<Doubt>) -> Self {
        Self {
            containers: index.containers().len(),
            packed_len: index.packed_len(),
            doubt,
        }
    }
}

/// zstd's default. The game's own level takes over three times as long, which would be most of a
/// large patch's time, and saves under a tenth.
const PATCH_LEVEL: i32 = 3;

/// What goes after the part of the stream that stays.
struct Appended<'a> {
    /// The resources' bytes, and the padding between them.
    pieces: Vec<&'a [u8]>,
    entries: BTreeMap<ResourceId, raw::ResourceEntry>,
    stream_len: u64,
}

impl Transaction {
    /// Makes the backup, and writes and syncs all that is new.
    pub(super) fn stage(&self, journal: &mut Journal, job: &Job<'_>) -> Result<Staged, Error> {
        let index = self.archive.index();
        let files = self.archive.files();
        let map = index.resource_map();
        let leaving = self
            .edits
            .resources
            .keys()
            .filter_map(|id| map.position(id));
        let retained = Retained::plan(&self.archive, leaving)?;
        let appended = self.place(&retained)?;

        let stock = self.ensure_backup(journal)?;
        let chunks = self.write_chunks(journal, &retained, &appended, &stock, job)?;
        self.trim_containers(journal, &stock)?;
        let mut containers = index.containers().to_vec();
        let contents = self.write_contents(journal, &mut containers, &stock, job)?;

        let mut tables = Tables {
            containers: &containers,
            chunks: &chunks,
            stream_len: appended.stream_len,
            ..Tables::of(index)
        };
        if let Some(contents) = &contents {
            tables.contents = contents.as_map();
        }
        let new_values: Vec<_>;
        let new_maps;
        if self.only_replaces_resources() {
            // The keys stay, so the buckets and bundles do too.
            new_values = self
                .surviving(&retained, &appended)
                .map(|(_, entry)| entry)
                .collect();
            tables.resources =
                Map::new(map.buckets(), map.keys(), &new_values).map_err(|cause| {
                    files.fault(IndexError::Map {
                        map: "resource",
                        cause,
                    })
                })?;
        } else {
            new_maps = self
                .rebuild_resource_maps(&retained, &appended)
                .map_err(|cause| files.fault(cause))?;
            tables = tables.with_resources(&new_maps);
        }

        let mut output = journal.recreate(files.staging())?;
        tables.write(&mut output)?;
        if !index.version().is_chunked() {
            output.write(index.inline_stream())?;
            for piece in &appended.pieces {
                output.write(piece)?;
            }
        }
        Ok(Staged {
            index: output,
            doubt: stock.doubt,
        })
    }

    fn only_replaces_resources(&self) -> bool {
        let index = self.archive.index();
        let is_replacement = |(id, change): (_, &Change<_>)| {
            matches!(change, Change::Put(_)) && index.resource(id).is_some()
        };
        self.edits.resources.iter().all(is_replacement)
    }

    /// Copies the index to `.kfc.bak`, unless a backup of these files is there.
    fn ensure_backup(&self, journal: &mut Journal) -> Result<Stock, Error> {
        let index = self.archive.index();
        let files = self.archive.files();
        match Backup::inspect(files, Some(index))? {
            Backup::Usable(backup) => return Ok(Stock::of(&backup, None)),
            // An update has made the files stock again, and the backup useless.
            Backup::Stale(StaleReason::OtherBuild { .. }) | Backup::Absent => {}
            // It could still be the only stock index there is.
            Backup::Stale(_) => {
                journal
                    .disk
                    .run(Step::RenameFrom(&files.backup()), &files.old_backup())?;
            }
        }
        // A copy and not a hard link, which a tool that rewrites the index in place could reach
        // after a crash.
        let mut copy = journal.recreate(files.staging())?;
        copy.write(index.source())?;
        journal.install(copy, &files.backup(), files.index())?;
        journal.disk.run(Step::SyncFolder, files.folder())?;
        Ok(Stock::of(index, Doubt::about_backup(index, files)))
    }

    /// Gives each new or moved resource its place after the retained part of the stream.
    fn place<'a>(&'a self, retained: &'a Retained<'_>) -> Result<Appended<'a>, Error> {
        let version = self.archive.index().version();
        let written = self
            .edits
            .resources
            .iter()
            .filter_map(|(id, change)| Some((id, change.new_value()?)));
        let moved = retained.moved.iter().map(|(id, bytes)| (id, bytes));
        let mut appended = Appended {
            pieces: Vec::new(),
            entries: BTreeMap::new(),
            stream_len: retained.stream_len,
        };
        for (id, bytes) in written.chain(moved) {
            let size = bytes.len() as u64;
            // Only another tool's stream can end off the alignment.
            let offset = appended.stream_len.next_multiple_of(RESOURCE_ALIGNMENT);
            let lead = stream::zeros(offset - appended.stream_len);
            appended
                .entries
                .insert(*id, stream::entry(version, offset, size)?);
            appended
                .pieces
                .extend([lead, bytes, stream::padding(bytes.len())]);
            appended.stream_len = offset + stream::padded_len(size);
        }
        Ok(appended)
    }

    /// Appends the new chunks to `.kfc_resources`, and returns the whole chunk table.
    fn write_chunks(
        &self,
        journal: &mut Journal,
        retained: &Retained<'_>,
        appended: &Appended<'_>,
        stock: &Stock,
        job: &Job<'_>,
    ) -> Result<Vec<raw::Chunk>, Error> {
        let index = self.archive.index();
        if !index.version().is_chunked() || appended.entries.is_empty() {
            return Ok(retained.chunks.clone());
        }
        let path = self.archive.files().resources();
        let output = journal.append(path.clone())?;
        let expected = index.packed_len().max(stock.packed_len);
        if output.len() < expected {
            return Err(Error::ShortFile {
                path,
                expected,
                found: output.len(),
            });
        }
        let mut writer = ChunkWriter::new(output, retained.chunks.clone(), job.workers());
        let meter = job.meter(appended.stream_len - retained.stream_len);
        writer.level = PATCH_LEVEL;
        for piece in appended
            .pieces
            .iter()
            .flat_map(|bytes| bytes.chunks(CHUNK_LEN))
        {
            job.check_cancelled()?;
            writer.write(piece)?;
            meter.advance(piece.len() as u64);
        }
        writer.finish()
    }

    /// The old keys that are not removed, in their order, with their new entries.
    fn surviving(
        &self,
        retained: &Retained<'_>,
        appended: &Appended<'_>,
    ) -> impl Iterator<Item = (raw::ResourceKey, raw::ResourceEntry)> {
        let keys = self.archive.index().resource_map().keys();
        keys.iter()
            .zip(&retained.entries)
            .filter_map(|(key, retained)| {
                let entry = retained
                    .as_ref()
                    .or_else(|| appended.entries.get(&key.id))?;
                Some((*key, *entry))
            })
    }

    fn rebuild_resource_maps(
        &self,
        retained: &Retained<'_>,
        appended: &Appended<'_>,
    ) -> Result<ResourceMaps, IndexError> {
        let index = self.archive.index();
        let mut entries = Vec::with_capacity(retained.entries.len() + appended.entries.len());
        entries.extend(self.surviving(retained, appended));
        for (&id, &entry) in &appended.entries {
            if index.resource(&id).is_none() {
                entries.push((raw::ResourceKey::new(id), entry));
            }
        }
        let bundle_order = index
            .resource_indices()
            .iter()
            .filter_map(|position| index.resource_at(position.get()))
            .map(|resource| resource.id);
        let stored_types = index
            .bundles()
            .map(|bundle| (bundle.type_hash(), bundle.internal_hash()));
        let types = stored_types.chain(self.edits.types.clone());
        ResourceMaps::build(entries, bundle_order, types)
    }

    /// Cuts off what a killed patch left at the end of an added container.
    fn trim_containers(&self, journal: &Journal, stock: &Stock) -> Result<(), Error> {
        let index = self.archive.index();
        for (number, container) in index.containers().iter().enumerate().skip(stock.containers) {
            let path = self.archive.files().container(number);
            let stated_len = container.size.get();
            let is_longer = path.metadata().is_ok_and(|file| file.len() > stated_len);
            // If the stated length is what is wrong, the bytes beyond it are in use.
            let mut inside = index
                .contents()
                .filter(|content| content.container() == number);
            if is_longer && inside.all(|content| index.holds(content)) {
                journal.disk.run(Step::Truncate(stated_len), &path)?;
            }
        }
        Ok(())
    }

    /// Writes the new contents and updates `containers`. Returns the content map, if it changes.
    fn write_contents(
        &self,
        journal: &mut Journal,
        containers: &mut Vec<raw::Container>,
        stock: &Stock,
        job: &Job<'_>,
    ) -> Result<Option<ContentMap>, Error> {
        let changes = &self.edits.contents;
        if changes.is_empty() {
            return Ok(None);
        }
        let index = self.archive.index();
        let files = self.archive.files();
        let mut entries = Vec::with_capacity(index.contents().len() + changes.len());
        for content in index.contents() {
            let is_removed = changes.contains_key(&content.hash);
            if !is_removed {
                entries.push((content.hash, content.entry));
            } else if let Some(container) = containers.get_mut(content.container()) {
                container.count = container.count.get().saturating_sub(1).into();
            }
        }

        let added: Vec<(ContentHash, &NewContent)> = changes
            .iter()
            .filter_map(|(&hash, change)| Some((hash, change.new_value()?)))
            .collect();
        if !added.is_empty() {
            let meter = job.meter(added.iter().map(|(hash, _)| u64::from(hash.size())).sum());
            let mut writer =
                ContainerWriter::new(files.clone(), containers.clone(), stock.containers);
            for (hash, content) in added {
                job.check_cancelled()?;
                let entry = writer.push(journal, hash, content.source())?;
                entries.push((hash, entry));
                meter.advance(hash.size().into());
            }
            *containers = writer.finish(journal, index.version())?;
            // The new files' names must be durable before an index names them.
            journal.disk.run(Step::SyncFolder, files.folder())?;
        }
        let map = content_map(entries).map_err(|cause| files.fault(cause))?;
        Ok(Some(map))
    }
}
