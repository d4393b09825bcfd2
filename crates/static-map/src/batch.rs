//! Many lookups at once.

use std::borrow::Borrow;

use crate::{Guide, Hint, Key, Map};

/// Enough lookups to keep the memory system busy.
const GROUP: usize = 128;

/// Stand for a key that is not in the map, and for one whose place is not known. Neither is the position of a key.
const ABSENT: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

/// A lookup is a chain of reads that each wait for the last. Taking a group through one link at a time makes the
/// reads of each short loop independent, so the CPU runs them together.
pub(crate) struct Batch<'a, 'k, K, V, Q> {
    map: Map<'a, K, V>,
    guide: Option<&'k Guide>,
    keys: &'k [Q],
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
        let (key, place) = (self.keys.get(self.next)?, self.next % GROUP);
        if place == 0 {
            locate(
                self.map,
                self.guide,
                &self.keys[self.next..],
                &mut self.likely,
            );
        }
        self.next += 1;
        Some(entry(&self.map, self.likely[place], key))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (
            self.keys.len() - self.next,
            Some(self.keys.len() - self.next),
        )
    }

    /// Keeps the state in registers, which `next` cannot.
    #[inline]
    fn fold<T, F: FnMut(T, Self::Item) -> T>(mut self, mut folded: T, mut step: F) -> T {
        while !self.next.is_multiple_of(GROUP)
            && let Some(found) = self.next()
        {
            folded = step(folded, found);
        }
        let (map, mut likely) = (self.map, [ABSENT; GROUP]);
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
