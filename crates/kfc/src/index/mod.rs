//! The `.kfc` file, which lists the entries and their locations.

mod check;
mod entry;
mod lookup;
mod parse;
pub(crate) mod size;
pub(crate) mod table;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};
use gamearc_static_map::Map;
use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

pub use self::entry::{Bundle, Content, Resource};
use self::lookup::LazyGuide;
pub use self::size::Size;
use self::table::Table;
use crate::{Version, raw};

/// The index of an archive. Its tables are read in place from a slice, a vector or a mapped file.
pub struct Index<B> {
    bytes: B,
    version: Version,
    header: raw::Header,
    tables: [Range<usize>; Table::SLOTS],
    resource_guide: LazyGuide,
    content_guide: LazyGuide,
    uses_unknown_table: bool,
    /// The range of KFC2's resources in `bytes`.
    inline: Range<usize>,
    stream_len: u64,
    wide_gaps: OnceLock<Vec<Range<u64>>>,
    /// Sizes that were ambiguous until the caller resolved them.
    resolved_sizes: HashMap<ResourceId, u64>,
    /// Positions in the resource map, sorted by id.
    by_guid: OnceLock<Vec<u32>>,
}

impl<B: AsRef<[u8]>> Index<B> {
    /// Returns the version of the format.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Returns the text that names the game's build: number, branch and time.
    pub fn build(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.table(Table::Build))
    }

    /// Returns every resource, in the order of the map.
    pub fn resources(&self) -> impl ExactSizeIterator<Item = Resource> + Clone {
        self.resource_map()
            .iter()
            .map(|(key, &entry)| Resource { id: key.id, entry })
    }

    /// Returns every resource, in the order in which reading them decompresses each chunk once.
    pub fn resources_in_stored_order(&self) -> Vec<Resource> {
        in_stored_order(self.resources())
    }

    /// Returns the resources of one type, in the order of their bundle.
    pub fn resources_of_type(&self, type_hash: TypeHash) -> impl Iterator<Item = Resource> + Clone {
        let run = self.bundle(type_hash).map_or(0..0, |bundle| bundle.range());
        let positions = self.resource_indices().get(run).unwrap_or_default();
        positions
            .iter()
            .filter_map(|position| self.resource_at(position.get()))
            .filter(move |resource| resource.id.type_hash() == type_hash)
    }

    /// Returns the resources with this GUID, by type and part. The first call sorts all ids.
    pub fn resources_with_guid(&self, guid: Guid) -> impl Iterator<Item = Resource> + Clone {
        let keys = self.resource_map().keys();
        let sorted = self.by_guid.get_or_init(|| {
            let mut positions: Vec<u32> = (0..keys.len() as u32).collect();
            positions.sort_unstable_by_key(|&position| keys[position as usize].id);
            positions
        });
        let first = sorted.partition_point(|&position| keys[position as usize].id.guid() < guid);
        sorted[first..]
            .iter()
            .filter_map(|&position| self.resource_at(position))
            .take_while(move |resource| resource.id.guid() == guid)
    }

    /// Returns every content, in the order of the map.
    pub fn contents(&self) -> impl ExactSizeIterator<Item = Content> + Clone {
        self.content_map()
            .iter()
            .map(|(&hash, &entry)| Content { hash, entry })
    }

    /// Returns every content, in the order in which a disk reads them fastest.
    pub fn contents_in_stored_order(&self) -> Vec<Content> {
        let mut contents: Vec<_> = self.contents().collect();
        contents.sort_unstable_by_key(|content| {
            (content.container(), content.offset(), content.size())
        });
        contents
    }

    /// Returns the bundle of one type.
    pub fn bundle(&self, type_hash: TypeHash) -> Option<Bundle> {
        self.bundle_map()
            .get(&type_hash)
            .map(|&entry| Bundle { type_hash, entry })
    }

    /// Returns one bundle for each type that has resources.
    pub fn bundles(&self) -> impl ExactSizeIterator<Item = Bundle> + Clone {
        self.bundle_map()
            .iter()
            .map(|(&type_hash, &entry)| Bundle { type_hash, entry })
    }

    /// Returns the `.dat` files, by number.
    pub fn containers(&self) -> &[raw::Container] {
        self.table(Table::Containers)
    }

    /// Returns the chunks, in the order of the plain stream. KFC2 has none.
    pub fn chunks(&self) -> &[raw::Chunk] {
        self.table(Table::Chunks)
    }

    /// Returns the stored map of resources.
    #[inline]
    pub fn resource_map(&self) -> Map<'_, raw::ResourceKey, raw::ResourceEntry> {
        self.try_map(
            Table::ResourceBuckets,
            Table::ResourceKeys,
            Table::ResourceValues,
        )
        .unwrap_or(Map::EMPTY)
    }

    /// Returns the stored map of contents.
    #[inline]
    pub fn content_map(&self) -> Map<'_, ContentHash, raw::ContentEntry> {
        self.try_map(
            Table::ContentBuckets,
            Table::ContentKeys,
            Table::ContentValues,
        )
        .unwrap_or(Map::EMPTY)
    }

    /// Returns the stored map of bundles.
    pub fn bundle_map(&self) -> Map<'_, TypeHash, raw::BundleEntry> {
        self.try_map(Table::BundleBuckets, Table::BundleKeys, Table::BundleValues)
            .unwrap_or(Map::EMPTY)
    }

    /// Returns the bytes that the index was parsed from.
    pub fn source(&self) -> &B {
        &self.bytes
    }

    pub(crate) fn header(&self) -> raw::Header {
        self.header
    }

    pub(crate) fn uses_unknown_table(&self) -> bool {
        self.uses_unknown_table
    }

    pub(crate) fn resource_indices(&self) -> &[U32] {
        self.table(Table::ResourceIndices)
    }

    pub(crate) fn resource_at(&self, position: u32) -> Option<Resource> {
        let map = self.resource_map();
        let position = position as usize;
        Some(Resource {
            id: map.keys().get(position)?.id,
            entry: *map.values().get(position)?,
        })
    }

    /// The length of the plain stream of resources.
    pub(crate) fn stream_len(&self) -> u64 {
        self.stream_len
    }

    /// KFC2's plain stream; empty in later versions.
    pub(crate) fn inline_stream(&self) -> &[u8] {
        &self.bytes.as_ref()[self.inline.clone()]
    }

    /// The length that the `.kfc_resources` file needs.
    pub(crate) fn packed_len(&self) -> u64 {
        self.chunks()
            .iter()
            .map(raw::Chunk::slot_end)
            .max()
            .unwrap_or(0)
    }

    #[inline]
    pub(crate) fn table<T: FromBytes + KnownLayout + Immutable + Unaligned>(
        &self,
        table: Table,
    ) -> &[T] {
        // Parsing has checked both steps.
        let bytes = self.bytes.as_ref().get(self.tables[table as usize].clone());
        bytes
            .and_then(|bytes| <[T]>::ref_from_bytes(bytes).ok())
            .unwrap_or_default()
    }

    #[inline]
    fn try_map<K, V>(
        &self,
        buckets: Table,
        keys: Table,
        values: Table,
    ) -> Result<Map<'_, K, V>, gamearc_static_map::Error>
    where
        K: FromBytes + KnownLayout + Immutable + Unaligned,
        V: FromBytes + KnownLayout + Immutable + Unaligned,
    {
        Map::new(self.table(buckets), self.table(keys), self.table(values))
    }
}

pub(crate) fn in_stored_order(resources: impl IntoIterator<Item = Resource>) -> Vec<Resource> {
    let mut resources: Vec<_> = resources.into_iter().collect();
    resources.sort_unstable_by(|a, b| a.offset().cmp(&b.offset()).then_with(|| a.id.cmp(&b.id)));
    resources
}

impl<B: AsRef<[u8]>> fmt::Debug for Index<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("version", &self.version)
            .field("build", &self.build())
            .field("resources", &self.resources().len())
            .field("contents", &self.contents().len())
            .finish_non_exhaustive()
    }
}
