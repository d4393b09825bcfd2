//! Deciding where every resource lies after a patch, so that the size rule still gives each its true size.
//!
//! Dead bytes behind a resource lengthen the gap from which readers infer its size. That can mislead in two ways:
//!
//! - Behind a resource of 16 MiB or more, any dead bytes hide its size. It moves to the end of the stream.
//! - Behind a smaller one, 16 MiB of dead bytes make it look large. The chunks that are wholly dead leave the chunk
//!   table, which closes the gap to less than two chunks; their bytes stay in the file.

use std::ops::Range;

use zerocopy::little_endian::U32;

use crate::index::size::wide_gaps;
use crate::write::stream;
use crate::{Archive, Error, RESOURCE_ALIGNMENT, Resource, ResourceBytes, SIZE_WRAP, Size, raw};

/// The part of the stream that stays, with the resources in it.
pub(super) struct Kept<'a> {
    archive: &'a Archive,
    pub(super) chunks: Vec<raw::Chunk>,
    pub(super) stream_len: u64,
    /// For each position in the old resource map, its entry if it stays.
    pub(super) entries: Vec<Option<raw::ResourceEntry>>,
    /// Unchanged resources that have to be stored again.
    pub(super) moved: Vec<(Resource, ResourceBytes<'a>)>,
}

impl<'a> Kept<'a> {
    /// What stays when the resources at the positions `leaving` go.
    pub(super) fn plan(
        archive: &'a Archive,
        leaving: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        let index = archive.index();
        let mut entries: Vec<_> = index
            .resource_map()
            .values()
            .iter()
            .copied()
            .map(Some)
            .collect();
        leaving.for_each(|position| entries[position] = None);
        let mut kept = Self {
            archive,
            chunks: index.chunks().to_vec(),
            stream_len: index.stream_len(),
            entries,
            moved: Vec::new(),
        };
        if index.version().is_chunked() {
            while let Some((resource, gap)) = kept.first_misread() {
                kept.mend(resource, gap)?;
            }
        }
        Ok(kept)
    }

    fn staying(&self) -> impl Iterator<Item = (usize, raw::ResourceEntry)> {
        self.entries
            .iter()
            .enumerate()
            .filter_map(|(position, entry)| Some((position, (*entry)?)))
    }

    /// The position of a resource whose size would read differently than it does now, and the gap that it starts.
    fn first_misread(&self) -> Option<(usize, Range<u64>)> {
        let index = self.archive.index();
        let end = self.stream_len.next_multiple_of(RESOURCE_ALIGNMENT);
        let gaps = wide_gaps(self.staying().map(|(_, entry)| entry.offset.get()), end);
        // Gaps only grow, except where chunks are dropped, and that never takes bytes from a resource.
        gaps.iter().find_map(|gap| {
            let is_misread = |&(position, entry): &(usize, raw::ResourceEntry)| {
                let now = index
                    .resource_at(position as u32)
                    .map(|resource| index.size_without_help(resource));
                Some(Size::infer(gap.start, entry.size.get().into(), &gaps)) != now
            };
            let mut at_gap = self
                .staying()
                .filter(|(_, entry)| u64::from(entry.offset.get()) == gap.start);
            at_gap
                .find(is_misread)
                .map(|(position, _)| (position, gap.clone()))
        })
    }

    fn mend(&mut self, position: usize, gap: Range<u64>) -> Result<(), Error> {
        let index = self.archive.index();
        let Some(resource) = index.resource_at(position as u32) else {
            return Ok(());
        };
        let range = self.archive.exact_range(resource)?;
        let size = range.end - range.start;
        if size < SIZE_WRAP && self.drop_chunks_within(self.end_of_live_bytes(&gap)..gap.end) {
            return Ok(());
        }
        self.entries[position] = None;
        // A copy, as a slice of a cached chunk would keep the whole chunk alive.
        self.moved
            .push((resource, Vec::from(self.archive.read_range(range)?).into()));
        Ok(())
    }

    /// Where the resources that start at or before `gap` end. They may overlap, so the last is not always furthest.
    fn end_of_live_bytes(&self, gap: &Range<u64>) -> u64 {
        let index = self.archive.index();
        let before = self
            .staying()
            .filter(|(_, entry)| u64::from(entry.offset.get()) <= gap.start);
        let end = |(position, entry): (usize, raw::ResourceEntry)| {
            let size = index.size_of(index.resource_at(position as u32)?).most();
            Some(u64::from(entry.offset.get()) + stream::padded_len(size))
        };
        before.filter_map(end).max().unwrap_or(gap.start)
    }

    /// Takes the chunks that lie wholly in `dead` out of the stream, and says whether there were any.
    fn drop_chunks_within(&mut self, dead: Range<u64>) -> bool {
        let is_dead = |chunk: &raw::Chunk| {
            dead.start <= chunk.plain_range().start && chunk.plain_range().end <= dead.end
        };
        let dropped: u64 = self
            .chunks
            .iter()
            .filter(|chunk| is_dead(chunk))
            .map(|chunk| u64::from(chunk.plain_size.get()))
            .sum();
        // Behind the last resource nothing shifts, so nothing can lose its alignment.
        if dropped == 0
            || !(dropped.is_multiple_of(RESOURCE_ALIGNMENT) || dead.end >= self.stream_len)
        {
            return false;
        }
        self.chunks.retain(|chunk| !is_dead(chunk));
        self.stream_len = 0;
        for chunk in &mut self.chunks {
            chunk.plain_offset = U32::new(self.stream_len as u32);
            self.stream_len += u64::from(chunk.plain_size.get());
        }
        for entry in self
            .entries
            .iter_mut()
            .flatten()
            .filter(|entry| u64::from(entry.offset.get()) >= dead.end)
        {
            entry.offset -= dropped as u32;
        }
        true
    }
}
