//! The builder.

use std::borrow::Borrow;
use std::collections::HashSet;

use crate::{Bucket, Error, Key, Map};

/// Up to this many keys, comparing every pair is cheaper than hashing them.
const SMALL_BUCKET: usize = 8;

/// A map that owns its arrays.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MapBuf<K, V> {
    buckets: Vec<Bucket>,
    keys: Vec<K>,
    values: Vec<V>,
}

impl<K: Clone, V: Clone> MapBuf<K, V> {
    /// Builds the map in linear time.
    ///
    /// The number of buckets is the next power of two at or above the number of entries. Keys of one bucket keep the
    /// order in which they came, so equal input gives equal arrays, and so does rebuilding a map from its entries.
    pub fn build(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self, Error>
    where
        K: Key,
    {
        Self::build_by::<K>(entries)
    }

    /// Like [`build`](Self::build), for stored keys that borrow as the key type `Q`.
    pub fn build_by<Q: Key>(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self, Error>
    where
        K: Borrow<Q>,
    {
        let entries: Vec<(K, V)> = entries.into_iter().collect();
        if i32::try_from(entries.len()).is_err() {
            return Err(Error::TooManyEntries(entries.len()));
        }
        let key_at = |position: u32| -> &Q { entries[position as usize].0.borrow() };
        let mut cursors = vec![0_u32; entries.len().next_power_of_two()];
        let mask = cursors.len() as u32 - 1;
        let homes: Vec<u32> = entries
            .iter()
            .map(|(key, _)| key.borrow().bucket_hash() & mask)
            .collect();
        for &home in &homes {
            cursors[home as usize] += 1;
        }
        let mut next = 0;
        let start_bucket = |cursor: &mut u32| {
            let count = std::mem::replace(cursor, next);
            next += count;
            Bucket::new(*cursor, count)
        };
        let buckets: Vec<Bucket> = cursors.iter_mut().map(start_bucket).collect();
        let mut order = vec![0_u32; entries.len()];
        for (position, &home) in (0..).zip(&homes) {
            order[cursors[home as usize] as usize] = position;
            cursors[home as usize] += 1;
        }
        if let Some(position) = buckets
            .iter()
            .find_map(|bucket| repeated(&order[bucket.range()], key_at))
        {
            return Err(Error::DuplicateKey(position as usize));
        }
        let (keys, values) = order
            .iter()
            .map(|&position| entries[position as usize].clone())
            .unzip();
        Ok(Self {
            buckets,
            keys,
            values,
        })
    }
}

impl<K, V> MapBuf<K, V> {
    /// The view that does the lookups.
    pub fn as_map(&self) -> Map<'_, K, V> {
        Map::new(&self.buckets, &self.keys, &self.values).unwrap_or(Map::EMPTY)
    }
}

fn repeated<'a, Q: Key + 'a>(bucket: &[u32], key_at: impl Fn(u32) -> &'a Q) -> Option<u32> {
    if bucket.len() <= SMALL_BUCKET {
        let repeats = |at: &usize| {
            bucket[..*at]
                .iter()
                .any(|&earlier| key_at(earlier) == key_at(bucket[*at]))
        };
        return (1..bucket.len()).find(repeats).map(|at| bucket[at]);
    }
    let mut seen = HashSet::with_capacity(bucket.len());
    bucket
        .iter()
        .copied()
        .find(|&position| !seen.insert(key_at(position)))
}
