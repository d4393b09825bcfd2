//! `.gamearc-record`: a digest of every entry that a folder was extracted from or has packed.
//!
//! It is apart from the manifest, which is the user's to edit, and its name makes it a stray file,
//! which is never packed. Users store it, so its digests must stay the same in every release.

use std::collections::HashSet;
use std::path::Path;

use gamearc_core::fs::FileError;
use gamearc_core::fs::folder::RecordFile;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use crate::json::Hex;

const FILE_NAME: &str = ".gamearc-record";
const VERSION: u32 = 1;

/// A hash of one state of one part of an archive. It finds accidents, not forgery.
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

    fn parse(bytes: &[u8]) -> Option<Self> {
        let stored: Self = serde_json::from_slice(bytes).ok()?;
        (stored.version == VERSION).then_some(stored)
    }
}

pub(crate) struct Record {
    file: RecordFile,
    pub(crate) origin: Origin,
    digests: HashSet<Digest>,
}

impl Record {
    /// An empty record for `folder`. Nothing is written yet.
    pub(crate) fn new(folder: &Path, origin: Origin) -> Self {
        Self {
            file: RecordFile::new(folder, FILE_NAME),
            origin,
            digests: HashSet::new(),
        }
    }

    /// The record in `folder`, if it has one.
    pub(crate) fn load(folder: &Path) -> Result<Option<Self>, FileError> {
        let Some(stored) = RecordFile::new(folder, FILE_NAME).load(Stored::parse)? else {
            return Ok(None);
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
        let stored = Stored::new(self.origin, self.digests().collect());
        self.file.save(serde_json::to_vec(&stored))
    }

    /// Writes the record of an extraction into `folder`. It does not wait for the disk, like the
    /// files that are extracted with it.
    pub(crate) fn save_for_extraction(
        folder: &Path,
        digests: Vec<Digest>,
    ) -> Result<(), FileError> {
        let stored = Stored::new(Origin::Extraction, digests);
        RecordFile::new(folder, FILE_NAME).save_unsynced(serde_json::to_vec(&stored))
    }
}
