//! The chunks that were used last.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::Error;

type Plain = Arc<Vec<u8>>;

/// Bounds the search when the chunks are tiny, as those of small patches are.
const MOST_ENTRIES: usize = 1024;

struct Entry {
    chunk: usize,
    size: u64,
    /// Filled outside the cache's lock: threads that want this chunk wait for one decompression, others go on.
    plain: Arc<OnceLock<Result<Plain, Error>>>,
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

    pub(super) fn get(
        &self,
        chunk: usize,
        size: u64,
        load: impl FnOnce() -> Result<Vec<u8>, Error>,
    ) -> Result<Plain, Error> {
        let lock = || self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let mut entries = lock();
        let known = entries
            .iter()
            .position(|entry| entry.chunk == chunk)
            .and_then(|at| entries.remove(at));
        if known.is_none() {
            let mut held = size + entries.iter().map(|entry| entry.size).sum::<u64>();
            while (entries.len() >= MOST_ENTRIES || held > self.capacity)
                && let Some(oldest) = entries.pop_back()
            {
                held -= oldest.size;
            }
        }
        let entry = known.unwrap_or_else(|| Entry {
            chunk,
            size,
            plain: Arc::default(),
        });
        let plain = Arc::clone(&entry.plain);
        entries.push_front(entry);
        drop(entries);

        let result = plain.get_or_init(|| load().map(Arc::new)).clone();
        if result.is_err() {
            // A failed read may succeed next time.
            lock().retain(|entry| entry.chunk != chunk);
        }
        result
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
