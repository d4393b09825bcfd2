//! Laying the tables out in an index file.

use gamearc_core::fs::staging::Output;
use gamearc_core::{ContentHash, Location, TypeHash};
use gamearc_static_map::Map;
use zerocopy::IntoBytes;
use zerocopy::little_endian::U32;

use super::field;
use super::maps::ResourceMaps;
use crate::index::table::Table;
use crate::{Error, Index, PAGE, Version, raw};

/// Everything that an index file holds. A patch borrows what it does not change straight from the
/// old file.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    pub(crate) version: Version,
    pub(crate) unknown_header: [U32; 2],
    pub(crate) unknown_total: U32,
    pub(crate) build: &'a [u8],
    pub(crate) containers: &'a [raw::Container],
    pub(crate) chunks: &'a [raw::Chunk],
    pub(crate) stream_len: u64,
    pub(crate) contents: Map<'a, ContentHash, raw::ContentEntry>,
    pub(crate) resources: Map<'a, raw::ResourceKey, raw::ResourceEntry>,
    pub(crate) indices: &'a [U32],
    pub(crate) bundles: Map<'a, TypeHash, raw::BundleEntry>,
}

impl<'a> Tables<'a> {
    pub(crate) fn empty(version: Version, build: &'a [u8]) -> Self {
        Self {
            version,
            unknown_header: [U32::new(12), U32::ZERO],
            unknown_total: U32::ZERO,
            build,
            containers: &[],
            chunks: &[],
            stream_len: 0,
            contents: Map::EMPTY,
            resources: Map::EMPTY,
            indices: &[],
            bundles: Map::EMPTY,
        }
    }

    pub(crate) fn of(index: &'a Index<impl AsRef<[u8]>>) -> Self {
        let totals = index
            .table::<raw::ChunkedLocation>(Table::ResourceLocation)
            .first();
        Self {
            version: index.version(),
            unknown_header: index.header().unknown,
            unknown_total: totals.map_or(U32::ZERO, |totals| totals.unknown),
            build: index.table(Table::Build),
            containers: index.containers(),
            chunks: index.chunks(),
            stream_len: index.stream_len(),
            contents: index.content_map(),
            resources: index.resource_map(),
            indices: index.resource_indices(),
            bundles: index.bundle_map(),
        }
    }

    pub(crate) fn with_resources(self, maps: &'a ResourceMaps) -> Self {
        Self {
            resources: maps.resources.as_map(),
            indices: &maps.indices,
            bundles: maps.bundles.as_map(),
            ..self
        }
    }

    /// Writes the index into the empty `output`. In KFC2, the caller writes the plain stream after
    /// it.
    pub(crate) fn write(&self, output: &mut Output) -> Result<(), Error> {
        let (locations, size) = self.lay_out()?;
        let header = raw::Header {
            magic: self.version.magic(),
            size,
            unknown: self.unknown_header,
        };
        output.write(&[header.as_bytes(), locations.as_bytes()].concat())?;
        let resource_location = self.resource_location(size.get())?;
        for table in Table::all(self.version) {
            output.pad_to(table.alignment())?;
            output.write(self.bytes(table, &resource_location))?;
        }
        if self.version.is_chunked() {
            output.pad_to(PAGE)?;
        }
        Ok(())
    }

    /// The header's locations, and the offset at which the last table ends.
    fn lay_out(&self) -> Result<(Vec<Location>, U32), Error> {
        const WHAT: &str = "the length of the index";
        let mut locations = vec![Location::NULL; Table::slot_count(self.version)];
        let mut end = Table::slot_position(locations.len());
        // Only its length matters here.
        let resource_location = self.resource_location(0)?;
        for table in Table::all(self.version) {
            let start = end.next_multiple_of(table.alignment());
            let len = self.bytes(table, &resource_location).len() as u64;
            end = start + len;
            if len == 0 {
                continue;
            }
            let slot = table as usize;
            let (_, record_size) = table.describe(self.version);
            let location =
                Location::new(Table::slot_position(slot), start, len / record_size as u64);
            locations[slot] = location.ok_or(Error::TooLarge {
                what: WHAT,
                size: end,
            })?;
        }
        Ok((locations, field(end, WHAT)?))
    }

    /// The bytes of the record that says where the resources are, or how long their stream is.
    fn resource_location(&self, tables_end: u32) -> Result<Vec<u8>, Error> {
        let size = field(self.stream_len, "the length of the resource stream")?;
        let resource_count = field(self.resources.len() as u64, "the number of resources")?;
        if !self.version.is_chunked() {
            let location = raw::InlineLocation {
                offset: tables_end.into(),
                size,
                resource_count,
            };
            return Ok(location.as_bytes().to_vec());
        }
        let frames = self
            .chunks
            .iter()
            .map(|chunk| u64::from(chunk.frame_size.get()))
            .sum();
        let totals = raw::ChunkedLocation {
            plain_size: size,
            packed_size: field(frames, "the length of the .kfc_resources file")?,
            resource_count,
            unknown: self.unknown_total,
            chunk_count: field(self.chunks.len() as u64, "the number of chunks")?,
        };
        Ok(totals.as_bytes().to_vec())
    }

    fn bytes(&self, table: Table, resource_location: &'a [u8]) -> &'a [u8] {
        match table {
            Table::Build => self.build,
            Table::Containers => self.containers.as_bytes(),
            Table::ResourceLocation => resource_location,
            Table::Chunks => self.chunks.as_bytes(),
            Table::ResourceIndices => self.indices.as_bytes(),
            Table::ContentBuckets => self.contents.buckets().as_bytes(),
            Table::ContentKeys => self.contents.keys().as_bytes(),
            Table::ContentValues => self.contents.values().as_bytes(),
            Table::ResourceBuckets => self.resources.buckets().as_bytes(),
            Table::ResourceKeys => self.resources.keys().as_bytes(),
            Table::ResourceValues => self.resources.values().as_bytes(),
            Table::BundleBuckets => self.bundles.buckets().as_bytes(),
            Table::BundleKeys => self.bundles.keys().as_bytes(),
            Table::BundleValues => self.bundles.values().as_bytes(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use gamearc_core::fs::staging::Disk;
    use gamearc_samples::Rng;
    use gamearc_samples::testing::corpus;
    use zerocopy::FromZeros;

    use super::*;
    use crate::write::maps::content_map;
    use crate::{Archive, ResourceId};

    fn written(tables: &Tables<'_>) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        let mut output = Output::create(&Disk::real(), &folder.path().join("index")).unwrap();
        tables.write(&mut output).unwrap();
        std::fs::read(output.path()).unwrap()
    }

    #[test]
    #[ignore = "needs GAMEARC_CORPUS"]
    fn an_unchanged_index_is_rewritten_byte_for_byte() {
        for game in ["kfc2", "kfc3-server", "kfc3-patched", "kfc4"] {
            let archive = Archive::open(corpus().join("kfc").join(game)).unwrap();
            let index = archive.index();
            assert!(
                [&written(&Tables::of(index)), index.inline_stream()].concat() == **index.source(),
                "{game}"
            );
        }
    }

    #[test]
    #[ignore = "needs GAMEARC_CORPUS"]
    fn the_real_counts_give_the_real_offsets() {
        let real = std::fs::read(corpus().join(Path::new("kfc/real-header-values.json"))).unwrap();
        let real: serde_json::Value = serde_json::from_slice(&real).unwrap();
        let count =
            |table: Table| real["locations"][table as usize]["count"].as_u64().unwrap() as usize;
        let mut rng = Rng::new(1);
        let types = (0..count(Table::BundleKeys) as u32).map(|number| (TypeHash::new(number), 0));
        let mut resources = Vec::new();
        for (type_hash, _) in types.clone().cycle().take(count(Table::ResourceKeys)) {
            let id = ResourceId::new(rng.guid(), type_hash, 0);
            resources.push((raw::ResourceKey::new(id), FromZeros::new_zeroed()));
        }
        let resources = ResourceMaps::build(resources, [], types).unwrap();
        let hashes =
            (0..count(Table::ContentKeys)).map(|_| ContentHash::from_bytes(rng.guid().to_bytes()));
        let contents = content_map(hashes.map(|hash| (hash, FromZeros::new_zeroed()))).unwrap();
        let index = written(&Tables {
            containers: &vec![FromZeros::new_zeroed(); count(Table::Containers)],
            chunks: &vec![FromZeros::new_zeroed(); count(Table::Chunks)],
            contents: contents.as_map(),
            ..Tables::empty(Version::Kfc4, real["version"].as_str().unwrap().as_bytes())
                .with_resources(&resources)
        });

        let word = |at: usize| u32::from_le_bytes(*index[at..].first_chunk().unwrap());
        assert_eq!(index.len(), real["file_length"]);
        for (at, name) in [(4, "size_field"), (8, "word8"), (12, "word12")] {
            assert_eq!(word(at), real[name]);
        }
        for (at, location) in (16..).step_by(8).zip(real["locations"].as_array().unwrap()) {
            let target = match word(at) {
                0 => 0,
                distance => at + distance as usize,
            };
            assert_eq!(target, location["offset"], "{location}");
            assert_eq!(word(at + 4), location["count"], "{location}");
        }
    }
}
