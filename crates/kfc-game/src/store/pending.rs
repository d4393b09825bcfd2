//! Edits that are not committed yet, and taking them back.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::Value;

use super::undo::{Savepoint, Undo, UndoStack};
use crate::Error;

#[derive(Clone, Default)]
pub(crate) struct Pending {
    /// The type comes first, so that the resources of one type are a range.
    resources: BTreeMap<(TypeHash, ResourceId), ResourceEdit>,
    contents: BTreeMap<ContentHash, NewContent>,
    /// The resource that each copy was made from.
    donors: HashMap<ResourceId, ResourceId>,
    /// The resource of every edit so far, in order. Indexes catch up from it.
    log: Vec<ResourceId>,
    /// The memory that the values in `resources` take.
    footprint: usize,
    undo: UndoStack,
}

#[derive(Clone)]
pub(crate) enum ResourceEdit {
    /// The value is shared with earlier states until it is changed again.
    Put(Arc<Value>),
    Remove,
}

#[derive(Clone)]
pub(crate) enum NewContent {
    Memory(Arc<Vec<u8>>),
    /// A file of a mod, which the commit streams in.
    File(PathBuf),
}

impl ResourceEdit {
    pub(crate) fn value(&self) -> Option<&Value> {
        match self {
            Self::Put(value) => Some(value),
            Self::Remove => None,
        }
    }
}

impl Pending {
    pub(crate) fn get(&self, id: &ResourceId) -> Option<&ResourceEdit> {
        self.resources.get(&(id.type_hash(), *id))
    }

    /// The new value of the resource `id`, unless it is unedited or removed.
    pub(crate) fn value(&self, id: &ResourceId) -> Option<&Value> {
        self.get(id)?.value()
    }

    /// Every resource that is edited or removed.
    pub(crate) fn ids(&self) -> impl Iterator<Item = ResourceId> + Clone {
        self.resources.keys().map(|(_, id)| *id)
    }

    /// The edited or removed resources of one type. With a GUID, only its parts.
    pub(crate) fn ids_of(
        &self,
        type_hash: TypeHash,
        guid: Option<Guid>,
    ) -> impl Iterator<Item = ResourceId> {
        let first = ResourceId::new(guid.unwrap_or(Guid::NIL), type_hash, 0);
        let from_first = self.resources.range((type_hash, first)..);
        from_first.map(|((_, id), _)| *id).take_while(move |id| {
            id.type_hash() == type_hash && guid.is_none_or(|guid| id.guid() == guid)
        })
    }

    /// Replaces the edit of the resource `id`, and returns the one that it had. `None` leaves the
    /// resource as it is stored.
    pub(crate) fn set(
        &mut self,
        id: ResourceId,
        edit: Option<ResourceEdit>,
    ) -> Option<ResourceEdit> {
        let earlier = self.replace(id, edit);
        if let Some(undo) = self.undo.latest() {
            undo.resources.entry(id).or_insert_with(|| earlier.clone());
        }
        earlier
    }

    /// Like [`set`](Self::set), but it cannot be undone.
    fn replace(&mut self, id: ResourceId, edit: Option<ResourceEdit>) -> Option<ResourceEdit> {
        let footprint = |edit: &Option<ResourceEdit>| {
            let value = edit.as_ref().and_then(ResourceEdit::value);
            value.map_or(0, Value::footprint)
        };
        self.footprint += footprint(&edit);
        let key = (id.type_hash(), id);
        let earlier = match edit {
            Some(edit) => self.resources.insert(key, edit),
            None => self.resources.remove(&key),
        };
        self.footprint -= footprint(&earlier);
        self.log.push(id);
        earlier
    }

    pub(crate) fn footprint(&self) -> usize {
        self.footprint
    }

    /// The number of edits so far, for [`edited_since`](Self::edited_since).
    pub(crate) fn mark(&self) -> usize {
        self.log.len()
    }

    /// The resources that were edited after `mark`, sorted.
    pub(crate) fn edited_since(&self, mark: usize) -> Vec<ResourceId> {
        self.edited_between(mark, self.mark())
    }

    /// The resources that were edited between two marks, sorted.
    pub(crate) fn edited_between(&self, start: usize, end: usize) -> Vec<ResourceId> {
        let mut ids = self.log[start..end].to_vec();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub(crate) fn content(&self, hash: &ContentHash) -> Option<&NewContent> {
        self.contents.get(hash)
    }

    /// Adds the content `hash`, or with `None` withdraws it.
    pub(crate) fn set_content(&mut self, hash: ContentHash, content: Option<NewContent>) {
        let earlier = self.replace_content(hash, content);
        if let Some(undo) = self.undo.latest() {
            undo.contents.entry(hash).or_insert(earlier);
        }
    }

    fn replace_content(
        &mut self,
        hash: ContentHash,
        content: Option<NewContent>,
    ) -> Option<NewContent> {
        match content {
            Some(content) => self.contents.insert(hash, content),
            None => self.contents.remove(&hash),
        }
    }

    /// The resource that `id` is a copy of.
    pub(crate) fn donor(&self, id: &ResourceId) -> Option<&ResourceId> {
        self.donors.get(id)
    }

    pub(crate) fn set_donor(&mut self, id: ResourceId, donor: ResourceId) {
        let earlier = self.donors.insert(id, donor);
        if let Some(undo) = self.undo.latest() {
            undo.donors.entry(id).or_insert(earlier);
        }
    }

    /// Marks the present state, so that [`roll_back`](Self::roll_back) can return to it.
    pub(crate) fn save(&mut self) -> Savepoint {
        self.undo.save()
    }

    /// Takes back every edit since `savepoint`. The log grows by the resources that this restores.
    ///
    /// Fails if the savepoint is not one of these edits', or an earlier rollback went past it.
    pub(crate) fn roll_back(&mut self, savepoint: &Savepoint) -> Result<(), Error> {
        let undo = self.undo.take_since(savepoint);
        let Undo {
            resources,
            contents,
            donors,
        } = undo.ok_or(Error::InvalidCheckpoint)?;
        for (id, earlier) in resources {
            self.replace(id, earlier);
        }
        for (hash, earlier) in contents {
            self.replace_content(hash, earlier);
        }
        for (id, earlier) in donors {
            match earlier {
                Some(donor) => self.donors.insert(id, donor),
                None => self.donors.remove(&id),
            };
        }
        Ok(())
    }

    /// Gives up `savepoint`, and frees the old values that only it needed.
    pub(crate) fn release(&mut self, savepoint: Savepoint) {
        drop(savepoint);
        self.undo.prune();
    }

    pub(super) fn into_parts(
        self,
    ) -> (
        impl Iterator<Item = (ResourceId, ResourceEdit)>,
        BTreeMap<ContentHash, NewContent>,
    ) {
        let resources = self.resources.into_iter();
        (resources.map(|((_, id), edit)| (id, edit)), self.contents)
    }
}
