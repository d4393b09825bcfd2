//! A read-only hash map made of three flat arrays, so that it is used straight from a file's bytes.
//!
//! A key's hash picks a [`Bucket`], which names a run of the keys; the value has the key's
//! position. [`Map`] borrows the arrays, and [`MapBuf`] builds and owns them.
//!
//! ```
//! use gamearc_static_map::{Map, MapBuf};
//!
//! let built = MapBuf::build([(7_u32, "seven"), (12, "twelve")])?;
//! let map = built.as_map();
//! assert_eq!(map.get(&12), Some(&"twelve"));
//!
//! // The arrays are all there is: store them, and borrow them again without parsing.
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

/// Why arrays or bytes are not a valid map.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Every key needs exactly one value.
    #[error("there are {keys} keys but {values} values")]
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
    #[error("bucket {0} reaches past the last key")]
    BucketOutOfRange(usize),
    /// The key at this position lies outside its bucket, so no lookup finds it.
    #[error("key {0} lies outside its bucket")]
    Misplaced(usize),
    /// The key at this position equals an earlier one.
    #[error("key {0} repeats an earlier key")]
    DuplicateKey(usize),
    /// Buckets count in 32 bits.
    #[error("{0} entries are more than a map can hold")]
    TooManyEntries(usize),
    /// The bytes do not start with the header that [`Map::to_bytes`] writes.
    #[error("not a static map: expected a header of 32 bytes that starts with `GSMP`")]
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
    /// The bytes are cut short, or something follows the map.
    #[error("the map's header describes {expected} bytes, but there are {found}")]
    #[non_exhaustive]
    ByteLength {
        /// The length that follows from the header.
        expected: u64,
        /// The actual length.
        found: usize,
    },
    /// The keys or values cannot be borrowed, because their address is not a multiple of this.
    #[error("the map's bytes are not aligned to {0}; load a copy with `MapBuf::from_bytes`")]
    Misaligned(usize),
}

impl Error {
    /// The cause without its context, as on every gamearc error. Here that is the error itself.
    pub fn innermost(&self) -> &Self {
        self
    }

    /// The system's error, as on every gamearc error. There is none, as this crate opens no file.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        None
    }
}
