//! The part of the plain stream that a walk keeps in memory.
//!
//! Consecutive chunks are decompressed in parallel into one buffer, and the resources in it are
//! returned as slices. If a resource crosses the end of the buffer, its start is carried over into
//! the next window.

use std::io;
use std::ops::Range;

use gamearc_core::Workers;
use gamearc_core::fs::{FileError, LargeBuffer};
use rayon::prelude::*;

use super::Archive;
use super::chunks::covering;
use crate::{CHUNK_LEN, Error, Resource};

/// Bounds a walk's memory on machines with many cores.
pub(super) const MOST_CHUNKS_AT_ONCE: usize = 6;

pub(super) struct Window<'a> {
    archive: &'a Archive,
    workers: &'a Workers,
    /// Holds the plain stream from `start` up to the chunk `next_chunk`, and beyond that spare
    /// room.
    buffer: LargeBuffer,
    start: u64,
    next_chunk: usize,
    failures: Vec<Failure>,
}

/// A part of the window that could not be filled.
struct Failure {
    range: Range<u64>,
    error: Error,
}

/// What the window must hold next.
struct Load {
    /// The offset of the first resource, which may be in a chunk that is already loaded.
    needed_from: u64,
    /// The chunks to decompress.
    fresh: Range<usize>,
}

impl<'a> Window<'a> {
    pub(super) fn new(archive: &'a Archive, workers: &'a Workers) -> Self {
        Self {
            archive,
            workers,
            buffer: LargeBuffer::default(),
            start: 0,
            next_chunk: 0,
            failures: Vec::new(),
        }
    }

    /// Loads the chunks for the first of `pending`, which are in stored order, and for as many more
    /// as fit. Returns how many resources that serves: at least one, if there is any.
    pub(super) fn advance(&mut self, pending: &[Resource]) -> usize {
        let mut load: Option<Load> = None;
        let mut served = 0;
        for &resource in pending {
            let planned_end = load.as_ref().map_or(0, |load| self.end_of(load.fresh.end));
            if let Some(needed) = self.chunks_beyond(planned_end, resource) {
                match &mut load {
                    None => {
                        load = Some(Load {
                            needed_from: resource.offset(),
                            fresh: needed.start.max(self.next_chunk)..needed.end,
                        });
                    }
                    Some(load) if self.can_extend(load, &needed) => load.fresh.end = needed.end,
                    Some(_) => break,
                }
            }
            served += 1;
        }
        if let Some(load) = load {
            self.load(&load);
        }
        served
    }

    /// The chunks of `resource`, if it reaches past `planned_end`. `None` also if it cannot be
    /// read, which [`bytes`](Self::bytes) will say.
    fn chunks_beyond(&self, planned_end: u64, resource: Resource) -> Option<Range<usize>> {
        let range = self.archive.exact_range(resource).ok()?;
        if range.is_empty() || range.end <= planned_end {
            return None;
        }
        let needed = covering(self.archive.index.chunks(), &range);
        let is_loadable = !needed.is_empty() && self.archive.check_chunks(needed.clone()).is_ok();
        is_loadable.then_some(needed)
    }

    /// Whether the chunks `needed` follow those of `load` without a gap, and fit with them.
    fn can_extend(&self, load: &Load, needed: &Range<usize>) -> bool {
        // Two chunks for each thread even out their different speeds.
        let chunks_at_once = match self.workers.count() {
            1 => 1,
            threads => (2 * threads).min(MOST_CHUNKS_AT_ONCE),
        };
        let first_fresh = load.fresh.start.min(needed.end - 1);
        let len = self.end_of(needed.end) - self.end_of(first_fresh);
        needed.start <= load.fresh.end && len <= (chunks_at_once * CHUNK_LEN) as u64
    }

    /// Where the first `count` chunks end in the plain stream.
    fn end_of(&self, count: usize) -> u64 {
        let chunks = &self.archive.index.chunks()[..count];
        chunks.last().map_or(0, |last| last.plain_range().end)
    }

    fn load(&mut self, load: &Load) {
        if load.fresh.is_empty() {
            return;
        }
        let fresh_start = self.end_of(load.fresh.start);
        let start = load.needed_from.min(fresh_start);
        let end = self.end_of(load.fresh.end);
        let carried = if start < fresh_start {
            (start - self.start) as usize..(fresh_start - self.start) as usize
        } else {
            0..0
        };
        self.start = start;
        self.next_chunk = load.fresh.end;
        self.failures.retain(|failure| failure.range.end > start);

        let len = (end - start) as usize;
        match self.move_to_front(carried.clone(), len) {
            Ok(()) => self.decompress(load.fresh.clone(), carried.len()),
            Err(cause) => {
                let error = FileError::new("allocate memory to read", self.archive.path(), cause);
                self.failures.push(Failure {
                    range: start..end,
                    error: error.into(),
                });
            }
        }
    }

    /// Moves the bytes `carried` to the start of a buffer of at least `len` bytes.
    fn move_to_front(&mut self, carried: Range<usize>, len: usize) -> io::Result<()> {
        // They can be missing only after a failure to get memory, which is still among the
        // failures.
        let is_loaded = carried.end <= self.buffer.len();
        if self.buffer.len() < len {
            // The spare room saves starting afresh for each slightly longer carry.
            let mut larger = LargeBuffer::zeroed(len + CHUNK_LEN)?;
            if is_loaded {
                larger[..carried.len()].copy_from_slice(&self.buffer[carried]);
            }
            self.buffer = larger;
        } else if is_loaded {
            self.buffer.copy_within(carried, 0);
        }
        Ok(())
    }

    /// Decompresses the chunks `numbers` into the buffer, from `offset` on.
    fn decompress(&mut self, numbers: Range<usize>, offset: usize) {
        let archive = self.archive;
        let chunks = archive.index.chunks();
        let mut room = &mut self.buffer[offset..];
        let mut slots = Vec::new();
        for number in numbers {
            let (slot, rest) = room.split_at_mut(chunks[number].plain_size.get() as usize);
            slots.push((number, slot));
            room = rest;
        }
        let fill = |(number, slot): (usize, &mut [u8])| {
            let error = archive.decompress(number, slot).err()?;
            Some(Failure {
                range: chunks[number].plain_range(),
                error,
            })
        };
        let failures: Vec<_> = if self.workers.count() == 1 {
            // On the calling thread, the visitor then finds the bytes in its own core's cache.
            slots.into_iter().filter_map(fill).collect()
        } else {
            let slots = slots.into_par_iter().with_max_len(1);
            self.workers.run(|| slots.filter_map(fill).collect())
        };
        self.failures.extend(failures);
    }

    /// The bytes of a resource that the last [`advance`](Self::advance) served.
    pub(super) fn bytes(&self, resource: Resource) -> Result<&[u8], Error> {
        let range = self.archive.exact_range(resource)?;
        if let Some(bytes) = self.archive.borrow_range(&range) {
            return Ok(bytes);
        }
        if range.start < self.start || range.end > self.end_of(self.next_chunk) {
            // `advance` leaves a resource out only if this check fails.
            self.archive
                .check_chunks(covering(self.archive.index.chunks(), &range))?;
        }
        for failure in &self.failures {
            if failure.range.start < range.end && range.start < failure.range.end {
                return Err(failure.error.clone());
            }
        }
        let start = (range.start - self.start) as usize;
        let end = (range.end - self.start) as usize;
        Ok(&self.buffer[start..end])
    }
}
