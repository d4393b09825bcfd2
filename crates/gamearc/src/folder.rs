//! The files of a folder that is being packed.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use gamearc_core::fs::folder::Listing;

use crate::Error;

/// A folder's files, which are taken out one by one as they find their place in the archive.
///
/// Every file comes from the listing, and never from a path in the manifest. So nothing outside the
/// folder is read.
pub(crate) struct Folder(Listing);

impl Folder {
    /// Lists `root`. `archive` is what is being written, which is not an input even if it is there.
    pub(crate) fn list(root: &Path, archive: &Path) -> Result<Self, Error> {
        let mut listing = Listing::of(root)?;
        if let Some(relative) = path_within(root, archive) {
            listing.take(&relative);
        }
        if let Some([first, second]) = listing.case_twins() {
            let reason = format!("it differs from {} only in letter case", first.display());
            return Err(unpackable(&root.join(second), reason));
        }
        Ok(Self(listing))
    }

    /// Takes the file at this relative path, in any letter case, and returns its full path.
    pub(crate) fn take(&mut self, relative: &str) -> Option<PathBuf> {
        let spelled = self.0.take(Path::new(relative))?;
        Some(self.0.root().join(spelled))
    }

    /// The files that are not taken: each one's relative path in lower case, and its full path.
    pub(crate) fn into_rest(self) -> impl ExactSizeIterator<Item = (String, PathBuf)> {
        let root = self.0.root();
        let rest: Vec<_> = (self.0.rest())
            .map(|(key, relative)| (key.to_owned(), root.join(relative)))
            .collect();
        rest.into_iter()
    }
}

/// The path of `file` relative to `folder`, if it exists and is inside it.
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
