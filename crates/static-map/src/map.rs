//! The borrowed view.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::batch::Batch;
use crate::{Error, Guide, Key};

/// A range of keys whose hashes have the same low bits.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Bucket {
    first: U32,
    count: U32,
}

impl Bucket {
    /// Creates a bucket of `count` keys, starting at the position `first`.
    pub const fn new(first: u32, count: u32) -> Self {
        Self {
            first: U32::new(first),
            count: U32::new(count),
        }
    }

    /// Returns the positions of the bucket's keys. In a damaged map, they may be out of bounds.
    #[inline]
    pub fn range(self) -> Range<usize> {
        let first = self.first.get() as usize;
        first..first.saturating_add(self.count.get() as usize)
    }
}

/// A map over borrowed buckets, keys and values.
///
/// The buckets need not be trusted. A damaged bucket only makes lookups miss, and
/// [`verify`](Self::verify) detects it.
pub struct Map<'a, K, V> {
    buckets: &'a [Bucket],
    keys: &'a [K],
    values: &'a [V],
}

impl<'a, K, V> Map<'a, K, V> {
    /// An empty map.
    pub const EMPTY: Self = Self {
        buckets: &[],
        keys: &[],
        values: &[],
    };

    /// Borrows the arrays. Only their lengths are checked, so this takes constant time.
    ///
    /// Fails unless there are as many values as keys, and the number of buckets is a power of two.
    /// An empty map needs no bucket.
    #[inline]
    pub fn new(buckets: &'a [Bucket], keys: &'a [K], values: &'a [V]) -> Result<Self, Error> {
        if keys.len() != values.len() {
            return Err(Error::LengthMismatch {
                keys: keys.len(),
                values: values.len(),
            });
        }
        let is_empty = buckets.is_empty() && keys.is_empty();
        if !buckets.len().is_power_of_two() && !is_empty {
            return Err(Error::BucketCount(buckets.len()));
        }
        Ok(Self {
            buckets,
            keys,
            values,
        })
    }

    /// Returns the number of entries.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Returns `true` if there are no entries.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Returns the buckets. A key's bucket is at its hash modulo the number of buckets.
    pub fn buckets(&self) -> &'a [Bucket] {
        self.buckets
    }

    /// Returns the keys, in stored order.
    pub fn keys(&self) -> &'a [K] {
        self.keys
    }

    /// Returns the values, in the order of the keys.
    pub fn values(&self) -> &'a [V] {
        self.values
    }

    /// Returns the entries, in stored order.
    pub fn iter(&self) -> <Self as IntoIterator>::IntoIter {
        self.keys.iter().zip(self.values)
    }

    /// Returns the value of `key`.
    #[inline]
    pub fn get<Q: Key + ?Sized>(&self, key: &Q) -> Option<&'a V>
    where
        K: Borrow<Q>,
    {
        self.values.get(self.position(key)?)
    }

    /// Returns the position of `key` in [`keys`](Self::keys).
    #[inline]
    pub fn position<Q: Key + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let range = self.bucket_of(key).range();
        let end = range.end.min(self.keys.len());
        (range.start..end).find(|&position| self.keys[position].borrow() == key)
    }

    /// Returns the value of each of `keys`, in order. If most are present, this is faster than a
    /// loop over [`get`](Self::get), as the memory reads of many lookups overlap.
    #[inline]
    pub fn get_batch<'k, Q: Key>(
        &self,
        keys: &'k [Q],
    ) -> impl ExactSizeIterator<Item = Option<&'a V>> + use<'a, 'k, K, V, Q>
    where
        K: Borrow<Q>,
    {
        self.get_batch_with(None, keys)
            .map(|entry| entry.map(|(_, value)| value))
    }

    /// Like [`get_batch`](Self::get_batch), but can use this map's guide, and also returns the
    /// stored keys.
    #[inline]
    pub fn get_batch_with<'k, Q: Key>(
        &self,
        guide: Option<&'k Guide>,
        keys: &'k [Q],
    ) -> impl ExactSizeIterator<Item = Option<(&'a K, &'a V)>> + use<'a, 'k, K, V, Q>
    where
        K: Borrow<Q>,
    {
        Batch::new(*self, guide, keys)
    }

    /// Checks that a lookup by `Q` finds every entry, in linear time.
    ///
    /// Fails at the first bucket that is out of bounds, or the first key that is misplaced or
    /// repeated.
    pub fn verify<Q: Key + ?Sized>(&self) -> Result<(), Error>
    where
        K: Borrow<Q>,
    {
        for (number, bucket) in self.buckets.iter().enumerate() {
            let range = bucket.range();
            if !range.is_empty() && range.end > self.len() {
                return Err(Error::BucketOutOfRange(number));
            }
        }
        let mut seen = HashSet::with_capacity(self.len());
        for (position, key) in self.keys.iter().map(K::borrow).enumerate() {
            if !self.bucket_of(key).range().contains(&position) {
                return Err(Error::Misplaced(position));
            }
            if !seen.insert(key) {
                return Err(Error::DuplicateKey(position));
            }
        }
        Ok(())
    }

    /// The bucket that `key` belongs in. A map without buckets gives an empty one.
    #[inline]
    pub(crate) fn bucket_of<Q: Key + ?Sized>(&self, key: &Q) -> Bucket {
        let mask = self.buckets.len().wrapping_sub(1);
        self.buckets
            .get(key.bucket_hash() as usize & mask)
            .copied()
            .unwrap_or(Bucket::new(0, 0))
    }

    /// The entry of `key`, which is looked for at `position` first and then in its bucket.
    #[inline]
    pub(crate) fn get_near<Q: Key + ?Sized>(
        &self,
        position: usize,
        key: &Q,
    ) -> Option<(&'a K, &'a V)>
    where
        K: Borrow<Q>,
    {
        match (self.keys.get(position), self.values.get(position)) {
            (Some(stored), Some(value)) if stored.borrow() == key => Some((stored, value)),
            _ => self.search(key),
        }
    }

    #[cold]
    fn search<Q: Key + ?Sized>(&self, key: &Q) -> Option<(&'a K, &'a V)>
    where
        K: Borrow<Q>,
    {
        let position = self.position(key)?;
        self.keys.get(position).zip(self.values.get(position))
    }
}

impl<'a, K, V> IntoIterator for Map<'a, K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = std::iter::Zip<std::slice::Iter<'a, K>, std::slice::Iter<'a, V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, K, V> IntoIterator for &Map<'a, K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = <Map<'a, K, V> as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K, V> Clone for Map<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V> Copy for Map<'_, K, V> {}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Map<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
