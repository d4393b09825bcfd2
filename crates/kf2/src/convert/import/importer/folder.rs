//! The files of an export that is being imported.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gamearc_core::fs::{self, FileBytes};

use super::fingerprint::{Fingerprint, extension};
use super::record::{Record, key};
use crate::error::Result;
use crate::warning::Warning;

/// A file with one of these was probably meant to be imported.
const MEDIA_EXTENSIONS: [&str; 17] = [
    "png", "wav", "json", "bmp", "gif", "jpeg", "jpg", "tga", "tif", "tiff", "webp", "aif", "aiff",
    "flac", "mp3", "ogg", "jsonc",
];
/// So many files are named in a warning each. The rest are counted.
const MOST_NAMED: usize = 10;

/// The files, which are taken out one by one as they find their place in the game.
pub(super) struct Folder {
    pub root: PathBuf,
    /// Relative paths by their [`key`], which several may share.
    files: BTreeMap<String, Vec<PathBuf>>,
}

impl Folder {
    pub fn list(root: &Path) -> Result<Self> {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        for relative in fs::files_below(root)? {
            files.entry(key(&relative)).or_default().push(relative);
        }
        let root = root.to_owned();
        Ok(Self { root, files })
    }

    /// Takes the file that was exported as `name`, and returns its relative path. It may be in
    /// another letter case, but the exact spelling wins.
    pub fn take(&mut self, name: &Path) -> Option<PathBuf> {
        let spellings = self.files.get_mut(&key(name))?;
        match spellings.iter().position(|spelling| spelling == name) {
            Some(exact) => Some(spellings.remove(exact)),
            None => spellings.pop(),
        }
    }

    /// Warns of the files that are not taken, and are edited or look misnamed.
    pub fn warn_of_rest(self, record: &Record) -> Result<Vec<Warning>> {
        let mut edited = Vec::new();
        let mut misnamed = Vec::new();
        for (name, spellings) in self.files {
            let is_media = MEDIA_EXTENSIONS.contains(&extension(&name).as_str());
            for relative in spellings {
                let file = self.root.join(&relative);
                if let Some(exported) = record.history(&relative).exported {
                    if Fingerprint::of_file(&name, &FileBytes::open(&file)?) != exported {
                        edited.push(Warning::EditNotImported.in_item(file.display()));
                    }
                } else if is_media {
                    misnamed.push(Warning::Misnamed.in_item(file.display()));
                }
            }
        }
        Ok([shortened(edited), shortened(misnamed)].concat())
    }
}

fn shortened(mut warnings: Vec<Warning>) -> Vec<Warning> {
    if warnings.len() > MOST_NAMED {
        let count = warnings.len() - (MOST_NAMED - 1);
        let first = Box::new(warnings.swap_remove(MOST_NAMED - 1));
        warnings.truncate(MOST_NAMED - 1);
        warnings.push(Warning::Repeated { first, count });
    }
    warnings
}
