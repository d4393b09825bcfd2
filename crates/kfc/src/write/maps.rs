//! Building the resource map with its bundles, and the content map.

use std::collections::HashMap;

use gamearc_core::{ContentHash, ResourceId, TypeHash};
use gamearc_static_map::{Map, MapBuf};
use zerocopy::little_endian::U32;

use crate::{IndexError, raw};

pub(crate) type ContentMap = MapBuf<ContentHash, raw::ContentEntry>;

pub(crate) fn content_map(
    entries: impl IntoIterator<Item = (ContentHash, raw::ContentEntry)>,
) -> Result<ContentMap, IndexError> {
    MapBuf::build(entries).map_err(|cause| IndexError::Map {
        map: "content",
        cause,
    })
}

pub(crate) struct ResourceMaps {
    pub(crate) resources: MapBuf<raw::ResourceKey, raw::ResourceEntry>,
    pub(crate) indices: Vec<U32>,
    pub(crate) bundles: MapBuf<TypeHash, raw::BundleEntry>,
}

impl ResourceMaps {
    /// Builds the resource map, and a bundle for each type.
    ///
    /// Bundles, and the resources in each, come in the order of `bundle_order`; what that lacks
    /// follows in the order of the map. `types` gives the internal hashes, in the order that
    /// the bundle map is to keep.
    pub(crate) fn build(
        entries: Vec<(raw::ResourceKey, raw::ResourceEntry)>,
        bundle_order: impl IntoIterator<Item = ResourceId>,
        types: impl IntoIterator<Item = (TypeHash, u32)>,
    ) -> Result<Self, IndexError> {
        let resources =
            MapBuf::build_by::<ResourceId>(entries).map_err(|cause| IndexError::Map {
                map: "resource",
                cause,
            })?;
        let map = resources.as_map();

        let mut indices = Vec::with_capacity(map.len());
        let mut runs = HashMap::new();
        for group in group_by_type(&map, bundle_order) {
            let first = indices.len();
            indices.extend(group.positions);
            runs.insert(group.type_hash, first..indices.len());
        }

        let mut bundles = Vec::new();
        for (type_hash, internal_hash) in types {
            if let Some(run) = runs.remove(&type_hash) {
                let entry = raw::BundleEntry {
                    internal_hash: internal_hash.into(),
                    first: U32::new(run.start as u32),
                    count: U32::new(run.len() as u32),
                };
                bundles.push((type_hash, entry));
            }
        }
        // A run that is left over is of a type whose internal hash is unknown.
        if let Some(first) = runs.values().map(|run| run.start).min() {
            let position = indices[first].get() as usize;
            return Err(IndexError::Unbundled(map.keys()[position].id));
        }
        let bundles = MapBuf::build(bundles).map_err(|cause| IndexError::Map {
            map: "bundle",
            cause,
        })?;
        Ok(Self {
            resources,
            indices,
            bundles,
        })
    }
}

/// The positions in the resource map of one type's resources.
struct Group {
    type_hash: TypeHash,
    positions: Vec<U32>,
}

/// Sorts every resource of `map` into its type's group: first those of `order`, then the rest.
fn group_by_type(
    map: &Map<'_, raw::ResourceKey, raw::ResourceEntry>,
    order: impl IntoIterator<Item = ResourceId>,
) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut group_numbers = HashMap::new();
    let mut current = 0;
    let mut is_placed = vec![false; map.len()];
    let ordered = order.into_iter().filter_map(|id| map.position(&id));
    for position in ordered.chain(0..map.len()) {
        if is_placed[position] {
            continue;
        }
        is_placed[position] = true;
        let type_hash = map.keys()[position].id.type_hash();
        // Resources mostly come type by type, which spares the hashing.
        if groups
            .get(current)
            .is_none_or(|group| group.type_hash != type_hash)
        {
            current = *group_numbers.entry(type_hash).or_insert(groups.len());
            if current == groups.len() {
                groups.push(Group {
                    type_hash,
                    positions: Vec::new(),
                });
            }
        }
        groups[current].positions.push(U32::new(position as u32));
    }
    groups
}
