//! An archive whose files the caller supplies.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gamearc_core::fs::{FileBytes, FileError, ReadAt};

use super::{Archive, DataFile, Options};
use crate::files::Files;
use crate::{Error, Index};

/// Where an archive's files are.
#[derive(Clone)]
pub(super) enum Storage {
    Disk,
    Supplied(Arc<[SuppliedFile]>),
}

pub(super) struct SuppliedFile {
    name: String,
    reader: Arc<dyn ReadAt>,
}

impl Storage {
    /// Opens the archive's file whose name ends in `suffix`, in any letter case.
    pub(super) fn open(&self, files: &Files, suffix: &str) -> Result<DataFile, FileError> {
        let usual = files.exact(suffix);
        let Self::Supplied(supplied) = self else {
            // The usual spelling is tried first, which spares listing the folder.
            return DataFile::open(usual).or_else(|_| DataFile::open(files.sibling(suffix)));
        };
        let is_meant = |file: &&SuppliedFile| usual.as_os_str().eq_ignore_ascii_case(&file.name);
        let Some(file) = supplied.iter().find(is_meant) else {
            let cause = io::Error::new(io::ErrorKind::NotFound, "it was not supplied");
            return Err(FileError::new("open", usual, cause));
        };
        DataFile::supplied(usual, Arc::clone(&file.reader))
    }
}

impl Archive {
    /// Opens an archive from files that the caller supplies.
    ///
    /// Each item of `files` is a file name with its contents: bytes, a [`File`](std::fs::File) or
    /// another [`ReadAt`], such as a [`Seekable`](crate::Seekable) reader. Exactly one must be the
    /// `.kfc` file, which is read completely.
    ///
    /// The file system is not accessed and nothing is mapped. So this works on wasm, and a file
    /// that another program truncates causes an error instead of a crash. If a file is left out,
    /// only the reads that need it fail. The archive cannot be edited.
    ///
    /// ```no_run
    /// use gamearc_kfc::{Archive, Options};
    ///
    /// # let (index, resources) = (Vec::new(), Vec::new());
    /// let files = [
    ///     ("enshrouded.kfc", index),
    ///     ("enshrouded.kfc_resources", resources),
    /// ];
    /// let archive = Archive::from_files(files, Options::new())?;
    /// # Ok::<_, gamearc_kfc::Error>(())
    /// ```
    pub fn from_files(
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl ReadAt + 'static)>,
        options: Options,
    ) -> Result<Self, Error> {
        let mut supplied = Vec::new();
        for (path, reader) in files {
            let name = path.as_ref().file_name().unwrap_or_default();
            supplied.push(SuppliedFile {
                name: name.to_string_lossy().into_owned(),
                reader: Arc::new(reader),
            });
        }
        let names: Vec<_> = supplied.iter().map(|file| file.name.as_str()).collect();
        let files = Files::among(&names)?;
        Self::over_supplied(files, Storage::Supplied(supplied.into()), options)
    }

    fn over_supplied(files: Files, storage: Storage, options: Options) -> Result<Self, Error> {
        let bytes = storage.open(&files, ".kfc")?.read_all()?;
        let bytes = FileBytes::from_bytes(files.index(), bytes);
        let index = Index::parse(bytes).map_err(|cause| files.fault(cause))?;
        Ok(Self::in_storage(files, storage, index, options))
    }

    /// Opens the same files again, in their current state.
    pub fn reopen(&self) -> Result<Self, Error> {
        if let Storage::Disk = self.storage {
            return Self::open_with(self.path(), self.options);
        }
        Self::over_supplied(self.files.clone(), self.storage.clone(), self.options)
    }

    /// Returns the path of the executable that defines the archive's types. The file may not exist.
    pub fn executable(&self) -> PathBuf {
        match self.storage {
            Storage::Disk => self.files.executable(),
            Storage::Supplied(_) => self.files.exact(".exe"),
        }
    }

    /// Reads that executable, from the disk or from the supplied files.
    pub fn read_executable(&self) -> Result<FileBytes, Error> {
        if let Storage::Disk = self.storage {
            return Ok(FileBytes::open(self.executable())?);
        }
        let bytes = self.storage.open(&self.files, ".exe")?.read_all()?;
        Ok(FileBytes::from_bytes(self.executable(), bytes))
    }

    /// Fails if the files were supplied. Their names then mean nothing on the disk.
    pub(crate) fn require_on_disk(&self) -> Result<(), Error> {
        match self.storage {
            Storage::Disk => Ok(()),
            Storage::Supplied(_) => Err(Error::NotOnDisk(self.path().to_owned())),
        }
    }
}
