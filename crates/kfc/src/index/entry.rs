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
    /// Returns the GUID, type and part by which it is looked up.
    #[inline]
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Returns its offset in the plain (decompressed) stream of resources.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.entry.offset.get().into()
    }
}

/// A content (a raw asset) in an index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Content {
    pub(crate) hash: ContentHash,
    pub(crate) entry: raw::ContentEntry,
}

impl Content {
    /// Returns the size and hash of its bytes, by which resources refer to it.
    #[inline]
    pub fn hash(&self) -> ContentHash {
        self.hash
    }

    /// Returns its length in bytes.
    #[inline]
    pub fn size(&self) -> u64 {
        self.hash.size().into()
    }

    /// Returns the number of the `.dat` file that holds it.
    #[inline]
    pub fn container(&self) -> usize {
        self.entry.container.get().into()
    }

    /// Returns its offset in that file.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.entry.offset.get().into()
    }
}

/// The list of an index's resources that have one type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bundle {
    pub(crate) type_hash: TypeHash,
    pub(crate) entry: raw::BundleEntry,
}

impl Bundle {
    /// Returns the hash of the type's qualified name.
    pub fn type_hash(&self) -> TypeHash {
        self.type_hash
    }

    /// Returns the hash of the layout that the type had when the resources were written.
    pub fn internal_hash(&self) -> u32 {
        self.entry.internal_hash.get()
    }

    /// Returns the number of resources.
    pub fn count(&self) -> usize {
        self.entry.count.get() as usize
    }

    pub(crate) fn range(&self) -> Range<usize> {
        let first = self.entry.first.get() as usize;
        first..first.saturating_add(self.count())
    }
}
