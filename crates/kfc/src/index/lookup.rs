//! Looking up resources and contents.

use std::borrow::Borrow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use gamearc_core::{ContentHash, ResourceId};
use gamearc_static_map::{Guide, Hint, Key, Map};
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

use super::{Content, Index, Resource, Table};
use crate::raw;

/// A map's [`Guide`], built once the lookups so far have cost about as much as building it does.
/// Opening stays free, and so does a tool that looks up little.
#[derive(Default)]
pub(super) struct LazyGuide {
    guide: OnceLock<Guide>,
    unguided_lookups: AtomicUsize,
}

impl LazyGuide {
    /// Counts `lookups` more, and returns the guide if it exists or is now worth building.
    fn count_lookups<K: Borrow<Q>, V, Q: Key>(
        &self,
        lookups: usize,
        map: &Map<'_, K, V>,
    ) -> Option<&Guide> {
        if let Some(guide) = self.guide.get() {
            return Some(guide);
        }
        let earlier = self.unguided_lookups.fetch_add(lookups, Ordering::Relaxed);
        if earlier.saturating_add(lookups) <= map.len() / 4 {
            return None;
        }
        Some(self.guide.get_or_init(|| map.guide()))
    }
}

trait Record: FromBytes + KnownLayout + Immutable + Unaligned {}
impl<T: FromBytes + KnownLayout + Immutable + Unaligned> Record for T {}

impl<B: AsRef<[u8]>> Index<B> {
    /// Looks up the resource `id`.
    #[inline]
    pub fn resource(&self, id: &ResourceId) -> Option<Resource> {
        let entry = self.find(
            &self.resource_guide,
            [Table::ResourceKeys, Table::ResourceValues],
            Self::resource_map,
            id,
        )?;
        Some(Resource {
            id: *id,
            entry: *entry,
        })
    }

    /// Looks up the content `hash`.
    #[inline]
    pub fn content(&self, hash: &ContentHash) -> Option<Content> {
        let entry = self.find(
            &self.content_guide,
            [Table::ContentKeys, Table::ContentValues],
            Self::content_map,
            hash,
        )?;
        Some(Content {
            hash: *hash,
            entry: *entry,
        })
    }

    /// Looks up each of `ids`, in order. This is faster than calling [`resource`](Self::resource)
    /// in a loop.
    #[inline]
    pub fn resource_batch<'a>(
        &'a self,
        ids: &'a [ResourceId],
    ) -> impl ExactSizeIterator<Item = Option<Resource>> {
        let map = self.resource_map();
        let guide = self
            .resource_guide
            .count_lookups::<_, _, ResourceId>(ids.len(), &map);
        let found = map.get_batch_with(guide, ids);
        found.map(|entry| {
            entry.map(|(key, &entry): (&raw::ResourceKey, _)| Resource { id: key.id, entry })
        })
    }

    /// Looks up each of `hashes`, in order. This is faster than calling [`content`](Self::content)
    /// in a loop.
    #[inline]
    pub fn content_batch<'a>(
        &'a self,
        hashes: &'a [ContentHash],
    ) -> impl ExactSizeIterator<Item = Option<Content>> {
        let map = self.content_map();
        let guide = self
            .content_guide
            .count_lookups::<_, _, ContentHash>(hashes.len(), &map);
        let found = map.get_batch_with(guide, hashes);
        found.map(|entry| entry.map(|(&hash, &entry)| Content { hash, entry }))
    }

    /// The value of `key`, by the guide's hint if there is one.
    ///
    /// The CPU overlaps consecutive lookups, and the fewer instructions each has, the more of them
    /// overlap. So the common case reads its two records directly from the bytes, and only the rare
    /// case builds a [`Map`].
    #[inline(always)]
    #[expect(
        clippy::inline_always,
        reason = "a call would be a tenth of those instructions"
    )]
    fn find<'a, K: Record + Borrow<Q> + 'a, V: Record, Q: Key>(
        &'a self,
        guide: &LazyGuide,
        [keys, values]: [Table; 2],
        map: fn(&'a Self) -> Map<'a, K, V>,
        key: &Q,
    ) -> Option<&'a V> {
        match guide.guide.get().map(|guide| guide.hint(key)) {
            Some(Hint::At(position))
                if self
                    .record::<K>(keys, position)
                    .is_some_and(|stored| stored.borrow() == key) =>
            {
                self.record(values, position)
            }
            Some(Hint::Absent) => None,
            _ => self.search(guide, map, key),
        }
    }

    /// The value of `key`, by the format's own search of its bucket.
    #[cold]
    fn search<'a, K: Borrow<Q> + 'a, V, Q: Key>(
        &'a self,
        guide: &LazyGuide,
        map: fn(&'a Self) -> Map<'a, K, V>,
        key: &Q,
    ) -> Option<&'a V> {
        let map = map(self);
        guide.count_lookups(1, &map);
        map.get(key)
    }

    /// The record at `position`, which must be within the table.
    #[inline]
    fn record<T: Record>(&self, table: Table, position: usize) -> Option<&T> {
        // Both fit 32 bits, and saying so spares the checks for overflow.
        let start = self.tables[table as usize].start as u32 as usize
            + position as u32 as usize * size_of::<T>();
        T::ref_from_bytes(self.bytes.as_ref().get(start..start + size_of::<T>())?).ok()
    }
}
