//! Writing an archive's files: what creating and patching share, and creating itself.

mod builder;
pub(crate) mod containers;
pub(crate) mod disk;
pub(crate) mod maps;
mod rewrite;
pub(crate) mod stream;
pub(crate) mod tables;

use zerocopy::little_endian::U32;

pub use self::builder::Builder;
use crate::Error;

/// `size` as a 32-bit field of the index.
pub(crate) fn field(size: u64, what: &'static str) -> Result<U32, Error> {
    u32::try_from(size)
        .map(U32::new)
        .map_err(|_| Error::TooLarge { what, size })
}
