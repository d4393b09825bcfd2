//! Building the resource map with its bundles, and the content map.

use std::collections::HashMap;

use gamearc_core::{ContentHash, ResourceId, TypeHash};
use gamearc_static_map::MapBuf;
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
    /// Bundles, and the resources in each, come in the order of `bundle_order`; what that lacks follows in the order
    /// of the map. `types` gives the internal hashes, in the order that the bundle map is to keep.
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

        let mut placed = vec![false; map.len()];
        let mut groups: Vec<(TypeHash, Vec<U32>)> = Vec::new();
        let (mut group_of, mut group) = (HashMap::new(), 0);
        for position in bundle_order
            .into_iter()
            .filter_map(|id| map.position(&id))
            .chain(0..map.len())
        {
            if std::mem::replace(&mut placed[position], true) {
                continue;
            }
            let type_hash = map.keys()[position].id.type_hash();
            // Resources mostly come type by type, which spares the hashing.
            if groups
                .get(group)
                .is_none_or(|(current, _)| *current != type_hash)
            {
                group = *group_of.entry(type_hash).or_insert_with(|| {
                    groups.push((type_hash, Vec::new()));
                    groups.len() - 1
                });
            }
            groups[group].1.push(U32::new(position as u32));
        }

        let mut indices = Vec::with_capacity(map.len());
        let mut runs = HashMap::new();
        for (type_hash, members) in groups {
            runs.insert(
                type_hash,
                (
                    U32::new(indices.len() as u32),
                    U32::new(members.len() as u32),
                ),
            );
            indices.extend(members);
        }
        let bundles = MapBuf::build(types.into_iter().filter_map(|(type_hash, internal_hash)| {
            let (first, count) = runs.remove(&type_hash)?;
            Some((
                type_hash,
                raw::BundleEntry {
                    internal_hash: internal_hash.into(),
                    first,
                    count,
                },
            ))
        }));
        if let Some((first, _)) = runs.into_values().min() {
            return Err(IndexError::Unbundled(
                map.keys()[indices[first.get() as usize].get() as usize].id,
            ));
        }
        Ok(Self {
            resources,
            indices,
            bundles: bundles.map_err(|cause| IndexError::Map {
                map: "bundle",
                cause,
            })?,
        })
    }
}
