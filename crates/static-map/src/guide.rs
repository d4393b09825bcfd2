//! An extra table that speeds up lookups.

use std::borrow::Borrow;
use std::fmt;

use crate::{Key, Map};

/// How many keys of a bucket have a tag. Fewer than one key in 300 comes later in its bucket.
const TAGGED: usize = 4;
/// A 1 in the byte of each tag.
const EACH_TAG: u32 = 0x0101_0101;

/// What a guide knows of one bucket.
#[derive(Clone, Copy)]
struct Entry {
    /// The position of its first key.
    first: u32,
    /// A byte for each of the bucket's first keys, and zeros where there is none.
    tags: u32,
}

/// Speeds up many lookups in one [`Map`], for 8 bytes a bucket and one pass over the keys.
///
/// A key's position in its bucket is random, so a plain search often mispredicts a branch after
/// waiting for memory. A guide stores a *tag*, one byte of each key's hash, with each bucket, so it
/// can predict the position before reading the keys.
///
/// ```
/// use gamearc_static_map::MapBuf;
///
/// let built = MapBuf::build([(7_u32, "seven"), (12, "twelve")])?;
/// let map = built.as_map();
/// let guide = map.guide::<u32>();
/// assert_eq!(guide.get(&map, &7), Some(&"seven"));
/// # Ok::<(), gamearc_static_map::Error>(())
/// ```
#[derive(Clone)]
pub struct Guide(Box<[Entry]>);

/// What a [`Guide`] knows about a key without looking at the keys.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    /// The key is very likely at this position. If another key is there, search the map.
    At(usize),
    /// The key is not in the map.
    Absent,
    /// The key's bucket is too full for a prediction, so search the map.
    Search,
}

/// The top byte of `hash`, which the bucket does not depend on. It is made odd, so that it differs
/// from zero, which means no key.
#[inline]
fn tag(hash: u32) -> u32 {
    (hash >> 24) | 1
}

impl<K, V> Map<'_, K, V> {
    /// Builds a guide for lookups by `Q`. If it is used with another map, it may miss keys, but it
    /// never returns a wrong value.
    pub fn guide<Q: Key + ?Sized>(&self) -> Guide
    where
        K: Borrow<Q>,
    {
        let entries = self.buckets().iter().map(|bucket| {
            let range = bucket.range();
            let from_first = self.keys().get(range.start..).unwrap_or_default();
            let tagged = range.len().min(TAGGED).min(from_first.len());
            // The first key's tag ends up in the lowest byte.
            let mut tags = 0;
            for key in from_first[..tagged].iter().rev() {
                tags = (tags << 8) | tag(key.borrow().bucket_hash());
            }
            let first = range.start as u32;
            Entry { first, tags }
        });
        Guide(entries.collect())
    }
}

impl Guide {
    /// Predicts the position of `key`.
    #[inline]
    pub fn hint<Q: Key + ?Sized>(&self, key: &Q) -> Hint {
        let hash = key.bucket_hash();
        let mask = self.0.len().wrapping_sub(1);
        let Some(&Entry { first, tags }) = self.0.get(hash as usize & mask) else {
            return Hint::Absent;
        };
        // All tags are compared at once. One that matches leaves a zero byte in `differences`, and
        // subtracting 1 from each byte sets the top bit of the lowest such byte.
        let differences = tags ^ (tag(hash) * EACH_TAG);
        let matches = differences.wrapping_sub(EACH_TAG) & !differences & (0x80 * EACH_TAG);
        if matches != 0 {
            return Hint::At(first as usize + matches.trailing_zeros() as usize / 8);
        }
        let last_tag = tags >> (8 * (TAGGED - 1));
        if last_tag == 0 {
            Hint::Absent
        } else {
            Hint::Search
        }
    }

    /// Like [`Map::get`], for the `map` that this guide was built from.
    #[inline]
    pub fn get<'a, K: Borrow<Q>, V, Q: Key + ?Sized>(
        &self,
        map: &Map<'a, K, V>,
        key: &Q,
    ) -> Option<&'a V> {
        match self.hint(key) {
            Hint::Absent => None,
            Hint::At(position) => map.get_near(position, key).map(|(_, value)| value),
            Hint::Search => map.get(key),
        }
    }
}

impl fmt::Debug for Guide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guide")
            .field("buckets", &self.0.len())
            .finish()
    }
}
