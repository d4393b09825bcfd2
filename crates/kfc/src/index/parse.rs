//! Finding the tables.

use std::collections::HashMap;
use std::sync::OnceLock;

use gamearc_core::{ContentHash, Location, TypeHash, bytes};

use super::{Index, LazyGuide, Table};
use crate::{IndexError, Version, raw};

impl<B: AsRef<[u8]>> Index<B> {
    /// Finds the tables in the bytes of a `.kfc` file, without copying or reading through them.
    ///
    /// Lookups in the result never panic, but only [`verify`](Self::verify) checks that every entry
    /// is valid.
    pub fn parse(source: B) -> Result<Self, IndexError> {
        let file = source.as_ref();
        let version = Version::from_magic(&file[..file.len().min(4)])?;
        let header = *bytes::record::<raw::Header>(file, 0, "the header")?;
        let slots = Table::slot_count(version) as u64;
        let locations =
            bytes::records::<Location>(file, Table::slot_position(0), slots, "the header")?;

        let mut tables = [const { 0..0 }; Table::SLOTS];
        for table in Table::all(version) {
            let slot = table as usize;
            let location = locations[slot];
            if location.count() == 0 {
                continue;
            }
            let (name, record_size) = table.describe(version);
            let start = location.target(Table::slot_position(slot));
            let start = start.ok_or(IndexError::NullTable(name))?;
            let len = u64::from(location.count()) * record_size as u64;
            bytes::check(file.len() as u64, start, len, name)?;
            tables[slot] = start as usize..(start + len) as usize;
        }
        let location_count = locations[Table::ResourceLocation as usize].count().into();
        if location_count > 1 {
            return Err(IndexError::Mismatch {
                what: "the number of resource locations",
                expected: 1,
                found: location_count,
            });
        }
        let mut index = Self {
            uses_unknown_table: Table::UNUSED_SLOTS
                .iter()
                .any(|&slot| locations[slot].count() > 0),
            bytes: source,
            version,
            header,
            tables,
            resource_guide: LazyGuide::default(),
            content_guide: LazyGuide::default(),
            inline: 0..0,
            stream_len: 0,
            wide_gaps: OnceLock::new(),
            resolved_sizes: HashMap::new(),
            by_guid: OnceLock::new(),
        };
        index.check_map_lengths()?;
        index.find_stream()?;
        Ok(index)
    }

    fn check_map_lengths(&self) -> Result<(), IndexError> {
        use Table::{
            BundleBuckets, BundleKeys, BundleValues, ContentBuckets, ContentKeys, ContentValues,
            ResourceBuckets, ResourceKeys, ResourceValues,
        };
        self.try_map::<raw::ResourceKey, raw::ResourceEntry>(
            ResourceBuckets,
            ResourceKeys,
            ResourceValues,
        )
        .map_err(|cause| IndexError::Map {
            map: "resource",
            cause,
        })?;
        self.try_map::<ContentHash, raw::ContentEntry>(ContentBuckets, ContentKeys, ContentValues)
            .map_err(|cause| IndexError::Map {
                map: "content",
                cause,
            })?;
        self.try_map::<TypeHash, raw::BundleEntry>(BundleBuckets, BundleKeys, BundleValues)
            .map_err(|cause| IndexError::Map {
                map: "bundle",
                cause,
            })?;
        Ok(())
    }

    /// Finds the length of the plain stream, and in KFC2 its place.
    fn find_stream(&mut self) -> Result<(), IndexError> {
        if self.version.is_chunked() {
            self.stream_len = self.end_of_chunks()?;
        } else if let &[raw::InlineLocation { offset, size, .. }] =
            self.table(Table::ResourceLocation)
        {
            let start = u64::from(offset.get());
            let len = u64::from(size.get());
            let file_len = self.bytes.as_ref().len() as u64;
            bytes::check(file_len, start, len, "the resource area")?;
            self.stream_len = len;
            self.inline = start as usize..(start + len) as usize;
        }
        Ok(())
    }

    /// Where the last chunk ends in the plain stream. Fails unless each starts where the one before
    /// ends.
    fn end_of_chunks(&self) -> Result<u64, IndexError> {
        let mut end = 0;
        for (chunk, record) in self.chunks().iter().enumerate() {
            let range = record.plain_range();
            if range.start != end {
                return Err(IndexError::ChunkGap {
                    chunk,
                    expected: end,
                    found: range.start,
                });
            }
            end = range.end;
        }
        Ok(end)
    }
}
