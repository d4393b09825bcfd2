//! Edits that are not committed yet, apart from the game that they are for.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use gamearc_core::{ContentHash, ResourceId};

use crate::mods::Ledger;

#[derive(Clone, Default)]
pub(crate) struct Pending {
    resources: BTreeMap<ResourceId, ResourceEdit>,
    pub(crate) contents: BTreeMap<ContentHash, NewContent>,
    /// The installed mods, once one is applied.
    pub(crate) ledger: Option<Ledger>,
    /// While a checkpoint is open: each resource that was edited since, with the edit that it had.
    replaced: Option<Vec<(ResourceId, Option<ResourceEdit>)>>,
}

#[derive(Clone)]
pub(crate) enum ResourceEdit {
    Put(Vec<u8>),
    Remove,
}

#[derive(Clone)]
pub(crate) enum NewContent {
    Memory(Arc<Vec<u8>>),
    /// A file of a mod, which the commit streams in.
    File(PathBuf),
}

/// A state of the resources and contents to go back to.
pub(crate) struct Checkpoint {
    contents: BTreeMap<ContentHash, NewContent>,
}

impl Pending {
    pub(crate) fn resources(&self) -> &BTreeMap<ResourceId, ResourceEdit> {
        &self.resources
    }

    pub(crate) fn take_resources(&mut self) -> BTreeMap<ResourceId, ResourceEdit> {
        std::mem::take(&mut self.resources)
    }

    /// The new bytes of the resource `id`, if it is put.
    pub(crate) fn bytes(&self, id: &ResourceId) -> Option<&[u8]> {
        match self.resources.get(id)? {
            ResourceEdit::Put(bytes) => Some(bytes),
            ResourceEdit::Remove => None,
        }
    }

    pub(crate) fn set(&mut self, id: ResourceId, edit: ResourceEdit) {
        let earlier = self.resources.insert(id, edit);
        if let Some(replaced) = &mut self.replaced {
            replaced.push((id, earlier));
        }
    }

    /// Starts work that must succeed whole. It ends with [`roll_back`](Self::roll_back) or
    /// [`accept`](Self::accept).
    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        self.replaced = Some(Vec::new());
        Checkpoint {
            contents: self.contents.clone(),
        }
    }

    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.contents = checkpoint.contents;
        for (id, earlier) in self.replaced.take().into_iter().flatten().rev() {
            match earlier {
                Some(edit) => self.resources.insert(id, edit),
                None => self.resources.remove(&id),
            };
        }
    }

    /// Keeps what was done since the checkpoint, and returns the resources that it touched, sorted.
    pub(crate) fn accept(&mut self) -> Vec<ResourceId> {
        let replaced = self.replaced.take().unwrap_or_default();
        let mut touched: Vec<_> = replaced.into_iter().map(|(id, _)| id).collect();
        touched.sort_unstable();
        touched.dedup();
        touched
    }
}
