//! The files of a folder that is being packed.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use gamearc_core::fs::files_below;

use crate::Error;

/// A folder's files, which are taken out one by one as they find their place in the archive.
///
/// Every file comes from a listing that follows no link, and never from a path in the manifest. So
/// nothing outside the folder is read.
pub(crate) struct Folder {
    root: PathBuf,
    /// The relative paths of the files that are not taken yet, by their [`key`].
    files: BTreeMap<String, PathBuf>,
}

impl Folder {
    /// Lists `root`. `archive` is what is being written, which is no input even if it lies there.
    pub(crate) fn list(root: &Path, archive: &Path) -> Result<Self, Error> {
        let archive = path_within(root, archive);
        let mut files = BTreeMap::new();
        for relative in files_below(root)? {
            if archive.as_ref() == Some(&relative) {
                continue;
            }
            if let Some(twin) = files.insert(key(&relative), relative.clone()) {
                let reason = format!("it differs from {} only in letter case", twin.display());
                return Err(unpackable(&root.join(relative), reason));
            }
        }
        let root = root.to_owned();
        Ok(Self { root, files })
    }

    /// Takes the file at this relative path, in any letter case, and returns its full path.
    pub(crate) fn take(&mut self, relative: &str) -> Option<PathBuf> {
        let spelled = self.files.remove(&relative.to_lowercase())?;
        Some(self.root.join(spelled))
    }

    /// The files that are not taken: each one's [`key`], and its full path.
    pub(crate) fn into_rest(self) -> impl ExactSizeIterator<Item = (String, PathBuf)> {
        let Self { root, files } = self;
        files
            .into_iter()
            .map(move |(key, relative)| (key, root.join(relative)))
    }
}

/// A relative path in small letters, with `/` between its parts.
fn key(relative: &Path) -> String {
    let parts: Vec<_> = relative
        .iter()
        .map(|part| part.to_string_lossy().to_lowercase())
        .collect();
    parts.join("/")
}

/// The path of `file` relative to `folder`, if it exists and lies there.
fn path_within(folder: &Path, file: &Path) -> Option<PathBuf> {
    let folder = folder.canonicalize().ok()?;
    let file = file.canonicalize().ok()?;
    Some(file.strip_prefix(folder).ok()?.to_owned())
}

/// Whether `path` has this extension, in any letter case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub(crate) fn unpackable(path: &Path, reason: impl Display) -> Error {
    Error::Unpackable {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}
