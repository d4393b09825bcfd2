//! `.gamearc-export`: what each file of an export was, and what importing it has led to.
//!
//! Comparing a file with the game cannot tell an edit of the file from a change to the game, such
//! as the one that an edit of another palette makes. Nor does a lossy import ever equal its file.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use gamearc_core::fs::{self, FileError, IoContext};
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;

const FILE_NAME: &str = ".gamearc-export";
const VERSION: u32 = 1;
/// For each file. Older outcomes are forgotten.
const MOST_OUTCOMES: usize = 16;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    version: u32,
    /// By the [`key`] of each file.
    files: BTreeMap<String, History>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct History {
    /// Unknown if the export left no record.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exported: Option<Fingerprint>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<Outcome>,
}

/// After an import of a file with one fingerprint, its place in the game had the other.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub file: Fingerprint,
    pub game: Fingerprint,
}

/// A path within the export in small letters, with `/` between its parts.
pub(super) fn key(relative: &Path) -> String {
    let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
    parts.join("/").to_lowercase()
}

impl Default for Record {
    fn default() -> Self {
        Self {
            version: VERSION,
            files: BTreeMap::new(),
        }
    }
}

impl Record {
    /// The record in `folder`, or an empty one if there is none. A link is none.
    pub fn load(folder: &Path) -> Result<Self, FileError> {
        let path = folder.join(FILE_NAME);
        if !path.symlink_metadata().is_ok_and(|file| file.is_file()) {
            return Ok(Self::default());
        }
        match serde_json::from_slice::<Self>(&fs::read(&path)?) {
            Ok(record) if record.version == VERSION => Ok(record),
            _ => {
                let cause = io::Error::other("it is damaged, or from a later release");
                Err(FileError::new("read", path, cause))
            }
        }
    }

    pub fn save(&self, folder: &Path) -> Result<(), FileError> {
        let path = folder.join(FILE_NAME);
        if path.is_symlink() {
            fs::remove_file(&path)?;
        }
        let json = serde_json::to_vec(self).map_err(io::Error::from);
        fs::replace(&path, &json.cannot("write", &path)?)
    }

    /// Notes that a file was exported afresh.
    pub fn set_exported(&mut self, relative: &Path, fingerprint: Fingerprint) {
        let history = History {
            exported: Some(fingerprint),
            outcomes: Vec::new(),
        };
        self.files.insert(key(relative), history);
    }

    pub(super) fn history(&self, relative: &Path) -> History {
        self.files.get(&key(relative)).cloned().unwrap_or_default()
    }

    pub(super) fn forget_outcomes(&mut self, relative: &Path) {
        if let Some(history) = self.files.get_mut(&key(relative)) {
            history.outcomes.clear();
        }
    }

    pub(super) fn add_outcome(&mut self, relative: &Path, outcome: Outcome) {
        let outcomes = &mut self.files.entry(key(relative)).or_default().outcomes;
        if !outcomes.contains(&outcome) {
            outcomes.push(outcome);
        }
        if outcomes.len() > MOST_OUTCOMES {
            outcomes.remove(0);
        }
    }
}
