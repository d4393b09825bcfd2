//! Small handles to what an index lists.

use std::ops::Range;

use gamearc_core::{ContentHash, ResourceId, TypeHash};

use crate::raw;

/// A resource in an index. Its length comes from [`Index::size_of`](crate::Index::size_of).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Resource {
    pub(crate) id: ResourceId,
    pub(crate) entry: raw::ResourceEntry,
}

impl Resource {
    /// The GUID, type and part by which it is looked up.
    #[inline]
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Where it starts in the plain stream of resources.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.entry.offset.get().into()
    }
}

/// A content in an index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Content {
    pub(crate) hash: ContentHash,
    pub(crate) entry: raw::ContentEntry,
}

impl Content {
    /// The size and hash of its bytes, by which resources refer to it.
    #[inline]
    pub fn hash(&self) -> ContentHash {
        self.hash
    }

    /// Its length in bytes.
    #[inline]
    pub fn size(&self) -> u64 {
        self.hash.size().into()
    }

    /// The number of the `.dat` file that holds it.
    #[inline]
    pub fn container(&self) -> usize {
        self.entry.container.get().into()
    }

    /// Where it starts in that file.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.entry.offset.get().into()
    }
}

/// The resources of one type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bundle {
    pub(crate) type_hash: TypeHash,
    pub(crate) entry: raw::BundleEntry,
}

impl Bundle {
    /// The hash of the type's qualified name.
    pub fn type_hash(&self) -> TypeHash {
        self.type_hash
    }

    /// The hash of the layout that the type had when the resources were written.
    pub fn internal_hash(&self) -> u32 {
        self.entry.internal_hash.get()
    }

    /// The number of resources.
    pub fn count(&self) -> usize {
        self.entry.count.get() as usize
    }

    pub(crate) fn range(&self) -> Range<usize> {
        let first = self.entry.first.get() as usize;
        first..first.saturating_add(self.count())
    }
}
