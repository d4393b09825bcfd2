//! Memory that comes from mappings.

use std::fs::{File, Metadata};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::{fmt, io};

use memmap2::{Mmap, MmapMut, MmapOptions};

use super::{FileError, IoContext, platform};

/// A file's bytes, mapped into memory.
///
/// gamearc replaces files by renaming, which leaves a mapping intact. If another program shortens
/// the file while it is mapped, reading the lost part ends the process; where that can happen, read
/// the file and parse the vector.
pub struct FileBytes {
    map: Mmap,
    path: PathBuf,
    opened: Metadata,
}

impl FileBytes {
    /// Maps the file at `path`.
    #[expect(unsafe_code, reason = "mapping")]
    pub fn open(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let file = File::open(path).cannot("open", path)?;
        let opened = file.metadata().cannot("open", path)?;
        if opened.is_dir() {
            return Err(FileError::new(
                "open",
                path,
                io::ErrorKind::IsADirectory.into(),
            ));
        }
        // SAFETY: the mapping is read-only, and gamearc never writes into a file that it maps. No
        // library can stop other processes from doing so; the type's documentation passes
        // that condition on.
        let map = unsafe { Mmap::map(&file) }.cannot("map", path)?;
        Ok(Self {
            map,
            path: path.to_owned(),
            opened,
        })
    }

    /// The path that was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the path still leads to the file that was opened, with the same length and time.
    pub fn is_current(&self) -> bool {
        self.path.metadata().is_ok_and(|now| {
            platform::is_same_file(&now, &self.opened)
                && now.len() == self.opened.len()
                && now.modified().ok() == self.opened.modified().ok()
        })
    }
}

impl Deref for FileBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.map
    }
}

impl AsRef<[u8]> for FileBytes {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for FileBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileBytes")
            .field("path", &self.path)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

/// Lends `read` the `len` bytes at `offset` in `file`, mapped for just that long. For megabytes
/// that are read once, this is several times cheaper than a copy. A file that is too short when it
/// is called is an error.
#[expect(unsafe_code, reason = "mapping")]
pub fn with_mapped<T>(
    file: &File,
    offset: u64,
    len: usize,
    read: impl FnOnce(&[u8]) -> T,
) -> io::Result<T> {
    if file.metadata()?.len() < offset.saturating_add(len as u64) {
        return Err(io::Error::new(
            io::ErrorKind::UnexpectedEof,
            "the file was cut short after it was opened",
        ));
    }
    // SAFETY: as in `FileBytes::open`; gamearc only ever appends to a file of which it maps a part.
    let map = unsafe {
        MmapOptions::new()
            .offset(offset)
            .len(len)
            .populate()
            .map(file)
    }?;
    Ok(read(&map))
}

/// Zeroed memory for tens of megabytes. Where the system has large pages it uses them, as faulting
/// in small ones can take a tenth as long as filling them does.
#[derive(Debug, Default)]
pub struct LargeBuffer(Option<MmapMut>);

impl LargeBuffer {
    /// `len` zeros, which take no memory until they are written.
    pub fn zeroed(len: usize) -> io::Result<Self> {
        let map = MmapMut::map_anon(len)?;
        platform::prefer_large_pages(&map);
        Ok(Self(Some(map)))
    }
}

impl Deref for LargeBuffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl DerefMut for LargeBuffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        self.0.as_deref_mut().unwrap_or_default()
    }
}
