//! Memory-mapped files and buffers.

use std::fs::{File, Metadata};
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::{fmt, io};

use memmap2::{Mmap, MmapMut, MmapOptions};

use super::{FileError, IoContext, platform};

/// Below this, a mapping costs more than it saves.
const SMALLEST_MAPPED_BUFFER: usize = 2 << 20;

/// The contents of a file, either mapped into memory or supplied by the caller.
///
/// gamearc replaces files by renaming, which leaves a mapping intact. However, if another program
/// truncates the file while it is mapped, reading the missing part terminates the process. If that
/// can happen, read the file yourself and use [`from_bytes`](Self::from_bytes).
pub struct FileBytes {
    memory: Memory<Mmap>,
    path: PathBuf,
    /// `None` for bytes that were given.
    opened: Option<Metadata>,
}

#[derive(Debug)]
enum Memory<M> {
    Mapped(M),
    Heap(Box<[u8]>),
}

impl<M: Deref<Target = [u8]>> Memory<M> {
    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Heap(bytes) => bytes,
        }
    }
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
            memory: Memory::Mapped(map),
            path: path.to_owned(),
            opened: Some(opened),
        })
    }

    /// Wraps bytes that are already in memory. `name` is used only in messages.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            memory: Memory::Heap(bytes.into().into()),
            path: name.as_ref().to_owned(),
            opened: None,
        }
    }

    /// Returns the path that was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Returns `true` if the path still refers to the file that was opened, with the same length
    /// and modification time.
    ///
    /// This is always `false` for a value created with [`from_bytes`](Self::from_bytes).
    pub fn is_current(&self) -> bool {
        let Some(opened) = &self.opened else {
            return false;
        };
        self.path.metadata().is_ok_and(|now| {
            platform::is_same_file(&now, opened)
                && now.len() == opened.len()
                && now.modified().ok() == opened.modified().ok()
        })
    }
}

impl Deref for FileBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.memory.bytes()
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

/// Maps `len` bytes at `offset` in `file`, calls `read` with them, and unmaps them again.
///
/// For megabytes of data that are read once, this is several times cheaper than copying. Fails if
/// the file is too short at the time of the call.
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

/// A zeroed buffer for tens of megabytes of data.
///
/// It uses large pages where the system has them, because the page faults for small pages can take
/// a tenth as long as filling the buffer.
#[derive(Debug)]
pub struct LargeBuffer(Memory<MmapMut>);

impl Default for LargeBuffer {
    fn default() -> Self {
        Self(Memory::Heap(Box::default()))
    }
}

impl LargeBuffer {
    /// Allocates `len` zero bytes. A buffer of several megabytes uses no memory until it is written
    /// to.
    pub fn zeroed(len: usize) -> io::Result<Self> {
        if len < SMALLEST_MAPPED_BUFFER || !platform::HAS_MAPPINGS {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(len)?;
            bytes.resize(len, 0);
            return Ok(Self(Memory::Heap(bytes.into())));
        }
        let map = MmapMut::map_anon(len)?;
        platform::prefer_large_pages(&map);
        Ok(Self(Memory::Mapped(map)))
    }
}

impl Deref for LargeBuffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.bytes()
    }
}

impl DerefMut for LargeBuffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match &mut self.0 {
            Memory::Mapped(map) => map,
            Memory::Heap(bytes) => bytes,
        }
    }
}
