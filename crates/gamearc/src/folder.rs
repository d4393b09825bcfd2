//! The files of a folder that is being packed.

use std::collections::{BTreeMap, btree_map};
use std::path::{Path, PathBuf};

use gamearc_core::fs::files_below;

use crate::Error;

/// Every file comes from a listing that follows no link, and never from a path in the manifest. So nothing outside
/// the folder is read.
pub(crate) struct Folder {
    root: PathBuf,
    /// The files that are not taken yet, by their relative path in small letters with `/`.
    files: BTreeMap<String, PathBuf>,
}

impl Folder {
    /// `archive` is what is being written, which is no input even if it lies in the folder.
    pub(crate) fn list(root: &Path, archive: &Path) -> Result<Self, Error> {
        let own = archive.canonicalize().ok().zip(root.canonicalize().ok());
        let own = own
            .as_ref()
            .and_then(|(archive, root)| archive.strip_prefix(root).ok());
        let mut files = BTreeMap::new();
        for relative in files_below(root)?
            .into_iter()
            .filter(|relative| Some(&**relative) != own)
        {
            let key = relative
                .iter()
                .map(|name| name.to_string_lossy().to_lowercase())
                .collect::<Vec<_>>()
                .join("/");
            match files.entry(key) {
                btree_map::Entry::Vacant(free) => drop(free.insert(relative)),
                btree_map::Entry::Occupied(twin) => {
                    return Err(unpackable(
                        &root.join(relative),
                        format!(
                            "it differs from {} only in letter case",
                            twin.get().display()
                        ),
                    ));
                }
            }
        }
        Ok(Self {
            root: root.to_owned(),
            files,
        })
    }

    pub(crate) fn has(&self, relative: &str) -> bool {
        self.files.contains_key(&relative.to_lowercase())
    }

    /// Takes the file at this relative path, in any letter case.
    pub(crate) fn take(&mut self, relative: &str) -> Option<PathBuf> {
        self.files
            .remove(&relative.to_lowercase())
            .map(|relative| self.root.join(relative))
    }

    /// The files that are not taken: each one's relative path in small letters, and its full path.
    pub(crate) fn into_rest(self) -> impl ExactSizeIterator<Item = (String, PathBuf)> {
        self.files
            .into_iter()
            .map(move |(key, relative)| (key, self.root.join(relative)))
    }
}

pub(crate) fn unpackable(path: &Path, reason: impl ToString) -> Error {
    Error::Unpackable {
        path: path.to_owned(),
        reason: { reason }.to_string(),
    }
}
