//! A read-only hash map made of three flat arrays, which can be used directly from a file's bytes.
//!
//! A key's hash selects a [`Bucket`], which is a range of the keys. Each value has the same
//! position as its key. [`Map`] borrows the arrays, and [`MapBuf`] builds and owns them.
//!
//! ```
//! use gamearc_static_map::{Map, MapBuf};
//!
//! let built = MapBuf::build([(7, "seven"), (12, "twelve")])?;
//! let map = built.as_map();
//! assert_eq!(map.get(&12), Some(&"twelve"));
//!
//! // The map is only these arrays. Store them, and borrow them again without parsing.
//! let loaded = Map::new(map.buckets(), map.keys(), map.values())?;
//! assert!(loaded.get_batch(&[7, 8]).eq([Some(&"seven"), None]));
//! # Ok::<(), gamearc_static_map::Error>(())
//! ```
//!
//! Any type that implements [`Key`] can be a key, and a [`Guide`] speeds up a map that is
//! searched often. [`Map::to_bytes`] and [`Map::from_bytes`] store and load a whole map.
#![forbid(unsafe_code)]

mod batch;
mod build;
mod bytes;
mod guide;
mod key;
mod map;

pub use build::MapBuf;
pub use guide::{Guide, Hint};
pub use key::Key;
pub use map::{Bucket, Map};

/// An error from building, loading or verifying a map.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Every key needs exactly one value.
    #[error("the number of keys ({keys}) differs from the number of values ({values})")]
    LengthMismatch {
        /// The number of keys.
        keys: usize,
        /// The number of values.
        values: usize,
    },
    /// Hashes are masked, so the number of buckets must be a power of two. Only an empty map may
    /// have none.
    #[error("the number of buckets is {0}, which is not a power of two")]
    BucketCount(usize),
    /// The bucket with this number reaches past the last key.
    #[error("bucket {0} extends past the last key")]
    BucketOutOfRange(usize),
    /// The key at this position is outside its bucket, so lookups cannot find it.
    #[error("the key at position {0} is outside its bucket, so lookups cannot find it")]
    Misplaced(usize),
    /// The key at this position equals an earlier one.
    #[error("the key at position {0} is a duplicate of an earlier key")]
    DuplicateKey(usize),
    /// There are this many entries, but a map holds fewer than 2³¹.
    #[error("{0} entries are more than a map can hold")]
    TooManyEntries(usize),
    /// The bytes do not start with the header that [`Map::to_bytes`] writes.
    #[error("not a static map: expected a 32-byte header that starts with `GSMP`")]
    NotAMap,
    /// The bytes have this version of the layout, which this release does not know.
    #[error("the map has version {0} of the layout; expected version 1")]
    Version(u32),
    /// The map was written with another type of key or value.
    #[error("the map's {what} size is {found}, but the requested {what} type has size {expected}")]
    #[non_exhaustive]
    ElementSize {
        /// `key` or `value`.
        what: &'static str,
        /// The size of the type that was asked for, in bytes.
        expected: usize,
        /// The size in the header.
        found: usize,
    },
    /// The bytes are truncated, or other data follows the map.
    #[error("the map's header describes {expected} bytes, but the input's length is {found}")]
    #[non_exhaustive]
    ByteLength {
        /// The length that follows from the header.
        expected: u64,
        /// The actual length.
        found: usize,
    },
    /// The keys or values cannot be borrowed, because their address is not a multiple of this.
    #[error("the map's bytes are not aligned to {0} bytes; load a copy with `MapBuf::from_bytes`")]
    Misaligned(usize),
}

impl Error {
    /// Returns the error itself. This method exists on every gamearc error.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// Returns `false`, because nothing in this crate can be cancelled. This method exists on every
    /// gamearc error.
    pub fn is_cancelled(&self) -> bool {
        false
    }

    /// Returns `None`, because this crate does no I/O. This method exists on every gamearc error.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        None
    }
}

/// Compiles the example in the README as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
