//! One file of a mod.

use std::ffi::OsStr;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use gamearc_core::ContentHash;
use gamearc_core::fs::{self, FileBytes};
use gamearc_kfc_resource::{Document, Json};

use crate::Error;

/// A file on disk is read when it is needed, as a whole unpacked game is gigabytes of text.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) file: Arc<Path>,
    pub(super) bytes: Option<Arc<Vec<u8>>>,
    /// The hash of the bytes that were read last, which spares reading them again for a digest.
    hash: Mutex<Option<ContentHash>>,
}

/// The bytes of a [`Source`].
pub(super) enum Bytes<'s> {
    Held(&'s [u8]),
    Read(Vec<u8>),
    Mapped(FileBytes),
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Held(bytes) => bytes,
            Self::Read(bytes) => bytes,
            Self::Mapped(bytes) => bytes,
        }
    }
}

impl Clone for Source {
    fn clone(&self) -> Self {
        Self {
            file: Arc::clone(&self.file),
            bytes: self.bytes.clone(),
            hash: Mutex::default(),
        }
    }
}

impl Source {
    pub(super) fn on_disk(file: PathBuf) -> Self {
        Self {
            file: file.into(),
            bytes: None,
            hash: Mutex::default(),
        }
    }

    pub(super) fn in_memory(name: PathBuf, bytes: Vec<u8>) -> Self {
        Self {
            bytes: Some(bytes.into()),
            ..Self::on_disk(name)
        }
    }

    pub(super) fn read(&self) -> Result<Bytes<'_>, Error> {
        /// A larger file is mapped, so that it takes no memory of its own.
        const LARGEST_READ: u64 = 8 << 20;
        let bytes = match &self.bytes {
            Some(bytes) => Bytes::Held(bytes),
            None if self
                .file
                .metadata()
                .is_ok_and(|file| file.len() > LARGEST_READ) =>
            {
                Bytes::Mapped(FileBytes::open(&self.file)?)
            }
            None => Bytes::Read(fs::read(&self.file)?),
        };
        *self.hash.lock().unwrap_or_else(PoisonError::into_inner) = Some(ContentHash::of(&bytes));
        Ok(bytes)
    }

    /// The hash of the bytes that were read last. The file is read if it has not been.
    pub(super) fn hash(&self) -> Result<ContentHash, Error> {
        let known = *self.hash.lock().unwrap_or_else(PoisonError::into_inner);
        known.map_or_else(|| Ok(ContentHash::of(&self.read()?)), Ok)
    }

    /// `bytes` as a document whose errors name this file.
    pub(super) fn parse<'b>(&self, bytes: &'b [u8]) -> Result<Document<'b>, Error> {
        let document = Document::parse(bytes).map_err(|cause| self.blame(cause.into()))?;
        Ok(if self.is_named() {
            document.named(&*self.file)
        } else {
            document
        })
    }

    pub(super) fn load(&self) -> Result<Document<'static>, Error> {
        Ok(self.parse(&self.read()?)?.into_owned())
    }

    /// Changes that come from Rust have no file.
    fn is_named(&self) -> bool {
        !self.file.as_os_str().is_empty()
    }

    pub(super) fn blame(&self, cause: Error) -> Error {
        cause.in_document(&self.file)
    }

    pub(super) fn stem(&self) -> String {
        self.file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        is_one_of(self.file.extension(), extensions)
    }

    pub(super) fn has_name(&self, names: &[&str]) -> bool {
        is_one_of(self.file.file_name(), names)
    }

    pub(super) fn is_directly_in(&self, folder: &str) -> bool {
        is_one_of(self.file.parent().and_then(Path::file_name), &[folder])
    }

    /// Whether it is an object with `$type` or an array that starts with one. That makes it a
    /// document, whatever its name and its folder.
    pub(super) fn has_type(&self) -> bool {
        let has_type = |json: Json<'_>| {
            let members = json.members().ok().flatten().unwrap_or_default();
            members.iter().any(|(key, _)| key == "$type")
        };
        let first = |json: Json<'_>| {
            let elements = json.elements().ok().flatten();
            has_type(
                elements
                    .and_then(|all| all.first().copied())
                    .unwrap_or(json),
            )
        };
        self.load()
            .is_ok_and(|document| document.root().is_ok_and(first))
    }
}

/// Whether a part of a path is one of `names`, in any letter case.
pub(super) fn is_one_of(part: Option<&OsStr>, names: &[&str]) -> bool {
    part.is_some_and(|part| names.iter().any(|name| part.eq_ignore_ascii_case(name)))
}
