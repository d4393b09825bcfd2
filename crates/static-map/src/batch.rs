//! Many lookups at once.

use std::borrow::Borrow;

use crate::{Guide, Hint, Key, Map};

/// Enough lookups to keep the memory system busy.
const GROUP: usize = 128;

// A likely position is a `u32` rather than a `Hint`, to keep a group small. These two values are
// never real positions.

/// The key is not in the map.
const ABSENT: u32 = u32::MAX;
/// The key must be searched for.
const UNKNOWN: u32 = u32::MAX - 1;

/// Looks keys up in groups: first where each probably is, and then what is there.
///
/// Each memory read of a lookup depends on the previous one. Doing one step for a whole group at a
/// time makes the reads in each loop independent, so the CPU can overlap them.
pub(crate) struct Batch<'a, 'k, K, V, Q> {
    map: Map<'a, K, V>,
    guide: Option<&'k Guide>,
    keys: &'k [Q],
    /// The position in `keys` of the next lookup.
    next: usize,
    /// For the group that `next` is in, where each key probably is.
    likely: [u32; GROUP],
}

impl<'a, 'k, K: Borrow<Q>, V, Q: Key> Batch<'a, 'k, K, V, Q> {
    pub(crate) fn new(map: Map<'a, K, V>, guide: Option<&'k Guide>, keys: &'k [Q]) -> Self {
        Self {
            map,
            guide,
            keys,
            next: 0,
            likely: [ABSENT; GROUP],
        }
    }
}

/// Fills `likely` with the likely positions of the first of `keys`.
#[inline(never)]
fn locate<K, V, Q: Key>(
    map: Map<'_, K, V>,
    guide: Option<&Guide>,
    keys: &[Q],
    likely: &mut [u32; GROUP],
) {
    let Some(guide) = guide else {
        for (likely, key) in likely.iter_mut().zip(keys) {
            let range = map.bucket_of(key).range();
            *likely = if range.is_empty() {
                ABSENT
            } else {
                UNKNOWN.min(range.start as u32)
            };
        }
        return;
    };
    for (likely, key) in likely.iter_mut().zip(keys) {
        *likely = match guide.hint(key) {
            Hint::At(position) => position as u32,
            Hint::Absent => ABSENT,
            Hint::Search => UNKNOWN,
        };
    }
}

/// The entry of `key`, given its likely position.
#[inline]
fn entry<'a, K: Borrow<Q>, V, Q: Key>(
    map: &Map<'a, K, V>,
    likely: u32,
    key: &Q,
) -> Option<(&'a K, &'a V)> {
    if likely == ABSENT {
        None
    } else {
        map.get_near(likely as usize, key)
    }
}

impl<'a, K: Borrow<Q>, V, Q: Key> Iterator for Batch<'a, '_, K, V, Q> {
    type Item = Option<(&'a K, &'a V)>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let key = self.keys.get(self.next)?;
        let place = self.next % GROUP;
        if place == 0 {
            let pending = &self.keys[self.next..];
            locate(self.map, self.guide, pending, &mut self.likely);
        }
        self.next += 1;
        Some(entry(&self.map, self.likely[place], key))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.keys.len() - self.next;
        (len, Some(len))
    }

    /// Goes through whole groups in one loop, whose state stays in registers as that of `next`
    /// cannot.
    #[inline]
    fn fold<T, F: FnMut(T, Self::Item) -> T>(mut self, mut folded: T, mut step: F) -> T {
        // Finish the group that `next` has begun.
        while !self.next.is_multiple_of(GROUP)
            && let Some(found) = self.next()
        {
            folded = step(folded, found);
        }
        let map = self.map;
        let mut likely = [ABSENT; GROUP];
        for group in self.keys[self.next..].chunks(GROUP) {
            locate(map, self.guide, group, &mut likely);
            for (&likely, key) in likely.iter().zip(group) {
                folded = step(folded, entry(&map, likely, key));
            }
        }
        folded
    }
}

impl<K: Borrow<Q>, V, Q: Key> ExactSizeIterator for Batch<'_, '_, K, V, Q> {}
