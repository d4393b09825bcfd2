//! What can be a key.

use std::hash::Hash;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash, fnv1a32};

/// A type that can be used to look up entries in a [`Map`](crate::Map).
///
/// The stored keys may have a different type that [borrows](std::borrow::Borrow) as this one, such
/// as a padded record.
pub trait Key: Eq + Hash {
    /// Returns the hash whose low bits select the bucket. Stored maps depend on it, so it must
    /// never change.
    fn bucket_hash(&self) -> u32;
}

impl Key for u32 {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        *self
    }
}

/// An integer literal without a suffix is an `i32`. It has the same hash as the `u32` with its bits.
impl Key for i32 {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        self.cast_unsigned()
    }
}

/// The hash is FNV-1a32 of the little-endian bytes.
impl Key for u64 {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        fnv1a32(&self.to_le_bytes())
    }
}

/// The hash is FNV-1a32 of the UTF-8 bytes.
impl Key for str {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        fnv1a32(self.as_bytes())
    }
}

/// The hash is that of `str`. A batch is a slice of keys, so it needs this form.
impl Key for &str {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        str::bucket_hash(self)
    }
}

/// The hash is [`Guid::hash32`].
impl Key for Guid {
    #[inline]
    fn bucket_hash(&self) -> u32 {
        self.hash32()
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
