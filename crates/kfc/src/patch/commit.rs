//! Landing a transaction.

use std::collections::BTreeMap;
use std::fmt;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_static_map::Map;

use super::backup::Backup;
use super::placement::Kept;
use super::{Transaction, require_writable};
use crate::write::containers::ContainerWriter;
use crate::write::disk::{Disk, Journal, Output, Step};
use crate::write::maps::{ContentMap, ResourceMaps, content_map};
use crate::write::stream::{self, ChunkWriter};
use crate::write::tables::Tables;
use crate::{Error, IndexError, RESOURCE_ALIGNMENT, StaleReason, raw};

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
}

impl Committed {
    /// Whether the files were left as they were.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl fmt::Display for Committed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            resources_written,
            resources_removed,
            contents_added,
            contents_removed,
        } = self;
        if self.is_empty() {
            return f.write_str("nothing changed");
        }
        write!(
            f,
            "{resources_written} resources written and {resources_removed} removed, "
        )?;
        write!(
            f,
            "{contents_added} contents added and {contents_removed} removed"
        )
    }
}

/// What goes behind the part of the stream that stays.
struct Appended<'a> {
    pieces: Vec<&'a [u8]>,
    entries: BTreeMap<ResourceId, raw::ResourceEntry>,
    stream_len: u64,
}

impl Transaction {
    pub(super) fn commit_to(mut self, disk: Disk, job: &Job<'_>) -> Result<Committed, Error> {
        self.forget_unchanged_resources(job);
        let resources_written = self.resources.values().flatten().count();
        let contents_added = self.contents.values().flatten().count();
        let committed = Committed {
            resources_written,
            resources_removed: self.resources.len() - resources_written,
            contents_added,
            contents_removed: self.contents.len() - contents_added,
        };
        if committed.is_empty() {
            return Ok(committed);
        }
        let files = self.archive.files().clone();
        require_writable(&files)?;
        let mut journal = Journal::new(disk);
        let staged = self.stage(&mut journal, job)?;
        // Tools that ignore the lock, such as the game's updater, may have been at work meanwhile.
        self.archive.require_current()?;
        let Self { archive, lock, .. } = self;
        drop(archive);
        let installed = journal
            .install(staged, files.index(), files.index())
            .map_err(Error::from)
            .and_then(|()| {
                journal.keep();
                journal
                    .disk
                    .run(Step::SyncFolder, files.folder())
                    .map_err(Error::NotDurable)
            });
        // Whatever is taken back must be taken back under the lock.
        drop((journal, lock));
        installed.map(|()| committed)
    }

    fn forget_unchanged_resources(&mut self, job: &Job<'_>) {
        let (archive, index) = (&self.archive, self.archive.index());
        let same_size = self.resources.iter().filter_map(|(id, bytes)| {
            let resource = index.resource(id)?;
            (index.size_of(resource).exact()? == bytes.as_ref()?.len() as u64).then_some(resource)
        });
        // A resource that cannot be read counts as changed: replacing it is how it gets repaired.
        let is_same = |id: &ResourceId, stored: Option<&[u8]>| {
            stored.is_some() && self.resources[id].as_deref() == stored
        };
        let unchanged = match same_size.collect::<Vec<_>>()[..] {
            [] => Vec::new(),
            // The caller has probably just read it, so it is in the cache.
            [only] => Vec::from_iter(
                is_same(&only.id, archive.read_resource(&only.id).ok().as_deref())
                    .then_some(only.id),
            ),
            ref many => archive.par_walk(many.iter().copied(), job, |found, stored| {
                is_same(&found.id, stored.ok()).then_some(found.id)
            }),
        };
        for id in unchanged {
            self.resources.remove(&id);
        }
    }

    /// Writes and syncs all that is new, and returns the new index, which is not in place yet.
    fn stage(&self, journal: &mut Journal, job: &Job<'_>) -> Result<Output, Error> {
        let (index, files) = (self.archive.index(), self.archive.files());
        let mut kept = Kept::plan(
            &self.archive,
            self.resources
                .keys()
                .filter_map(|id| index.resource_map().position(id)),
        )?;
        let kept_chunks = std::mem::take(&mut kept.chunks);
        let appended = self.place(&kept)?;
        let (stock_containers, stock_packed_len) = self.ensure_backup(journal)?;

        let chunks = if index.version().is_chunked() && !appended.entries.is_empty() {
            let output = journal.append(files.resources())?;
            let expected = index.packed_len().max(stock_packed_len);
            if output.len() < expected {
                return Err(Error::ShortFile {
                    path: files.resources(),
                    expected,
                    found: output.len(),
                });
            }
            let mut writer = ChunkWriter::new(output, kept_chunks, job.workers());
            let meter = job.meter(appended.stream_len - kept.stream_len);
            for piece in &appended.pieces {
                writer.write(piece)?;
                meter.advance(piece.len() as u64);
            }
            writer.finish()?
        } else {
            kept_chunks
        };
        let (containers, contents) = self.write_contents(journal, stock_containers, job)?;

        let mut tables = Tables {
            containers: &containers,
            chunks: &chunks,
            stream_len: appended.stream_len,
            ..Tables::of(index)
        };
        if let Some(contents) = &contents {
            tables.contents = contents.as_map();
        }
        let (values, maps);
        if self
            .resources
            .iter()
            .all(|(id, bytes)| bytes.is_some() && index.resource(id).is_some())
        {
            // The keys stay, so the buckets and bundles do too.
            values = self
                .surviving(&kept, &appended)
                .map(|(_, entry)| entry)
                .collect::<Vec<_>>();
            let replaced = Map::new(tables.resources.buckets(), tables.resources.keys(), &values);
            tables.resources = replaced.map_err(|cause| {
                files.fault(IndexError::Map {
                    map: "resource",
                    cause,
                })
            })?;
        } else {
            maps = self
                .rebuild_resource_maps(&kept, &appended)
                .map_err(|cause| files.fault(cause))?;
            tables = tables.with_resources(&maps);
        }
        let mut staged = journal.recreate(files.staging())?;
        tables.write(&mut staged)?;
        if !index.version().is_chunked() {
            [index.inline_stream()]
                .iter()
                .chain(&appended.pieces)
                .try_for_each(|piece| staged.write(piece))?;
        }
        Ok(staged)
    }

    /// Returns how many containers, and how many bytes of the chunk file, are stock.
    fn ensure_backup(&self, journal: &mut Journal) -> Result<(usize, u64), Error> {
        let (index, files) = (self.archive.index(), self.archive.files());
        match Backup::inspect(files, Some(index))? {
            Backup::Stock(stock) => return Ok((stock.containers().len(), stock.packed_len())),
            // Of this very build, it could still be the only stock index there is.
            Backup::Stale(StaleReason::OtherData) => {
                journal
                    .disk
                    .run(Step::RenameFrom(&files.backup()), &files.old_backup())?;
            }
            Backup::Stale(_) | Backup::Absent => {}
        }
        // A copy and not a hard link, which a tool that rewrites the index in place could reach after a crash.
        let mut copy = journal.recreate(files.staging())?;
        copy.write(index.source())?;
        journal.install(copy, &files.backup(), files.index())?;
        journal.disk.run(Step::SyncFolder, files.folder())?;
        Ok((index.containers().len(), index.packed_len()))
    }

    fn place<'a>(&'a self, kept: &'a Kept<'_>) -> Result<Appended<'a>, Error> {
        let written = self
            .resources
            .iter()
            .filter_map(|(id, bytes)| Some((*id, bytes.as_deref()?)));
        let mut appended = Appended {
            pieces: Vec::new(),
            entries: BTreeMap::new(),
            stream_len: kept.stream_len,
        };
        for (id, bytes) in written.chain(
            kept.moved
                .iter()
                .map(|(resource, bytes)| (resource.id, &**bytes)),
        ) {
            let offset = appended.stream_len.next_multiple_of(RESOURCE_ALIGNMENT);
            let lead = &[0; RESOURCE_ALIGNMENT as usize][..(offset - appended.stream_len) as usize];
            appended.entries.insert(
                id,
                stream::entry(self.archive.index().version(), offset, bytes.len() as u64)?,
            );
            appended
                .pieces
                .extend([lead, bytes, stream::padding(bytes.len())]);
            appended.stream_len = offset + stream::padded_len(bytes.len() as u64);
        }
        Ok(appended)
    }

    /// The old keys that are not removed, in their order, with their new entries.
    fn surviving(
        &self,
        kept: &Kept<'_>,
        appended: &Appended<'_>,
    ) -> impl Iterator<Item = (raw::ResourceKey, raw::ResourceEntry)> {
        let keys = self
            .archive
            .index()
            .resource_map()
            .keys()
            .iter()
            .zip(&kept.entries);
        keys.filter_map(|(key, entry)| {
            Some((
                *key,
                entry.or_else(|| appended.entries.get(&key.id).copied())?,
            ))
        })
    }

    fn rebuild_resource_maps(
        &self,
        kept: &Kept<'_>,
        appended: &Appended<'_>,
    ) -> Result<ResourceMaps, IndexError> {
        let index = self.archive.index();
        let added = appended
            .entries
            .iter()
            .filter(|(id, _)| index.resource(id).is_none());
        let mut entries = Vec::with_capacity(kept.entries.len() + appended.entries.len());
        entries.extend(self.surviving(kept, appended));
        entries.extend(added.map(|(&id, &entry)| {
            (
                raw::ResourceKey {
                    id,
                    reserved: [0; 8],
                },
                entry,
            )
        }));
        let bundled = index
            .resource_indices()
            .iter()
            .filter_map(|position| Some(index.resource_at(position.get())?.id));
        let types = index
            .bundles()
            .map(|bundle| (bundle.type_hash(), bundle.internal_hash()));
        ResourceMaps::build(entries, bundled, types.chain(self.types.clone()))
    }

    /// Returns the container table, and the content map if it changes.
    fn write_contents(
        &self,
        journal: &mut Journal,
        stock: usize,
        job: &Job<'_>,
    ) -> Result<(Vec<raw::Container>, Option<ContentMap>), Error> {
        let (index, files) = (self.archive.index(), self.archive.files());
        let mut table = index.containers().to_vec();
        for (number, container) in table.iter().enumerate().skip(stock) {
            let path = files.container(number);
            // Left by a patch that was killed.
            if path
                .metadata()
                .is_ok_and(|file| file.len() > container.size.get())
                && index
                    .contents()
                    .all(|content| content.container() != number || index.holds(content))
            {
                journal
                    .disk
                    .run(Step::Truncate(container.size.get()), &path)?;
            }
        }
        if self.contents.is_empty() {
            return Ok((table, None));
        }
        let mut entries: Vec<(ContentHash, raw::ContentEntry)> =
            Vec::with_capacity(index.contents().len() + self.contents.len());
        for content in index.contents() {
            if !self.contents.contains_key(&content.hash) {
                entries.push((content.hash, content.entry));
            } else if let Some(container) = table.get_mut(content.container()) {
                container.count = container.count.get().saturating_sub(1).into();
            }
        }
        let added: Vec<_> = self
            .contents
            .iter()
            .filter_map(|(&hash, content)| Some((hash, content.as_ref()?)))
            .collect();
        if !added.is_empty() {
            let meter = job.meter(added.iter().map(|(hash, _)| u64::from(hash.size())).sum());
            let mut writer = ContainerWriter::new(files.clone(), table, stock);
            for (hash, content) in added {
                entries.push((hash, writer.push(journal, hash, content.source())?));
                meter.advance(hash.size().into());
            }
            table = writer.finish(journal, index.version())?;
            // The new files' names must be durable before an index names them.
            journal.disk.run(Step::SyncFolder, files.folder())?;
        }
        Ok((
            table,
            Some(content_map(entries).map_err(|cause| files.fault(cause))?),
        ))
    }
}
