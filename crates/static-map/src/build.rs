//! The builder.

use std::borrow::Borrow;
use std::collections::HashSet;

use crate::{Bucket, Error, Key, Map};

/// Up to this many keys, comparing every pair is cheaper than hashing them.
const SMALL_BUCKET: usize = 8;

/// A map that owns its arrays.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MapBuf<K, V> {
    pub(crate) buckets: Vec<Bucket>,
    pub(crate) keys: Vec<K>,
    pub(crate) values: Vec<V>,
}

impl<K: Clone, V: Clone> MapBuf<K, V> {
    /// Builds a map in linear time.
    ///
    /// The number of buckets is the number of entries, rounded up to a power of two. Keys in the
    /// same bucket keep their input order. The same input therefore always gives the same arrays,
    /// and so does rebuilding a map from its entries.
    ///
    /// Fails if a key is repeated, or if there are 2³¹ entries or more.
    pub fn build(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self, Error>
    where
        K: Key,
    {
        Self::build_by::<K>(entries)
    }

    /// Like [`build`](Self::build), for stored keys that borrow as the key type `Q`, as a
    /// `String` does as `str`.
    pub fn build_by<Q: Key + ?Sized>(
        entries: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Self, Error>
    where
        K: Borrow<Q>,
    {
        let entries: Vec<(K, V)> = entries.into_iter().collect();
        if i32::try_from(entries.len()).is_err() {
            return Err(Error::TooManyEntries(entries.len()));
        }
        let bucket_count = entries.len().next_power_of_two();
        let mask = bucket_count as u32 - 1;
        let bucket_number = |(key, _): &(K, V)| key.borrow().bucket_hash() & mask;
        let bucket_numbers: Vec<u32> = entries.iter().map(bucket_number).collect();
        let (buckets, order) = sort_into_buckets(&bucket_numbers, bucket_count);

        let key_at = |position: u32| -> &Q { entries[position as usize].0.borrow() };
        for bucket in &buckets {
            let range = bucket.range();
            if range.len() > 1
                && let Some(position) = first_repeat(&order[range], key_at)
            {
                return Err(Error::DuplicateKey(position as usize));
            }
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
    /// Returns a borrowed [`Map`], which has the lookup methods.
    pub fn as_map(&self) -> Map<'_, K, V> {
        Map::new(&self.buckets, &self.keys, &self.values).unwrap_or(Map::EMPTY)
    }
}

/// A stable counting sort of entries by their `bucket_numbers`. It returns the buckets, and the
/// entries' old positions in their new order.
fn sort_into_buckets(bucket_numbers: &[u32], bucket_count: usize) -> (Vec<Bucket>, Vec<u32>) {
    // Bucket `n` will reach from `bounds[n]` to `bounds[n + 1]`.
    let mut bounds = vec![0_u32; bucket_count + 1];
    let ends = &mut bounds[1..];

    // Count each bucket's entries.
    for &number in bucket_numbers {
        ends[number as usize] += 1;
    }
    // Let each bucket end where it starts, after all the entries of those before it.
    let mut total = 0;
    for end in ends.iter_mut() {
        let count = *end;
        *end = total;
        total += count;
    }
    // Append each entry to its bucket.
    let mut order = vec![0; bucket_numbers.len()];
    for (position, &number) in (0..).zip(bucket_numbers) {
        let end = &mut ends[number as usize];
        order[*end as usize] = position;
        *end += 1;
    }

    let bucket = |pair: &[u32]| Bucket::new(pair[0], pair[1] - pair[0]);
    (bounds.windows(2).map(bucket).collect(), order)
}

/// The first of `positions` whose key equals that of an earlier one.
fn first_repeat<'a, Q: Key + ?Sized + 'a>(
    positions: &[u32],
    key_at: impl Fn(u32) -> &'a Q,
) -> Option<u32> {
    if positions.len() <= SMALL_BUCKET {
        for at in 1..positions.len() {
            let key = key_at(positions[at]);
            if positions[..at]
                .iter()
                .any(|&earlier| key_at(earlier) == key)
            {
                return Some(positions[at]);
            }
        }
        return None;
    }
    let mut seen = HashSet::with_capacity(positions.len());
    for &position in positions {
        let is_new = seen.insert(key_at(position));
        if !is_new {
            return Some(position);
        }
    }
    None
}
