//! The tables of an index.

use gamearc_core::{ContentHash, Location, TypeHash};
use gamearc_static_map::Bucket;

use crate::{Version, raw};

/// The discriminant is the table's place among the header's locations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Table {
    Build = 0,
    Containers = 1,
    // 2 and 3 are null in every known file.
    ResourceLocation = 4,
    ResourceIndices,
    ContentBuckets,
    ContentKeys,
    ContentValues,
    ResourceBuckets,
    ResourceKeys,
    ResourceValues,
    BundleBuckets,
    BundleKeys,
    BundleValues,
    Chunks,
}

impl Table {
    pub(crate) const SLOTS: usize = 16;
    pub(crate) const UNUSED_SLOTS: [usize; 2] = [2, 3];

    /// The tables of `version`, in file order.
    pub(crate) fn all(version: Version) -> impl Iterator<Item = Self> {
        [
            Self::Build,
            Self::Containers,
            Self::ResourceLocation,
            Self::Chunks,
            Self::ResourceIndices,
            Self::ContentBuckets,
            Self::ContentKeys,
            Self::ContentValues,
            Self::ResourceBuckets,
            Self::ResourceKeys,
            Self::ResourceValues,
            Self::BundleBuckets,
            Self::BundleKeys,
            Self::BundleValues,
        ]
        .into_iter()
        .filter(move |&table| table != Self::Chunks || version.is_chunked())
    }

    pub(crate) fn slot_count(version: Version) -> usize {
        Self::SLOTS - usize::from(!version.is_chunked())
    }

    /// The file offset of the location in `slot`.
    pub(crate) fn slot_position(slot: usize) -> u64 {
        (size_of::<raw::Header>() + slot * size_of::<Location>()) as u64
    }

    pub(crate) fn alignment(self) -> u64 {
        if matches!(
            self,
            Self::Containers | Self::ContentValues | Self::ResourceValues
        ) {
            8
        } else {
            1
        }
    }

    /// The table's name in messages, and the size of one of its records.
    pub(crate) fn describe(self, version: Version) -> (&'static str, usize) {
        match self {
            Self::Build => ("the version text", 1),
            Self::Containers => ("the container table", size_of::<raw::Container>()),
            Self::ResourceLocation if version.is_chunked() => {
                ("the stream's totals", size_of::<raw::ChunkedLocation>())
            }
            Self::ResourceLocation => ("the resource location", size_of::<raw::InlineLocation>()),
            Self::ResourceIndices => ("the resource index table", size_of::<u32>()),
            Self::ContentBuckets => ("the content bucket table", size_of::<Bucket>()),
            Self::ContentKeys => ("the content key table", size_of::<ContentHash>()),
            Self::ContentValues => ("the content value table", size_of::<raw::ContentEntry>()),
            Self::ResourceBuckets => ("the resource bucket table", size_of::<Bucket>()),
            Self::ResourceKeys => ("the resource key table", size_of::<raw::ResourceKey>()),
            Self::ResourceValues => ("the resource value table", size_of::<raw::ResourceEntry>()),
            Self::BundleBuckets => ("the bundle bucket table", size_of::<Bucket>()),
            Self::BundleKeys => ("the bundle key table", size_of::<TypeHash>()),
            Self::BundleValues => ("the bundle value table", size_of::<raw::BundleEntry>()),
            Self::Chunks => ("the chunk table", size_of::<raw::Chunk>()),
        }
    }
}
