//! Checks that need only the index, and none of the data files.

use std::mem::discriminant;

use gamearc_core::{ContentHash, Report, ResourceId, TypeHash};

use super::{Bundle, Content, Index, Table};
use crate::error::merge_repeated;
use crate::{CHUNK_LEN, IndexError, PAGE, RESOURCE_ALIGNMENT, Warning, raw};

impl<B: AsRef<[u8]>> Index<B> {
    /// Checks the maps, the bundles, the totals and the location of every entry. No other file is
    /// needed.
    ///
    /// More than ten faults of one kind are merged into one [`IndexError::Repeated`].
    pub fn verify(&self) -> Report<IndexError, Warning> {
        let maps = [
            ("resource", self.resource_map().verify::<ResourceId>()),
            ("content", self.content_map().verify::<ContentHash>()),
            ("bundle", self.bundle_map().verify::<TypeHash>()),
        ];
        let mut faults = Vec::new();
        for (map, result) in maps {
            if let Err(cause) = result {
                faults.push(IndexError::Map { map, cause });
            }
        }
        self.check_totals(&mut faults);
        self.check_bundles(&mut faults);
        self.check_places(&mut faults);
        let faults = merge_repeated(faults, discriminant, |first, count| IndexError::Repeated {
            first,
            count,
        });
        let warnings = self
            .resources_in_doubt()
            .map(|resource| Warning::SizeInDoubt(resource.id));
        Report::new(faults, warnings.collect())
    }

    /// Whether the index has something that a stock index never has: a short chunk before the last,
    /// or dead bytes between resources. A patch that only adds contents, or only adds resources in
    /// KFC2, leaves neither.
    pub(crate) fn shows_signs_of_a_patch(&self) -> bool {
        let mut all_but_last = self.chunks().iter().rev().skip(1);
        if all_but_last.any(|chunk| (chunk.plain_size.get() as usize) < CHUNK_LEN) {
            return true;
        }
        let mut used = 0;
        let mut end = 0;
        for resource in self.resources() {
            let room = self
                .size_of(resource)
                .least()
                .max(1)
                .next_multiple_of(RESOURCE_ALIGNMENT);
            used += room;
            end = end.max(resource.offset() + room);
        }
        used < end
    }

    fn check_totals(&self, faults: &mut Vec<IndexError>) {
        let mut compare = |what, found: u64, expected: u64| {
            if found != expected {
                faults.push(IndexError::Mismatch {
                    what,
                    expected,
                    found,
                });
            }
        };
        let resources = self.resources().len() as u64;
        let stated_end = u64::from(self.header.size.get());
        let tables_end = self.tables.iter().map(|table| table.end as u64).max();
        compare(
            "the header's size",
            stated_end,
            stated_end.max(tables_end.unwrap_or(0)),
        );
        let indices = self.resource_indices().len() as u64;
        compare("the number of resource indices", indices, resources);

        if !self.version.is_chunked() {
            let locations: &[raw::InlineLocation] = self.table(Table::ResourceLocation);
            let stated = locations
                .first()
                .map_or(0, |location| location.resource_count.get());
            compare("the resource count", stated.into(), resources);
            return;
        }
        let file_len = self.bytes.as_ref().len() as u64;
        compare(
            "the length of the index file",
            file_len,
            file_len.next_multiple_of(PAGE),
        );
        let locations: &[raw::ChunkedLocation] = self.table(Table::ResourceLocation);
        let Some(totals) = locations.first() else {
            compare("the number of resource locations", 0, resources.min(1));
            return;
        };
        let chunks = self.chunks();
        let frames = chunks
            .iter()
            .map(|chunk| u64::from(chunk.frame_size.get()))
            .sum();
        for (what, stated, expected) in [
            (
                "the stream's plain size",
                totals.plain_size,
                self.stream_len,
            ),
            ("the stream's packed size", totals.packed_size, frames),
            ("the resource count", totals.resource_count, resources),
            ("the chunk count", totals.chunk_count, chunks.len() as u64),
        ] {
            compare(what, stated.get().into(), expected);
        }
    }

    fn check_bundles(&self, faults: &mut Vec<IndexError>) {
        let keys = self.resource_map().keys();
        let mut is_bundled = vec![false; keys.len()];
        for bundle in self.bundles() {
            if !self.mark_members(bundle, &mut is_bundled) {
                faults.push(IndexError::BadBundle(bundle.type_hash));
            }
        }
        for (key, is_bundled) in keys.iter().zip(is_bundled) {
            if !is_bundled {
                faults.push(IndexError::Unbundled(key.id));
            }
        }
    }

    /// Marks the resources of `bundle`, and says whether each was of its type and not yet marked.
    /// Stopping at the first fault keeps the work linear when bundles overlap.
    fn mark_members(&self, bundle: Bundle, is_bundled: &mut [bool]) -> bool {
        let keys = self.resource_map().keys();
        let Some(members) = self.resource_indices().get(bundle.range()) else {
            return false;
        };
        for member in members {
            let position = member.get() as usize;
            let type_hash = keys.get(position).map(|key| key.id.type_hash());
            if type_hash != Some(bundle.type_hash) || is_bundled[position] {
                return false;
            }
            is_bundled[position] = true;
        }
        true
    }

    fn check_places(&self, faults: &mut Vec<IndexError>) {
        for (number, chunk) in self.chunks().iter().enumerate() {
            if !u64::from(chunk.offset.get()).is_multiple_of(PAGE)
                || chunk.frame_size > chunk.slot_size
            {
                faults.push(IndexError::ChunkSlot(number));
            }
        }
        for resource in self.resources() {
            let size = self.size_of(resource).least();
            if self.range_of(resource, size).is_err()
                || !resource.offset().is_multiple_of(RESOURCE_ALIGNMENT)
            {
                faults.push(self.misplaced(resource, size));
            }
        }
        let mut counts = vec![0; self.containers().len()];
        for content in self.contents() {
            if !self.holds(content) || !content.offset().is_multiple_of(PAGE) {
                faults.push(content.misplaced());
            }
            if let Some(count) = counts.get_mut(content.container()) {
                *count += 1;
            }
        }
        for (container, (record, found)) in self.containers().iter().zip(counts).enumerate() {
            if record.count != found {
                faults.push(IndexError::ContainerCount {
                    container,
                    stated: record.count.get(),
                    found,
                });
            }
        }
    }

    /// Whether `content` is within the stated size of a listed container.
    pub(crate) fn holds(&self, content: Content) -> bool {
        let container = self.containers().get(content.container());
        container.is_some_and(|container| content.offset() + content.size() <= container.size.get())
    }
}

impl Content {
    pub(crate) fn misplaced(self) -> IndexError {
        IndexError::ContentPlace {
            hash: self.hash,
            container: self.container(),
            offset: self.offset(),
        }
    }
}
