//! The files from which a KFC archive is packed.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use gamearc_core::Job;
use gamearc_kfc::{ContentHash, ResourceId};

use super::{CONTENTS, RESOURCES};
use crate::folder::{Folder, unpackable};
use crate::{Error, Warning};

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) resources: BTreeMap<ResourceId, PathBuf>,
    pub(super) contents: Vec<PathBuf>,
}

/// What [`Inputs::add_contents`] found.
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

    /// Hands each content to `add`, which gives its hash, and warns of those whose file has
    /// another hash in its name.
    pub(super) fn add_contents(
        &self,
        job: &Job<'_>,
        mut add: impl FnMut(&Path) -> Result<ContentHash, gamearc_kfc::Error>,
    ) -> Result<AddedContents, Error> {
        let meter = job.meter(self.contents.len() as u64);
        let mut added = AddedContents::default();
        for path in &self.contents {
            let new = add(path)?;
            added.hashes.insert(new);
            if let Some(old) = hash_in_name(path)
                && old != new
            {
                added.outdated.insert(old);
                added.warnings.push(Warning::ContentRenamed { old, new });
            }
            meter.advance(1);
        }
        Ok(added)
    }
}

fn hash_in_name(path: &Path) -> Option<ContentHash> {
    path.file_stem()?.to_str()?.parse().ok()
}
