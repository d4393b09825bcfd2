//! What can be a key.

use std::hash::Hash;

use gamearc_core::{ContentHash, ResourceId, TypeHash};

/// What a [`Map`](crate::Map) is searched by.
///
/// The stored keys may be of a wider type that [borrows](std::borrow::Borrow) as this one, such
/// as a padded record.
pub trait Key: Eq + Hash {
    /// The hash whose low bits pick the bucket. It is part of the stored form, so it must never
    /// change.
    fn bucket_hash(&self) -> u32;
}

impl Key for u32 {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        *self
    }
}

impl Key for TypeHash {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        self.get()
    }
}

impl Key for ContentHash {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        self.to_words()[1]
    }
}

impl Key for ResourceId {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        self.hash32()
    }
}
