//! `.gamearc-record`: a digest of every entry that a folder was extracted from or has packed.
//!
//! It is apart from the manifest, which is the user's to edit, and its name makes it a stray file,
//! which is never packed. Users store it, so its digests must stay the same in every release.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use gamearc_core::fs::{FileError, IoContext, replace};
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use crate::json::Hex;

const FILE_NAME: &str = ".gamearc-record";
const VERSION: u32 = 1;

/// Stands for one state of one part of an archive. It finds accidents, not forgery.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Digest(u64);

impl Digest {
    /// `identity` says which part this is, and `data` what it holds.
    pub(crate) fn of(identity: impl AsRef<[u8]>, data: &[u8]) -> Self {
        let seed = XxHash3_64::oneshot(identity.as_ref());
        Self(XxHash3_64::oneshot_with_seed(seed, data))
    }
}

/// What a record began with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    /// An extraction, so it covers the archive that the folder came from.
    Extraction,
    /// The packing of a folder that had a manifest but no record.
    Manifest,
    /// The packing of plain files.
    Files,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    origin: Origin,
    /// Eight bytes each, big-endian and sorted.
    digests: Hex,
}

impl Stored {
    fn new(origin: Origin, mut digests: Vec<Digest>) -> Self {
        digests.sort_unstable();
        digests.dedup();
        let bytes = digests.iter().flat_map(|digest| digest.0.to_be_bytes());
        Self {
            version: VERSION,
            origin,
            digests: Hex(bytes.collect()),
        }
    }

    fn to_json(&self) -> io::Result<Vec<u8>> {
        Ok(serde_json::to_vec(self)?)
    }
}

pub(crate) struct Record {
    path: PathBuf,
    pub(crate) origin: Origin,
    digests: HashSet<Digest>,
}

impl Record {
    /// An empty record for `folder`. Nothing is written yet.
    pub(crate) fn new(folder: &Path, origin: Origin) -> Self {
        Self {
            path: folder.join(FILE_NAME),
            origin,
            digests: HashSet::new(),
        }
    }

    /// The record in `folder`, if it has one. A link is none, as it leads outside the folder.
    pub(crate) fn load(folder: &Path) -> Result<Option<Self>, FileError> {
        let path = folder.join(FILE_NAME);
        if !path.symlink_metadata().is_ok_and(|file| file.is_file()) {
            return Ok(None);
        }
        let bytes = fs::read(&path).cannot("read", &path)?;
        let stored = match serde_json::from_slice::<Stored>(&bytes) {
            Ok(stored) if stored.version == VERSION => stored,
            _ => {
                let cause = io::Error::other("it is damaged, or from a later release");
                return Err(FileError::new("read", path, cause));
            }
        };
        let mut record = Self::new(folder, stored.origin);
        let (words, _) = stored.digests.0.as_chunks();
        for &word in words {
            record.insert(Digest(u64::from_be_bytes(word)));
        }
        Ok(Some(record))
    }

    pub(crate) fn contains(&self, digest: Digest) -> bool {
        self.digests.contains(&digest)
    }

    /// Adds `digest`, and says whether it is new.
    pub(crate) fn insert(&mut self, digest: Digest) -> bool {
        self.digests.insert(digest)
    }

    pub(crate) fn digests(&self) -> impl Iterator<Item = Digest> {
        self.digests.iter().copied()
    }

    /// Replaces the file atomically and durably, so that it can be relied on after a crash.
    pub(crate) fn save(&self) -> Result<(), FileError> {
        if self.path.is_symlink() {
            fs::remove_file(&self.path).cannot("replace", &self.path)?;
        }
        let stored = Stored::new(self.origin, self.digests().collect());
        replace(&self.path, &stored.to_json().cannot("write", &self.path)?)
    }

    /// Writes the record of an extraction into `folder`. It does not wait for the disk, like the
    /// files that are extracted with it.
    pub(crate) fn save_for_extraction(
        folder: &Path,
        digests: Vec<Digest>,
    ) -> Result<(), FileError> {
        let path = &folder.join(FILE_NAME);
        if path.symlink_metadata().is_ok() {
            fs::remove_file(path).cannot("replace", path)?;
        }
        let stored = Stored::new(Origin::Extraction, digests);
        let json = stored.to_json().cannot("write", path)?;
        let mut file = File::create_new(path).cannot("create", path)?;
        file.write_all(&json).cannot("write", path)
    }
}
