//! Reading a folder that a user has edited: finding its files in any letter case, and its hidden
//! record file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{FileError, IoContext, files_below, read, remove_file, replace};

/// The files of a folder. Each is removed from the listing when it is matched to an archive entry.
///
/// Links are not followed, so nothing outside the folder is read.
#[derive(Debug)]
pub struct Listing {
    root: PathBuf,
    /// Relative paths by their [`key`], which several may share.
    files: BTreeMap<String, Vec<PathBuf>>,
}

/// Returns a relative path in lower case, with `/` between its parts.
pub fn key(relative: &Path) -> String {
    let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
    parts.join("/").to_lowercase()
}

impl Listing {
    /// Lists every file below `root`, except stray files.
    pub fn of(root: &Path) -> Result<Self, FileError> {
        let mut listing = Self {
            root: root.to_owned(),
            files: BTreeMap::new(),
        };
        for relative in files_below(root)? {
            listing.insert(relative);
        }
        Ok(listing)
    }

    /// Adds a file, such as one that was taken but turned out not to match an entry.
    pub fn insert(&mut self, relative: PathBuf) {
        self.files.entry(key(&relative)).or_default().push(relative);
    }

    /// Returns the folder that was listed.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Removes the file at `relative` from the listing, ignoring case, and returns its relative
    /// path. An exact match is preferred.
    pub fn take(&mut self, relative: &Path) -> Option<PathBuf> {
        let spellings = self.files.get_mut(&key(relative))?;
        match spellings.iter().position(|spelling| spelling == relative) {
            Some(exact) => Some(spellings.remove(exact)),
            None => spellings.pop(),
        }
    }

    /// Returns the key and the relative path of each file that is not taken, sorted by key.
    pub fn rest(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.files.iter().flat_map(|(key, spellings)| {
            spellings
                .iter()
                .map(move |relative| (key.as_str(), relative.as_path()))
        })
    }

    /// Returns two files whose paths differ only in letter case, if there are any.
    pub fn case_twins(&self) -> Option<&[PathBuf; 2]> {
        self.files
            .values()
            .find_map(|spellings| spellings.first_chunk())
    }
}

/// The hidden file in which a folder records where its files came from.
///
/// If the file is a link, it is never followed, because it may lead outside the folder.
#[derive(Debug, Clone)]
pub struct RecordFile(PathBuf);

impl RecordFile {
    /// Refers to the record called `name` in `folder`. The file does not have to exist.
    pub fn new(folder: &Path, name: &str) -> Self {
        Self(folder.join(name))
    }

    /// Returns the parsed record, or `None` if the folder has none. Fails if `parse` returns
    /// `None`.
    pub fn load<T>(&self, parse: impl FnOnce(&[u8]) -> Option<T>) -> Result<Option<T>, FileError> {
        if !self.0.symlink_metadata().is_ok_and(|file| file.is_file()) {
            return Ok(None);
        }
        let Some(record) = parse(&read(&self.0)?) else {
            let cause =
                io::Error::other("it is damaged, or was written by a newer version of gamearc");
            return Err(FileError::new("read", &self.0, cause));
        };
        Ok(Some(record))
    }

    /// Replaces the record atomically and durably, so that it can be relied on after a crash.
    pub fn save(&self, bytes: Result<Vec<u8>, impl Into<io::Error>>) -> Result<(), FileError> {
        let bytes = bytes.map_err(Into::into).cannot("write", &self.0)?;
        if self.0.is_symlink() {
            remove_file(&self.0)?;
        }
        replace(&self.0, &bytes)
    }

    /// Writes the record without waiting for the disk, like the files that are extracted with it.
    pub fn save_unsynced(
        &self,
        bytes: Result<Vec<u8>, impl Into<io::Error>>,
    ) -> Result<(), FileError> {
        let bytes = bytes.map_err(Into::into).cannot("write", &self.0)?;
        if self.0.symlink_metadata().is_ok() {
            remove_file(&self.0)?;
        }
        let mut file = File::create_new(&self.0).cannot("create", &self.0)?;
        file.write_all(&bytes).cannot("write", &self.0)
    }
}
