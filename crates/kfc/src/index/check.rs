//! The rules that an index can break on its own.

use gamearc_core::{ContentHash, Report, ResourceId, TypeHash};

use super::{Content, Index, Table};
use crate::{IndexError, PAGE, RESOURCE_ALIGNMENT, Warning, raw};

impl<B: AsRef<[u8]>> Index<B> {
    /// Checks the maps, the bundles, the totals and every entry's place. It needs no other file.
    pub fn verify(&self) -> Report<IndexError, Warning> {
        let maps = [
            ("resource", self.resource_map().verify::<ResourceId>()),
            ("content", self.content_map().verify::<ContentHash>()),
            ("bundle", self.bundle_map().verify::<TypeHash>()),
        ];
        let mut faults = Vec::new();
        faults.extend(maps.into_iter().filter_map(|(map, result)| {
            Some(IndexError::Map {
                map,
                cause: result.err()?,
            })
        }));
        self.check_totals(&mut faults);
        self.check_bundles(&mut faults);
        self.check_places(&mut faults);
        Report::new(
            faults,
            self.resources_in_doubt()
                .map(|resource| Warning::SizeInDoubt(resource.id))
                .collect(),
        )
    }

    fn check_totals(&self, faults: &mut Vec<IndexError>) {
        let mut expect = |what, found: u64, expected: u64| {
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
        let tables_end = self
            .tables
            .iter()
            .map(|table| table.end as u64)
            .max()
            .unwrap_or(0);
        expect("the header's size", stated_end, stated_end.max(tables_end));
        expect(
            "the number of resource indices",
            self.resource_indices().len() as u64,
            resources,
        );
        if !self.version.is_chunked() {
            let location = self
                .table::<raw::InlineLocation>(Table::ResourceLocation)
                .first();
            expect(
                "the resource count",
                location.map_or(0, |at| at.resource_count.get().into()),
                resources,
            );
            return;
        }
        let file_len = self.bytes.as_ref().len() as u64;
        expect(
            "the length of the index file",
            file_len,
            file_len.next_multiple_of(PAGE),
        );
        let Some(totals) = self
            .table::<raw::ChunkedLocation>(Table::ResourceLocation)
            .first()
        else {
            return expect("the number of resource locations", 0, resources.min(1));
        };
        let frames = self
            .chunks()
            .iter()
            .map(|chunk| u64::from(chunk.frame_size.get()))
            .sum();
        expect(
            "the stream's plain size",
            totals.plain_size.get().into(),
            self.stream_len,
        );
        expect(
            "the stream's packed size",
            totals.packed_size.get().into(),
            frames,
        );
        expect(
            "the resource count",
            totals.resource_count.get().into(),
            resources,
        );
        expect(
            "the chunk count",
            totals.chunk_count.get().into(),
            self.chunks().len() as u64,
        );
    }

    fn check_bundles(&self, faults: &mut Vec<IndexError>) {
        let keys = self.resource_map().keys();
        let mut bundled = vec![false; keys.len()];
        for bundle in self.bundles() {
            // Stopping at a bundle's first fault keeps the work linear when bundles overlap.
            let claim = |position: usize| {
                keys.get(position)
                    .is_some_and(|key| key.id.type_hash() == bundle.type_hash)
                    && !std::mem::replace(&mut bundled[position], true)
            };
            let members = self.resource_indices().get(bundle.range());
            if !members.is_some_and(|members| {
                members
                    .iter()
                    .map(|position| position.get() as usize)
                    .all(claim)
            }) {
                faults.push(IndexError::BadBundle(bundle.type_hash));
            }
        }
        faults.extend(
            keys.iter()
                .zip(bundled)
                .filter(|(_, found)| !found)
                .map(|(key, _)| IndexError::Unbundled(key.id)),
        );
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

    /// Whether `content` lies within the stated size of a listed container.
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
