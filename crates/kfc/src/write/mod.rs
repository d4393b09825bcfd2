//! Writing an archive's files: what creating and patching share, and creating itself.

mod builder;
pub(crate) mod containers;
pub(crate) mod journal;
pub(crate) mod maps;
mod rewrite;
pub(crate) mod stream;
pub(crate) mod tables;

use std::io;
use std::path::Path;

use gamearc_core::fs::FileError;
use zerocopy::little_endian::U32;

pub use self::builder::Builder;
use crate::Error;

/// `size` as a 32-bit field of the index.
pub(crate) fn field(size: u64, what: &'static str) -> Result<U32, Error> {
    u32::try_from(size)
        .map(U32::new)
        .map_err(|_| Error::TooLarge { what, size })
}

/// Hands `consume` all that `reader` gives, in pieces. `path` names the reader in errors.
fn pump<E: From<FileError>>(
    mut reader: impl io::Read,
    path: &Path,
    mut consume: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut buffer = vec![0; 128 << 10];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(FileError::new("read", path, error).into()),
            Ok(count) => consume(&buffer[..count])?,
        }
    }
}
