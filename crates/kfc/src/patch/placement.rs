//! Deciding where every resource is after a patch, so that the size rule still gives each its true
//! size.
//!
//! Dead bytes after a resource lengthen the gap from which readers infer its size. That can mislead
//! in two ways:
//!
//! - After a resource of 16 MiB or more, any dead bytes hide its size. It moves to the end of the
//!   stream.
//! - After a smaller one, 16 MiB of dead bytes make it look large. The chunks that are wholly dead
//!   leave the chunk table, which closes the gap to less than two chunks; their bytes stay in the
//!   file.

use std::ops::Range;

use zerocopy::little_endian::U32;

use crate::index::size::wide_gaps;
use crate::write::stream;
use crate::{Archive, Error, RESOURCE_ALIGNMENT, Resource, ResourceId, SIZE_WRAP, Size, raw};

/// The part of the stream that stays, with the resources in it.
pub(super) struct Retained<'a> {
    archive: &'a Archive,
    pub(super) chunks: Vec<raw::Chunk>,
    pub(super) stream_len: u64,
    /// For each position in the old resource map, its entry if it stays.
    pub(super) entries: Vec<Option<raw::ResourceEntry>>,
    /// Unchanged resources that have to be stored again.
    pub(super) moved: Vec<(ResourceId, Vec<u8>)>,
}

/// A resource whose size would read differently after the patch.
struct Misread {
    /// Its position in the old resource map.
    position: usize,
    resource: Resource,
    /// From its new offset to that of the next resource.
    gap: Range<u64>,
}

impl<'a> Retained<'a> {
    /// What stays when the resources at the positions `leaving` go.
    pub(super) fn plan(
        archive: &'a Archive,
        leaving: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        let index = archive.index();
        let old_entries = index.resource_map().values();
        let mut entries: Vec<_> = old_entries.iter().copied().map(Some).collect();
        for position in leaving {
            entries[position] = None;
        }
        let mut retained = Self {
            archive,
            chunks: index.chunks().to_vec(),
            stream_len: index.stream_len(),
            entries,
            moved: Vec::new(),
        };
        if index.version().is_chunked() {
            while let Some(misread) = retained.first_misread() {
                retained.repair(&misread)?;
            }
        }
        Ok(retained)
    }

    /// The position and the new offset of each resource that stays.
    fn staying(&self) -> impl Iterator<Item = (usize, u32)> {
        let entries = self.entries.iter().enumerate();
        entries.filter_map(|(position, entry)| Some((position, entry.as_ref()?.offset.get())))
    }

    /// Looks for a misread resource. Only one at the start of a wide gap can be: gaps only grow,
    /// except where chunks are dropped, and that never takes bytes from a resource.
    fn first_misread(&self) -> Option<Misread> {
        let index = self.archive.index();
        let end = self.stream_len.next_multiple_of(RESOURCE_ALIGNMENT);
        let gaps = wide_gaps(self.staying().map(|(_, offset)| offset), end);
        for gap in &gaps {
            for (position, offset) in self.staying() {
                if u64::from(offset) != gap.start {
                    continue;
                }
                let resource = index.resource_at(position as u32)?;
                let size_after = Size::infer(gap.start, resource.entry.size.get().into(), &gaps);
                if size_after != index.inferred_size(resource) {
                    return Some(Misread {
                        position,
                        resource,
                        gap: gap.clone(),
                    });
                }
            }
        }
        None
    }

    /// Closes the gap after a small resource, or else moves the resource.
    fn repair(&mut self, misread: &Misread) -> Result<(), Error> {
        let range = self.archive.exact_range(misread.resource)?;
        if range.end - range.start < SIZE_WRAP {
            let dead = self.end_of_live_bytes(misread.gap.start)..misread.gap.end;
            if self.drop_chunks_within(dead) {
                return Ok(());
            }
        }
        // A copy, as a slice of a cached chunk would keep the whole chunk alive.
        let bytes = Vec::from(self.archive.read_range(range)?);
        self.entries[misread.position] = None;
        self.moved.push((misread.resource.id, bytes));
        Ok(())
    }

    /// Where the resources that start at or before `last_start` end. They may overlap, so the last
    /// is not always the one that reaches furthest.
    fn end_of_live_bytes(&self, last_start: u64) -> u64 {
        let index = self.archive.index();
        let mut end = last_start;
        for (position, offset) in self.staying() {
            let offset = u64::from(offset);
            if offset <= last_start
                && let Some(resource) = index.resource_at(position as u32)
            {
                let size = index.size_of(resource).most();
                end = end.max(offset + stream::padded_len(size));
            }
        }
        end
    }

    /// Removes the chunks that are entirely within `dead` from the stream, and returns whether
    /// there were any.
    fn drop_chunks_within(&mut self, dead: Range<u64>) -> bool {
        let is_dead = |chunk: &raw::Chunk| {
            dead.start <= chunk.plain_range().start && chunk.plain_range().end <= dead.end
        };
        let dead_chunks = self.chunks.iter().filter(|chunk| is_dead(chunk));
        let dropped: u64 = dead_chunks
            .map(|chunk| u64::from(chunk.plain_size.get()))
            .sum();
        // After the last resource nothing shifts, so nothing can lose its alignment.
        let keeps_alignment =
            dropped.is_multiple_of(RESOURCE_ALIGNMENT) || dead.end >= self.stream_len;
        if dropped == 0 || !keeps_alignment {
            return false;
        }
        self.chunks.retain(|chunk| !is_dead(chunk));
        self.stream_len = 0;
        for chunk in &mut self.chunks {
            chunk.plain_offset = U32::new(self.stream_len as u32);
            self.stream_len += u64::from(chunk.plain_size.get());
        }
        for entry in self.entries.iter_mut().flatten() {
            if u64::from(entry.offset.get()) >= dead.end {
                entry.offset -= dropped as u32;
            }
        }
        true
    }
}
