//! The files from which a KFC archive is packed.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use gamearc_kfc::{ContentHash, ResourceId};

use super::{CONTENTS, RESOURCES};
use crate::folder::{Folder, unpackable};
use crate::{Error, Warning};

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) resources: BTreeMap<ResourceId, PathBuf>,
    pub(super) contents: Vec<PathBuf>,
}

/// What [`Inputs::added_contents`] found.
#[derive(Default)]
pub(super) struct AddedContents {
    /// The hashes of the files' bytes.
    pub(super) hashes: HashSet<ContentHash>,
    /// The hashes in the names of files that were edited.
    pub(super) outdated: HashSet<ContentHash>,
    pub(super) warnings: Vec<Warning>,
}

impl Inputs {
    /// Sorts the folder's files into resources and contents. Fails if one is neither.
    pub(super) fn of(folder: Folder) -> Result<Self, Error> {
        let mut inputs = Self::default();
        for (relative, path) in folder.into_rest() {
            match relative.split_once('/') {
                Some((RESOURCES, name)) => inputs.add_resource(name, path)?,
                Some((CONTENTS, _)) => inputs.contents.push(path),
                _ => {
                    let reason = format!("it is in neither `{RESOURCES}` nor `{CONTENTS}`");
                    return Err(unpackable(&path, reason));
                }
            }
        }
        Ok(inputs)
    }

    fn add_resource(&mut self, name: &str, path: PathBuf) -> Result<(), Error> {
        let stem = name.trim_end_matches(".bin");
        let id = stem.parse().map_err(|cause| unpackable(&path, cause))?;
        if let Some(twin) = self.resources.insert(id, path) {
            let reason = format!("another file is also resource {id}");
            return Err(unpackable(&twin, reason));
        }
        Ok(())
    }

    /// Takes the hash of each content, and warns of those whose file has another in its name.
    pub(super) fn added_contents(&self, hashes: &[ContentHash]) -> AddedContents {
        let mut added = AddedContents::default();
        for (path, &new) in self.contents.iter().zip(hashes) {
            added.hashes.insert(new);
            if let Some(old) = hash_in_name(path)
                && old != new
            {
                added.outdated.insert(old);
                added.warnings.push(Warning::ContentRenamed { old, new });
            }
        }
        added
    }
}

fn hash_in_name(path: &Path) -> Option<ContentHash> {
    path.file_stem()?.to_str()?.parse().ok()
}
