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
//! searched often.
#![forbid(unsafe_code)]

mod batch;
mod build;
mod guide;
mod key;
mod map;

pub use build::MapBuf;
pub use guide::{Guide, Hint};
pub use key::Key;
pub use map::{Bucket, Map};

/// Arrays that are no valid map.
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
