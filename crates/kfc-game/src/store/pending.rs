//! Edits that are not committed yet, and taking them back.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use gamearc_core::{ContentHash, Guid, ResourceId, TypeHash};
use gamearc_kfc_resource::Value;

#[derive(Clone, Default)]
pub(crate) struct Pending {
    /// The type comes first, so that the resources of one type are a range.
    resources: BTreeMap<(TypeHash, ResourceId), ResourceEdit>,
    contents: BTreeMap<ContentHash, NewContent>,
    /// The resource of every edit so far, in order. Indexes catch up from it.
    log: Vec<ResourceId>,
    /// The memory that the values in `resources` take.
    footprint: usize,
    undo: Option<Undo>,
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

/// What each entry was before its first edit since [`Pending::begin`].
#[derive(Clone, Default)]
struct Undo {
    resources: HashMap<ResourceId, Option<ResourceEdit>>,
    contents: HashMap<ContentHash, Option<NewContent>>,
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
        if let Some(undo) = &mut self.undo {
            undo.resources.entry(id).or_insert_with(|| earlier.clone());
        }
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
        let mut ids = self.log[mark..].to_vec();
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub(crate) fn content(&self, hash: &ContentHash) -> Option<&NewContent> {
        self.contents.get(hash)
    }

    /// Adds the content `hash`, or with `None` withdraws it.
    pub(crate) fn set_content(&mut self, hash: ContentHash, content: Option<NewContent>) {
        let earlier = match content {
            Some(content) => self.contents.insert(hash, content),
            None => self.contents.remove(&hash),
        };
        if let Some(undo) = &mut self.undo {
            undo.contents.entry(hash).or_insert(earlier);
        }
    }

    /// Starts work that must succeed as a whole. It ends with [`roll_back`](Self::roll_back) or
    /// [`accept`](Self::accept).
    pub(crate) fn begin(&mut self) {
        self.undo = Some(Undo::default());
    }

    pub(crate) fn roll_back(&mut self) {
        let undo = self.undo.take().unwrap_or_default();
        for (id, earlier) in undo.resources {
            self.set(id, earlier);
        }
        for (hash, earlier) in undo.contents {
            self.set_content(hash, earlier);
        }
    }

    pub(crate) fn accept(&mut self) {
        self.undo = None;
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
