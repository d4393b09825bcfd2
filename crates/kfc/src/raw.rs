//! The index's records as they are stored. All are little-endian and have alignment 1.

use std::borrow::Borrow;

use gamearc_core::{Location, ResourceId};
use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// The start of the index. A [`Location`] for each table follows: 15 in KFC2, 16 later.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Header {
    /// `KFC2`, `KFC3` or `KFC4`.
    pub magic: [u8; 4],
    /// The file offset at which the last table ends.
    pub size: U32,
    /// 12 and 0 in every known file.
    pub unknown: [U32; 2],
}

/// One `.dat` file.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    FromBytes,
    IntoBytes,
    KnownLayout,
    Immutable,
    Unaligned,
)]
#[repr(C)]
pub struct Container {
    /// The file's length in bytes, padding included.
    pub size: U64,
    /// The number of contents in it.
    pub count: U64,
}

/// Where KFC2 keeps its resources.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct InlineLocation {
    /// The offset of the resources in the `.kfc` file.
    pub offset: U32,
    /// The total length of the resources in bytes.
    pub size: U32,
    /// The number of resources.
    pub resource_count: U32,
}

/// The totals of the resource stream in KFC3 and KFC4.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct ChunkedLocation {
    /// The stream's length in bytes when decompressed.
    pub plain_size: U32,
    /// The sum of the chunks' frame sizes.
    pub packed_size: U32,
    /// The number of resources.
    pub resource_count: U32,
    /// Zero in every known file.
    pub unknown: U32,
    /// The number of chunks.
    pub chunk_count: U32,
}

/// One zstd frame in the `.kfc_resources` file.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct Chunk {
    /// The frame's offset in that file.
    pub offset: U32,
    /// The frame's length with its padding.
    pub slot_size: U32,
    /// The frame's length.
    pub frame_size: U32,
    /// The offset of the decompressed bytes in the plain stream.
    pub plain_offset: U32,
    /// The length of the decompressed bytes.
    pub plain_size: U32,
}

impl Chunk {
    pub(crate) fn plain_range(&self) -> std::ops::Range<u64> {
        let start = u64::from(self.plain_offset.get());
        start..start + u64::from(self.plain_size.get())
    }

    pub(crate) fn slot_end(&self) -> u64 {
        u64::from(self.offset.get()) + u64::from(self.slot_size.get().max(self.frame_size.get()))
    }
}

/// A key of the resource map. Lookups compare the id alone, as the game does.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct ResourceKey {
    /// The resource's id.
    pub id: ResourceId,
    /// Zero in every known file.
    pub reserved: [u8; 8],
}

impl ResourceKey {
    pub(crate) fn new(id: ResourceId) -> Self {
        Self {
            id,
            reserved: [0; 8],
        }
    }
}

impl Borrow<ResourceId> for ResourceKey {
    #[inline]
    fn borrow(&self) -> &ResourceId {
        &self.id
    }
}

/// A value of the resource map.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct ResourceEntry {
    /// Where the resource starts in the plain stream.
    pub offset: U32,
    /// The length of the resource, which KFC3 and KFC4 store modulo 2²⁴.
    /// [`Index::size_of`](crate::Index::size_of) returns the true length.
    pub size: U32,
}

/// A value of the content map. The length is part of the key.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct ContentEntry {
    /// Where the content starts in its container.
    pub offset: U32,
    /// Zero in every known file.
    pub flags: U16,
    /// The container's number.
    pub container: U16,
    /// Zero in every known file.
    pub reserved: [u8; 8],
}

/// A value of the bundle map, whose key is a type's qualified hash.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes, KnownLayout, Immutable, Unaligned,
)]
#[repr(C)]
pub struct BundleEntry {
    /// The hash of the type's layout.
    pub internal_hash: U32,
    /// Where the bundle starts in the table of resource indices.
    pub first: U32,
    /// The number of resources of the type.
    pub count: U32,
}

const _: () = {
    assert!(size_of::<Header>() == 16);
    assert!(size_of::<Location>() == 8);
    assert!(size_of::<Container>() == 16);
    assert!(size_of::<InlineLocation>() == 12);
    assert!(size_of::<ChunkedLocation>() == 20);
    assert!(size_of::<Chunk>() == 20);
    assert!(size_of::<ResourceKey>() == 32);
    assert!(size_of::<ResourceEntry>() == 8);
    assert!(size_of::<ContentEntry>() == 16);
    assert!(size_of::<BundleEntry>() == 12);
};
