//! An open archive.

mod cache;
mod chunks;
mod closed;
mod companion;
mod content;
mod data_file;
mod resource;
mod supplied;
mod verify;
mod walk;
mod window;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use gamearc_core::fs::{FileBytes, FileError};

use self::cache::ChunkCache;
use self::chunks::ChunkFile;
pub use self::companion::StockIndex;
pub use self::content::ContentReader;
use self::data_file::DataFile;
pub use self::resource::ResourceBytes;
use self::supplied::Storage;
use crate::backup::{Backup, present_index};
use crate::files::{Files, container_suffix};
use crate::{Error, Index};

/// Options that control how much memory an [`Archive`] uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Options {
    cache_size: u64,
    largest_cache_size: u64,
    chunk_limit: u64,
}

impl Options {
    /// Creates the default options: chunks of up to 256 MiB, and a cache of 64 MiB.
    ///
    /// The cache doubles whenever a chunk that it has evicted is needed again, up to 1 GiB. For
    /// comparison, the resources of the 1.0 client take 481 MB.
    pub fn new() -> Self {
        Self {
            cache_size: 64 << 20,
            largest_cache_size: 1 << 30,
            chunk_limit: 256 << 20,
        }
    }

    /// Limits the cache of decompressed chunks for [`Archive::read_resource`] to `bytes`. The most
    /// recently used chunk is always kept. A cache whose size is set this way never grows.
    pub fn cache_size(self, bytes: u64) -> Self {
        Self {
            cache_size: bytes,
            largest_cache_size: bytes,
            ..self
        }
    }

    /// Sets the size of the largest chunk that will be decompressed. The game's chunks are 8 MiB.
    pub fn chunk_limit(self, bytes: u64) -> Self {
        Self {
            chunk_limit: bytes,
            ..self
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// An open KFC archive. Reads take `&self`, so threads can share it.
///
/// On Unix, it continues to show the state in which it was opened while gamearc patches or restores
/// the files. On Windows, the index of an open archive cannot be replaced.
pub struct Archive {
    files: Files,
    storage: Storage,
    options: Options,
    index: Index<FileBytes>,
    chunks: ChunkFile,
    cache: ChunkCache,
    containers: Box<[OnceLock<DataFile>]>,
    companion: companion::Companion,
}

impl Archive {
    /// Opens an archive. `path` is the game's folder or any one of the archive's files.
    ///
    /// If `path` is a `.kfc.bak` file, this opens the stock (unmodified) game that the backup
    /// describes, which cannot be edited. That fails with [`Error::StaleBackup`] if the game has
    /// been updated since the backup was made.
    ///
    /// Only the header of the index is read. If a data file is missing, only the reads that need it
    /// fail.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, Options::new())
    }

    /// Like [`open`](Self::open), with the given options.
    pub fn open_with(path: impl AsRef<Path>, options: Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let files = Files::find(path)?;
        if Files::is_backup(path) {
            let backup = Backup::inspect(&files, present_index(&files)?.as_ref())?;
            let index = backup.into_index(&files)?;
            let index = index.ok_or_else(|| Error::NoArchive(path.to_owned()))?;
            return Ok(Self::over(files, index, options));
        }
        let bytes = FileBytes::open(files.index())?;
        let index = Index::parse(bytes).map_err(|cause| files.fault(cause))?;
        let archive = Self::over(files, index, options);
        if archive.files.looks_patched() {
            archive.hold_containers();
        }
        Ok(archive)
    }

    /// Opens every container that has contents. A restore deletes those that patches added, and
    /// only open ones stay readable.
    fn hold_containers(&self) {
        let listed = &self.index.containers()[..self.containers.len()];
        for (number, container) in listed.iter().enumerate() {
            if container.count > 0
                && let Err(error) = self.container(number)
                && error.io_error().kind() != std::io::ErrorKind::NotFound
            {
                // Probably out of handles. The reads that need the rest will try again.
                return;
            }
        }
    }

    pub(crate) fn over(files: Files, index: Index<FileBytes>, options: Options) -> Self {
        Self::in_storage(files, Storage::Disk, index, options)
    }

    fn in_storage(
        files: Files,
        storage: Storage,
        index: Index<FileBytes>,
        options: Options,
    ) -> Self {
        let addressable = index.containers().len().min(1 << u16::BITS);
        Self {
            chunks: ChunkFile::open(&files, &storage, index.version(), options.chunk_limit),
            cache: ChunkCache::new(options.cache_size, options.largest_cache_size),
            containers: std::iter::repeat_with(OnceLock::new)
                .take(addressable)
                .collect(),
            companion: companion::Companion::default(),
            files,
            storage,
            options,
            index,
        }
    }

    /// Returns the index, which lists the archive's entries and their locations.
    #[inline]
    pub fn index(&self) -> &Index<FileBytes> {
        &self.index
    }

    /// Returns the path of the index: the `.kfc` file, or the `.kfc.bak` if that was opened.
    pub fn path(&self) -> &Path {
        self.index.source().path()
    }

    /// Returns the path of the archive's `.kfc.bak`, which may not exist. One that does is found in
    /// any letter case. It is for gamearc's own crates.
    #[doc(hidden)]
    pub fn backup_path(&self) -> PathBuf {
        self.files.backup()
    }

    /// Returns the path of the archive's `.kfc.mods`, which may not exist. It is for gamearc's own
    /// crates.
    #[doc(hidden)]
    pub fn record_path(&self) -> PathBuf {
        self.files.record()
    }

    /// Returns the common start of the archive's file names: `enshrouded` or `enshrouded_server`.
    pub fn stem(&self) -> &str {
        self.files.stem()
    }

    pub(crate) fn files(&self) -> &Files {
        &self.files
    }

    pub(crate) fn options(&self) -> Options {
        self.options
    }

    /// The container `number`, which the index must list. A failure is not cached, as it may be
    /// temporary.
    fn container(&self, number: usize) -> Result<&DataFile, FileError> {
        let slot = &self.containers[number];
        if let Some(open) = slot.get() {
            return Ok(open);
        }
        let file = self.storage.open(&self.files, &container_suffix(number))?;
        Ok(slot.get_or_init(|| file))
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive")
            .field("path", &self.path())
            .field("index", &self.index)
            .finish_non_exhaustive()
    }
}
