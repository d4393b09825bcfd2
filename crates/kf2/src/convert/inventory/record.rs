//! `.gamearc-export`: what each file of an export was made from, what it held, and what importing
//! it has led to.
//!
//! Comparing a file with the game cannot tell an edit of the file from a change to the game, such
//! as the one that an edit of another palette makes. Nor does a lossy import ever equal its file.

use std::collections::BTreeMap;
use std::path::Path;

use gamearc_core::fs::FileError;
use gamearc_core::fs::folder::{RecordFile, key};
use serde::{Deserialize, Serialize};

use super::{Fingerprint, Part};
use crate::game::walk::ItemPath;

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
pub(crate) struct History {
    /// Unknown if the export left no record, or is from release 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// Unknown if the export left no record.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exported: Option<Fingerprint>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<Outcome>,
}

/// What a file was exported from.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The game's file, with `/` between its folders.
    pub file: String,
    /// Its slot and member numbers there.
    pub indices: Vec<usize>,
    pub part: String,
}

/// After an import of a file with one fingerprint, its place in the game had the other.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub file: Fingerprint,
    pub game: Fingerprint,
}

impl Origin {
    pub fn new(item: &ItemPath, part: Part) -> Self {
        Self {
            file: item.file().join("/"),
            indices: item.indices().to_vec(),
            part: part.to_string(),
        }
    }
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
    /// The record in `folder`, or an empty one if there is none.
    pub fn load(folder: &Path) -> Result<Self, FileError> {
        let parse = |bytes: &[u8]| {
            let record: Self = serde_json::from_slice(bytes).ok()?;
            (record.version == VERSION).then_some(record)
        };
        let record = RecordFile::new(folder, FILE_NAME).load(parse)?;
        Ok(record.unwrap_or_default())
    }

    pub fn save(&self, folder: &Path) -> Result<(), FileError> {
        RecordFile::new(folder, FILE_NAME).save(serde_json::to_vec(self))
    }

    /// Notes that a file was exported afresh.
    pub fn set_exported(&mut self, relative: &Path, origin: Origin, fingerprint: Fingerprint) {
        let history = History {
            origin: Some(origin),
            exported: Some(fingerprint),
            outcomes: Vec::new(),
        };
        self.files.insert(key(relative), history);
    }

    /// The key and the history of every file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &History)> {
        let files = self.files.iter();
        files.map(|(key, history)| (key.as_str(), history))
    }

    pub fn history(&self, relative: &Path) -> History {
        self.files.get(&key(relative)).cloned().unwrap_or_default()
    }

    pub fn forget_outcomes(&mut self, relative: &Path) {
        if let Some(history) = self.files.get_mut(&key(relative)) {
            history.outcomes.clear();
        }
    }

    pub fn add_outcome(&mut self, relative: &Path, outcome: Outcome) {
        let outcomes = &mut self.files.entry(key(relative)).or_default().outcomes;
        if !outcomes.contains(&outcome) {
            outcomes.push(outcome);
        }
        if outcomes.len() > MOST_OUTCOMES {
            outcomes.remove(0);
        }
    }
}
