//! The chunks that were used last.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::Error;

/// A decompressed chunk.
type Plain = Arc<Vec<u8>>;
type Slot = Arc<OnceLock<Result<Plain, Error>>>;

/// Bounds the search when the chunks are tiny, as those of small patches are.
const MOST_ENTRIES: usize = 1024;

struct Entry {
    chunk: usize,
    size: u64,
    /// Filled outside the cache's lock: threads that want this chunk wait for one decompression,
    /// others go on.
    plain: Slot,
}

pub(super) struct ChunkCache {
    capacity: u64,
    /// The most recent first.
    entries: Mutex<VecDeque<Entry>>,
}

impl ChunkCache {
    pub(super) fn new(capacity: u64) -> Self {
        Self {
            capacity,
            entries: Mutex::default(),
        }
    }

    /// The bytes of `chunk`, of which there are `size`. If they are not cached, `load` makes them.
    pub(super) fn get(
        &self,
        chunk: usize,
        size: u64,
        load: impl FnOnce() -> Result<Vec<u8>, Error>,
    ) -> Result<Plain, Error> {
        let slot = self.touch(chunk, size);
        let result = slot.get_or_init(|| load().map(Arc::new)).clone();
        if result.is_err() {
            // A failed read may succeed next time.
            self.lock().retain(|entry| entry.chunk != chunk);
        }
        result
    }

    /// Makes `chunk` the most recent entry, evicting others if it is new, and returns its slot.
    fn touch(&self, chunk: usize, size: u64) -> Slot {
        let mut entries = self.lock();
        let position = entries.iter().position(|entry| entry.chunk == chunk);
        let entry = position.and_then(|position| entries.remove(position));
        let entry = entry.unwrap_or_else(|| {
            self.make_room(&mut entries, size);
            Entry {
                chunk,
                size,
                plain: Slot::default(),
            }
        });
        let slot = Arc::clone(&entry.plain);
        entries.push_front(entry);
        slot
    }

    fn make_room(&self, entries: &mut VecDeque<Entry>, size: u64) {
        let mut held = size + entries.iter().map(|entry| entry.size).sum::<u64>();
        while (entries.len() >= MOST_ENTRIES || held > self.capacity)
            && let Some(oldest) = entries.pop_back()
        {
            held -= oldest.size;
        }
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recent_chunk_makes_room() {
        let cache = ChunkCache::new(20);
        let mut loaded = Vec::new();
        for chunk in [0, 1, 0, 2, 0, 1] {
            let load = || {
                loaded.push(chunk);
                Ok(vec![chunk as u8])
            };
            assert_eq!(*cache.get(chunk, 10, load).unwrap(), [chunk as u8]);
        }
        assert_eq!(loaded, [0, 1, 2, 1]);
    }
}
