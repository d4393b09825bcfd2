//! Reading by offset from anything that can seek.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::ReadAt;

/// An adapter that implements [`ReadAt`] for any `Read + Seek`, such as a file in a virtual file
/// system.
///
/// Offsets are relative to the start of the reader, whatever its current position. Only one thread
/// can read at a time, so use a [`File`](std::fs::File) directly if you have one.
///
/// ```
/// use gamearc_core::fs::{ReadAt, Seekable};
///
/// let reader = Seekable::new(std::io::Cursor::new(b"one two"));
/// let mut word = [0; 3];
/// reader.read_exact_at(&mut word, 4)?;
/// assert_eq!((&word, reader.size()?), (b"two", 7));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Seekable<R>(Mutex<R>);

impl<R: Read + Seek + Send> Seekable<R> {
    /// Wraps `reader`. Nothing is read yet.
    pub fn new(reader: R) -> Self {
        Self(Mutex::new(reader))
    }

    fn lock(&self) -> MutexGuard<'_, R> {
        // Every use seeks first, so the position that a panic left behind does not matter.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<R: Read + Seek + Send> ReadAt for Seekable<R> {
    fn size(&self) -> io::Result<u64> {
        self.lock().seek(SeekFrom::End(0))
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut reader = self.lock();
        reader.seek(SeekFrom::Start(offset))?;
        reader.read_exact(buffer)
    }
}

impl<R> fmt::Debug for Seekable<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Seekable").finish_non_exhaustive()
    }
}
