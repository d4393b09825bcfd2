//! A cache of the most recently used chunks.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use gamearc_core::fs::LargeBuffer;

use crate::Error;

/// A decompressed chunk.
pub(super) type Plain = Arc<LargeBuffer>;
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

pub(super) struct ChunkCache(Mutex<State>);

struct State {
    /// The most recent first.
    entries: VecDeque<Entry>,
    capacity: u64,
    largest_capacity: u64,
    /// The chunks that were dropped for lack of room. A miss on one shows that room would help.
    evicted: HashSet<usize>,
}

impl ChunkCache {
    pub(super) fn new(capacity: u64, largest_capacity: u64) -> Self {
        Self(Mutex::new(State {
            entries: VecDeque::new(),
            capacity,
            largest_capacity,
            evicted: HashSet::new(),
        }))
    }

    /// The bytes of `chunk`, of which there are `size`. If they are not cached, `load` makes them.
    pub(super) fn get(
        &self,
        chunk: usize,
        size: u64,
        load: impl FnOnce() -> Result<LargeBuffer, Error>,
    ) -> Result<Plain, Error> {
        let slot = self.lock().touch(chunk, size);
        let result = slot.get_or_init(|| load().map(Arc::new)).clone();
        if result.is_err() {
            // A failed read may succeed next time.
            self.lock().entries.retain(|entry| entry.chunk != chunk);
        }
        result
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Makes `chunk` the most recent entry, evicting others if it is new, and returns its slot.
    fn touch(&mut self, chunk: usize, size: u64) -> Slot {
        let position = self.entries.iter().position(|entry| entry.chunk == chunk);
        let entry = position.and_then(|position| self.entries.remove(position));
        let entry = entry.unwrap_or_else(|| self.admit(chunk, size));
        let slot = Arc::clone(&entry.plain);
        self.entries.push_front(entry);
        slot
    }

    /// Makes room for a chunk that is not cached.
    fn admit(&mut self, chunk: usize, size: u64) -> Entry {
        let mut held = size + self.entries.iter().map(|entry| entry.size).sum::<u64>();
        if self.evicted.remove(&chunk) && held > self.capacity {
            self.capacity = self.capacity.saturating_mul(2).min(self.largest_capacity);
        }
        while (self.entries.len() >= MOST_ENTRIES || held > self.capacity)
            && let Some(oldest) = self.entries.pop_back()
        {
            held -= oldest.size;
            self.evicted.insert(oldest.chunk);
        }
        Entry {
            chunk,
            size,
            plain: Slot::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of `wanted`, chunks of 10 bytes, have to be loaded.
    fn loads(cache: &ChunkCache, wanted: &[usize]) -> Vec<usize> {
        let mut loaded = Vec::new();
        for &chunk in wanted {
            let load = || {
                loaded.push(chunk);
                Ok(LargeBuffer::zeroed(chunk).unwrap())
            };
            assert_eq!(cache.get(chunk, 10, load).unwrap().len(), chunk);
        }
        loaded
    }

    #[test]
    fn the_least_recent_chunk_makes_room() {
        let cache = ChunkCache::new(20, 20);
        assert_eq!(loads(&cache, &[0, 1, 0, 2, 0, 1, 2]), [0, 1, 2, 1, 2]);
    }

    #[test]
    fn only_a_chunk_that_is_wanted_again_makes_it_grow() {
        let cache = ChunkCache::new(20, 30);
        loads(&cache, &[0, 1, 2, 3, 4]);
        assert_eq!(cache.lock().entries.len(), 2);
        assert_eq!(loads(&cache, &[0, 3, 4, 0]), [0]);
        loads(&cache, &[1, 2, 3, 4, 0]);
        assert_eq!(cache.lock().entries.len(), 3);
    }
}
