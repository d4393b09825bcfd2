//! Edits that are not committed yet, apart from the game that they are for.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gamearc_core::{ContentHash, ResourceId};

#[derive(Clone, Default)]
pub(crate) struct Pending {
    pub(crate) resources: BTreeMap<ResourceId, ResourceEdit>,
    pub(crate) contents: BTreeMap<ContentHash, NewContent>,
}

#[derive(Clone)]
pub(crate) enum ResourceEdit {
    Put(Vec<u8>),
    Remove,
}

#[derive(Clone)]
pub(crate) enum NewContent {
    Memory(Vec<u8>),
    /// A file of a mod, which the commit streams in.
    File(PathBuf),
}

impl Pending {
    /// The new bytes of the resource `id`, if it is put.
    pub(crate) fn bytes(&self, id: &ResourceId) -> Option<&[u8]> {
        match self.resources.get(id)? {
            ResourceEdit::Put(bytes) => Some(bytes),
            ResourceEdit::Remove => None,
        }
    }
}
