//! Reading many resources.
//!
//! A window of consecutive chunks is decompressed in parallel into one buffer. The resources that lie in it are handed
//! out as slices, and the head of the one that crosses its end is carried into the next window.

use std::ops::Range;

use gamearc_core::fs::{FileError, LargeBuffer};
use gamearc_core::{Job, Workers};
use rayon::prelude::*;

use super::Archive;
use super::chunks::covering;
use crate::{CHUNK_LEN, Error, Resource};

/// Bounds a walk's memory on machines with many cores.
pub(super) const MOST_CHUNKS_AT_ONCE: usize = 6;

impl Archive {
    /// Calls `visit` with each of `resources` and its bytes, in stored order and on the calling thread.
    ///
    /// Each chunk is decompressed once, several at a time. A resource that cannot be read is visited with its error,
    /// and the walk ends only when `visit` fails. It holds at most about 100 MiB besides the largest resource.
    ///
    /// ```no_run
    /// use gamearc_kfc::{Archive, Error, Job};
    ///
    /// let archive = Archive::open("Enshrouded")?;
    /// archive.walk(archive.index().resources(), &Job::new(), |resource, bytes| {
    ///     println!("{} has {} bytes", resource.id(), bytes?.len());
    ///     Ok::<_, Error>(())
    /// })?;
    /// # Ok::<_, Error>(())
    /// ```
    pub fn walk<E>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        mut visit: impl FnMut(Resource, Result<&[u8], Error>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut window, pending) = Window::new(self, resources, job);
        let (meter, mut pending) = (job.meter(pending.len() as u64), &pending[..]);
        while let Some(batch) = window.advance(&mut pending) {
            batch
                .iter()
                .try_for_each(|&resource| visit(resource, window.bytes(resource)))?;
            meter.advance(batch.len() as u64);
        }
        Ok(())
    }

    /// Like [`walk`](Self::walk), but `visit` runs on all of the job's threads.
    /// What it returns is collected in stored order.
    pub fn par_walk<T: Send>(
        &self,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
        visit: impl Fn(Resource, Result<&[u8], Error>) -> Option<T> + Sync,
    ) -> Vec<T> {
        let (mut window, pending) = Window::new(self, resources, job);
        let (meter, mut pending) = (job.meter(pending.len() as u64), &pending[..]);
        let mut results = Vec::new();
        while let Some(batch) = window.advance(&mut pending) {
            let visit_one = |&resource: &Resource| {
                let result = visit(resource, window.bytes(resource));
                meter.advance(1);
                result
            };
            // Sizes are very uneven, so the pieces are kept small enough to be stolen.
            window.workers.run(|| {
                results.par_extend(batch.par_iter().with_max_len(64).filter_map(visit_one));
            });
        }
        results
    }
}

struct Window<'a> {
    archive: &'a Archive,
    workers: Workers,
    /// Holds the plain stream from `start` up to the chunk `next_chunk`, and beyond that spare room.
    buffer: LargeBuffer,
    start: u64,
    next_chunk: usize,
    failures: Vec<(Range<u64>, Error)>,
}

impl<'a> Window<'a> {
    fn new(
        archive: &'a Archive,
        resources: impl IntoIterator<Item = Resource>,
        job: &Job<'_>,
    ) -> (Self, Vec<Resource>) {
        let mut resources: Vec<_> = resources.into_iter().collect();
        resources
            .sort_unstable_by(|a, b| a.offset().cmp(&b.offset()).then_with(|| a.id.cmp(&b.id)));
        (
            Self {
                archive,
                workers: job.workers(),
                buffer: LargeBuffer::default(),
                start: 0,
                next_chunk: 0,
                failures: Vec::new(),
            },
            resources,
        )
    }

    /// Loads the next stretch of chunks, and takes the resources that it serves off `pending`.
    fn advance<'r>(&mut self, pending: &mut &'r [Resource]) -> Option<&'r [Resource]> {
        let chunks = self.archive.index.chunks();
        // Two chunks for each thread even out their different speeds.
        let at_once = if self.workers.count() == 1 {
            1
        } else {
            (2 * self.workers.count()).min(MOST_CHUNKS_AT_ONCE)
        };
        let mut plan: Option<(u64, Range<usize>)> = None;
        let mut take = |resource: &Resource| {
            let Some(range) = self
                .archive
                .exact_range(*resource)
                .ok()
                .filter(|range| !range.is_empty())
            else {
                return true;
            };
            if let Some((_, planned)) = &plan
                && range.end <= chunks[planned.end - 1].plain_range().end
            {
                return true;
            }
            let needed = covering(chunks, &range);
            if needed.is_empty() || self.check(needed.clone()).is_err() {
                return true;
            }
            let Some((_, planned)) = &mut plan else {
                plan = Some((range.start, needed.start.max(self.next_chunk)..needed.end));
                return true;
            };
            let first_fresh = planned.start.min(needed.end - 1);
            let len =
                chunks[needed.end - 1].plain_range().end - chunks[first_fresh].plain_range().start;
            let fits = needed.start <= planned.end && len <= (at_once * CHUNK_LEN) as u64;
            if fits {
                planned.end = needed.end;
            }
            fits
        };
        let (batch, rest) =
            pending.split_at(pending.iter().take_while(|resource| take(resource)).count());
        *pending = rest;
        if let Some((start, fresh)) = plan {
            self.load(start, fresh);
        }
        (!batch.is_empty()).then_some(batch)
    }

    fn check(&self, mut chunks: Range<usize>) -> Result<(), Error> {
        chunks.try_for_each(|number| self.archive.check_chunk(number))
    }

    /// Decompresses the chunks `fresh`, keeping what is already loaded from `needed_from` on.
    fn load(&mut self, needed_from: u64, fresh: Range<usize>) {
        if fresh.is_empty() {
            return;
        }
        let (archive, chunks) = (self.archive, self.archive.index.chunks());
        let fresh_start = chunks[fresh.start].plain_range().start;
        let start = needed_from.min(fresh_start);
        let carried = (fresh_start - start) as usize;
        let kept = if carried > 0 {
            (start - self.start) as usize..(fresh_start - self.start) as usize
        } else {
            0..0
        };
        let end = chunks[fresh.end - 1].plain_range().end;
        let len = (end - start) as usize;
        (self.start, self.next_chunk) = (start, fresh.end);
        // What is kept can be missing only after a failure to get memory, which is still among the failures.
        let is_kept = kept.end <= self.buffer.len();
        if self.buffer.len() < len {
            // The spare room saves starting afresh for each slightly longer carry.
            match LargeBuffer::zeroed(len + CHUNK_LEN) {
                Ok(mut larger) => {
                    larger[..carried]
                        .iter_mut()
                        .zip(self.buffer.get(kept).unwrap_or_default())
                        .for_each(|(new, old)| *new = *old);
                    self.buffer = larger;
                }
                Err(cause) => {
                    return self.failures.push((
                        start..end,
                        FileError::new("find memory to read", archive.path(), cause).into(),
                    ));
                }
            }
        } else if is_kept {
            self.buffer.copy_within(kept, 0);
        }

        let mut room = &mut self.buffer[carried..len];
        let slots: Vec<_> = fresh
            .filter_map(|number| {
                Some((
                    number,
                    room.split_off_mut(..chunks[number].plain_size.get() as usize)?,
                ))
            })
            .collect();
        let decompress = |(number, plain): (usize, &mut [u8])| {
            archive
                .decompress(number, plain)
                .err()
                .map(|error| (chunks[number].plain_range(), error))
        };
        self.failures.retain(|(range, _)| range.end > start);
        let failures = &mut self.failures;
        if self.workers.count() == 1 {
            // The visitor then finds the bytes in its own core's cache.
            failures.extend(slots.into_iter().filter_map(decompress));
        } else {
            self.workers.run(|| {
                failures.par_extend(slots.into_par_iter().with_max_len(1).filter_map(decompress));
            });
        }
    }

    /// The bytes of a resource of the present batch.
    fn bytes(&self, resource: Resource) -> Result<&[u8], Error> {
        let range = self.archive.exact_range(resource)?;
        if let Some(bytes) = self.archive.borrow_range(&range) {
            return Ok(bytes);
        }
        let chunks = self.archive.index.chunks();
        let loaded_end = self
            .next_chunk
            .checked_sub(1)
            .map_or(0, |last| chunks[last].plain_range().end);
        if range.start < self.start || range.end > loaded_end {
            // `advance` leaves a resource out only for this reason.
            self.check(covering(chunks, &range))?;
        }
        if let Some((_, error)) = self
            .failures
            .iter()
            .find(|(bad, _)| bad.start < range.end && range.start < bad.end)
        {
            return Err(error.clone());
        }
        Ok(&self.buffer[(range.start - self.start) as usize..(range.end - self.start) as usize])
    }
}
