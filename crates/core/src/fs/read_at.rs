//! Reading bytes by offset, from a file or from memory.

use std::fs::File;
use std::io;
use std::sync::Arc;

use super::platform;

/// A source of bytes that several threads can read by offset at the same time.
///
/// It is implemented for files and for bytes in memory. [`Seekable`](super::Seekable) adapts any
/// `Read + Seek`.
pub trait ReadAt: Send + Sync {
    /// Returns the length in bytes.
    fn size(&self) -> io::Result<u64>;

    /// Fills `buffer` with the bytes at `offset`. Fails if there are not enough.
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

impl ReadAt for File {
    fn size(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        platform::read_exact_at(self, buffer, offset)
    }
}

impl ReadAt for [u8] {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let bytes = crate::bytes::records(self, offset, buffer.len() as u64, "the data");
        let bytes = bytes.map_err(|cause| io::Error::new(io::ErrorKind::UnexpectedEof, cause))?;
        buffer.copy_from_slice(bytes);
        Ok(())
    }
}

/// Implements the trait for a type that dereferences to an implementor.
macro_rules! forward {
    ($($impl_for:tt)*) => {
        $($impl_for)* {
            fn size(&self) -> io::Result<u64> {
                (**self).size()
            }

            fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
                (**self).read_exact_at(buffer, offset)
            }
        }
    };
}

forward!(impl ReadAt for Vec<u8>);
forward!(impl<R: ReadAt + ?Sized> ReadAt for &R);
forward!(impl<R: ReadAt + ?Sized> ReadAt for Box<R>);
forward!(impl<R: ReadAt + ?Sized> ReadAt for Arc<R>);
