//! Planning the resource stream of a new index.

use std::collections::BTreeMap;

use gamearc_core::{Job, ResourceId, TypeHash};

use super::placement::Retained;
use super::{Change, Transaction};
use crate::write::maps::ResourceMaps;
use crate::write::stream;
use crate::{Archive, CHUNK_LEN, Error, Index, IndexError, RESOURCE_ALIGNMENT, raw};

/// How the resources of a new index differ from those of some archive.
pub(super) type Changes<'a> = BTreeMap<ResourceId, Change<&'a [u8]>>;

impl Transaction {
    /// The resources whose edits change the present archive.
    pub(super) fn changed_resources(&self, job: &Job<'_>) -> Vec<ResourceId> {
        let mut changes = self.borrow_edits(self.edits.resources.keys());
        let is_known_change = |id: &ResourceId| self.edits.known_changes.contains(id);
        drop_unchanged(&mut changes, &self.archive, is_known_change, job);
        changes.into_keys().collect()
    }

    /// How the resources will differ from `stock`, to which the transaction was reverted.
    ///
    /// Reverting has made an edit for every resource that differed, so the others are stock.
    pub(super) fn changes_to_stock(&self, stock: &Archive, job: &Job<'_>) -> Changes<'_> {
        let mut changes = self.borrow_edits(self.edits.resources.keys());
        changes.retain(|id, change| match change {
            Change::Put(_) => true,
            Change::Remove => stock.index().resource(id).is_some(),
        });
        // Removing a resource that the present archive lacks leaves no edit.
        for resource in stock.index().resources() {
            if self.archive.index().resource(&resource.id).is_none() {
                changes.entry(resource.id).or_insert(Change::Remove);
            }
        }
        drop_unchanged(&mut changes, stock, |_| false, job);
        changes
    }

    /// The edits of these resources.
    pub(super) fn borrow_edits<'i>(
        &self,
        ids: impl IntoIterator<Item = &'i ResourceId>,
    ) -> Changes<'_> {
        let borrow = |id: &ResourceId| match self.edits.resources.get(id)? {
            Change::Put(bytes) => Some((*id, Change::Put(bytes.as_slice()))),
            Change::Remove => Some((*id, Change::Remove)),
        };
        ids.into_iter().filter_map(borrow).collect()
    }
}

/// Drops the changes that put the bytes that `archive` has. A resource that cannot be read counts
/// as changed: replacing it is how it gets repaired.
fn drop_unchanged(
    changes: &mut Changes<'_>,
    archive: &Archive,
    is_known_change: impl Fn(&ResourceId) -> bool,
    job: &Job<'_>,
) {
    let index = archive.index();
    let mut same_size = Vec::new();
    for (id, change) in &*changes {
        if let Change::Put(bytes) = change
            && !is_known_change(id)
            && let Some(stored) = index.resource(id)
            && index.size_of(stored).exact() == Some(bytes.len() as u64)
        {
            same_size.push(stored);
        }
    }
    let if_unchanged = |id: ResourceId, stored: &[u8]| {
        let new = *changes[&id].new_value()?;
        (new == stored).then_some(id)
    };
    let unchanged = match same_size[..] {
        [] => Vec::new(),
        // The caller has probably just read it, so it is in the cache.
        [only] => match archive.read_resource(&only.id) {
            Ok(stored) => Vec::from_iter(if_unchanged(only.id, &stored)),
            Err(_) => Vec::new(),
        },
        _ => archive.par_walk(same_size, job, |resource, stored| {
            if_unchanged(resource.id, stored.ok()?)
        }),
    };
    for id in unchanged {
        changes.remove(&id);
    }
}

/// A stream that continues that of a base archive, which is the present one or the stock one.
pub(super) struct ResourcePlan<'a> {
    pub(super) base: &'a Archive,
    changes: Changes<'a>,
    pub(super) retained: Retained<'a>,
    /// The entries of the resources that go after the retained part of the stream.
    appended: BTreeMap<ResourceId, raw::ResourceEntry>,
    pub(super) stream_len: u64,
}

impl<'a> ResourcePlan<'a> {
    pub(super) fn new(base: &'a Archive, changes: Changes<'a>) -> Result<Self, Error> {
        let map = base.index().resource_map();
        let leaving = changes.keys().filter_map(|id| map.position(id));
        let retained = Retained::plan(base, leaving)?;
        let mut plan = Self {
            base,
            changes,
            stream_len: retained.stream_len,
            retained,
            appended: BTreeMap::new(),
        };
        let mut appended = BTreeMap::new();
        let mut end = plan.stream_len;
        for (id, bytes) in plan.stored() {
            let size = bytes.len() as u64;
            let offset = end.next_multiple_of(RESOURCE_ALIGNMENT);
            appended.insert(id, stream::entry(base.index().version(), offset, size)?);
            end = offset + stream::padded_len(size);
        }
        plan.appended = appended;
        plan.stream_len = end;
        Ok(plan)
    }

    /// The resources that are new or have to move, in the order in which they are stored.
    fn stored(&self) -> impl Iterator<Item = (ResourceId, &[u8])> {
        let changes = self.changes.iter();
        let written = changes.filter_map(|(&id, change)| Some((id, *change.new_value()?)));
        let moved = self.retained.moved.iter();
        written.chain(moved.map(|(id, bytes)| (*id, bytes.as_slice())))
    }

    /// The number of bytes that go after the retained part of the stream.
    pub(super) fn appended_len(&self) -> u64 {
        self.stream_len - self.retained.stream_len
    }

    /// Those bytes: the resources, and the padding between them.
    pub(super) fn pieces(&self) -> Vec<&[u8]> {
        if self.appended.is_empty() {
            return Vec::new();
        }
        // Only another tool's stream can end off the alignment.
        let start = self.retained.stream_len;
        let lead_len = start.next_multiple_of(RESOURCE_ALIGNMENT) - start;
        let mut pieces = vec![stream::zeros(lead_len)];
        for (_, bytes) in self.stored() {
            pieces.extend([bytes, stream::padding(bytes.len())]);
        }
        pieces
    }

    /// Whether `index`, which has the same resources, stores them as compactly as this plan.
    pub(super) fn is_met_by(&self, index: &Index<impl AsRef<[u8]>>) -> bool {
        let new_chunks = self.appended_len().div_ceil(CHUNK_LEN as u64) as usize;
        index.stream_len() <= self.stream_len
            && index.chunks().len() <= self.retained.chunks.len() + new_chunks
    }

    /// Whether the base's keys stay, and with them its buckets and bundles.
    pub(super) fn keeps_the_keys(&self) -> bool {
        let index = self.base.index();
        let is_replacement = |(id, change): (_, &Change<_>)| {
            matches!(change, Change::Put(_)) && index.resource(id).is_some()
        };
        self.changes.iter().all(is_replacement)
    }

    /// The base's keys that are not removed, in their order, with their new entries.
    pub(super) fn surviving(&self) -> impl Iterator<Item = (raw::ResourceKey, raw::ResourceEntry)> {
        let keys = self.base.index().resource_map().keys();
        keys.iter()
            .zip(&self.retained.entries)
            .filter_map(|(key, retained)| {
                let entry = retained.as_ref().or_else(|| self.appended.get(&key.id))?;
                Some((*key, *entry))
            })
    }

    /// Builds the maps anew. `other_types` gives the internal hashes of types that the base lacks.
    pub(super) fn build_maps(
        &self,
        other_types: impl Iterator<Item = (TypeHash, u32)>,
    ) -> Result<ResourceMaps, IndexError> {
        let index = self.base.index();
        let mut entries = Vec::with_capacity(self.retained.entries.len() + self.appended.len());
        entries.extend(self.surviving());
        for (&id, &entry) in &self.appended {
            if index.resource(&id).is_none() {
                entries.push((raw::ResourceKey::new(id), entry));
            }
        }
        let bundle_order = index
            .resource_indices()
            .iter()
            .filter_map(|position| index.resource_at(position.get()))
            .map(|resource| resource.id);
        ResourceMaps::build(entries, bundle_order, types_of(index).chain(other_types))
    }
}

/// Each type of `index`, with its internal hash.
pub(super) fn types_of(index: &Index<impl AsRef<[u8]>>) -> impl Iterator<Item = (TypeHash, u32)> {
    let bundles = index.bundles();
    bundles.map(|bundle| (bundle.type_hash(), bundle.internal_hash()))
}
