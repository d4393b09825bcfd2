//! A side table that takes the guesswork out of lookups.

use std::borrow::Borrow;
use std::fmt;

use crate::{Key, Map};

/// How many keys of a bucket have a tag. Fewer than one key in 300 stands further back.
const TAGGED: usize = 4;
const EACH_TAG: u32 = 0x0101_0101;

#[derive(Clone, Copy)]
struct Entry {
    first: u32,
    /// A byte for each of the bucket's first keys, and zeros where there is none.
    tags: u32,
}

/// Speeds up many lookups in one [`Map`], for 8 bytes a bucket and one pass over the keys.
///
/// A key's place in its bucket is random, so a plain search often mispredicts a branch, and learns of that only after
/// waiting for memory. A guide keeps a byte of each key's hash beside its bucket, and so knows the place beforehand.
///
/// ```
/// use gamearc_static_map::MapBuf;
///
/// let built = MapBuf::build([(7_u32, "seven"), (12, "twelve")])?;
/// let (map, guide) = (built.as_map(), built.as_map().guide::<u32>());
/// assert_eq!(guide.get(&map, &7), Some(&"seven"));
/// # Ok::<(), gamearc_static_map::Error>(())
/// ```
#[derive(Clone)]
pub struct Guide(Box<[Entry]>);

/// What a [`Guide`] knows about a key without looking at the keys.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    /// It is very probably at this position. If another key is there, search.
    At(usize),
    /// It is not in the map.
    Absent,
    /// Its bucket is too full to tell; search.
    Search,
}

/// Never zero.
#[inline]
fn tag(hash: u32) -> u32 {
    hash >> 24 | 1
}

impl<K, V> Map<'_, K, V> {
    /// Builds the guide to lookups by `Q`. With any other map it gives wrong answers, though never a wrong value.
    pub fn guide<Q: Key>(&self) -> Guide
    where
        K: Borrow<Q>,
    {
        let entries = self.buckets().iter().map(|bucket| {
            let range = bucket.range();
            let keys = self
                .keys()
                .get(range.start..)
                .unwrap_or_default()
                .iter()
                .take(range.len().min(TAGGED));
            Entry {
                first: range.start as u32,
                tags: keys.rfold(0, |tags, key| tags << 8 | tag(key.borrow().bucket_hash())),
            }
        });
        Guide(entries.collect())
    }
}

impl Guide {
    /// Where `key` is likely to be.
    #[inline]
    pub fn hint<Q: Key>(&self, key: &Q) -> Hint {
        let hash = key.bucket_hash();
        let Some(&Entry { first, tags }) = self.0.get(hash as usize & self.0.len().wrapping_sub(1))
        else {
            return Hint::Absent;
        };
        // The lowest byte of `differences` that is zero gets its top bit set.
        let differences = tags ^ (tag(hash) * EACH_TAG);
        match differences.wrapping_sub(EACH_TAG) & !differences & (0x80 * EACH_TAG) {
            0 if tags >> (8 * (TAGGED - 1)) == 0 => Hint::Absent,
            0 => Hint::Search,
            matches => Hint::At(first as usize + matches.trailing_zeros() as usize / 8),
        }
    }

    /// Like [`Map::get`].
    #[inline]
    pub fn get<'a, K: Borrow<Q>, V, Q: Key>(&self, map: &Map<'a, K, V>, key: &Q) -> Option<&'a V> {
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
