//! Many lookups at once.

use std::borrow::Borrow;

use crate::{Bucket, Key, Map};

/// Enough lookups to keep the memory system busy, and few enough for their cache lines to stay in L1.
const GROUP: usize = 64;

/// Lies beyond the end of any slice.
const MISSING: usize = usize::MAX;

/// The position of each key, or [`MISSING`].
///
/// A lookup is a chain of reads that each wait for the last. Taking a group through one link at a time makes the
/// reads of each short loop independent, so the CPU runs them together.
pub(crate) struct Positions<'a, 'k, K, V, Q> {
    map: Map<'a, K, V>,
    pending: &'k [Q],
    found: [usize; GROUP],
    ready: std::ops::Range<usize>,
}

impl<'a, 'k, K: Borrow<Q>, V, Q: Key> Positions<'a, 'k, K, V, Q> {
    pub(crate) fn new(map: Map<'a, K, V>, keys: &'k [Q]) -> Self {
        Self { map, pending: keys, found: [MISSING; GROUP], ready: 0..0 }
    }

    fn look_up_group(&mut self) {
        let (group, rest) = self.pending.split_at(self.pending.len().min(GROUP));
        let map = self.map;
        let mut buckets = [Bucket::new(0, 0); GROUP];
        for (bucket, key) in buckets.iter_mut().zip(group) {
            *bucket = map.bucket_of(key);
        }
        for ((found, bucket), key) in self.found.iter_mut().zip(&buckets).zip(group) {
            *found = map.skip_strangers(bucket.range(), key).start;
        }
        for ((found, bucket), key) in self.found.iter_mut().zip(&buckets).zip(group) {
            *found = map.search(*found..bucket.range().end, key).unwrap_or(MISSING);
        }
        self.pending = rest;
        self.ready = 0..group.len();
    }
}

impl<K: Borrow<Q>, V, Q: Key> Iterator for Positions<'_, '_, K, V, Q> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.ready.is_empty() {
            self.look_up_group();
        }
        self.ready.next().map(|slot| self.found[slot % GROUP])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.ready.len() + self.pending.len();
        (len, Some(len))
    }
}

impl<K: Borrow<Q>, V, Q: Key> ExactSizeIterator for Positions<'_, '_, K, V, Q> {}
