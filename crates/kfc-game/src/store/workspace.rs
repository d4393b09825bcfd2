//! A game as its pending edits leave it.

use std::borrow::Cow;
use std::ptr;
use std::sync::Arc;

use gamearc_core::{ContentHash, Guid, Job, ResourceId, TypeHash};
use gamearc_kfc_resource::{Type, Value, View};

use super::encoded::EncodedTextures;
use super::{Game, NewContent, Pending, ResourceEdit};
use crate::Error;
use crate::error::about;

pub(crate) struct Workspace {
    /// The game that the edits start from.
    pub(crate) game: Game,
    pub(crate) pending: Pending,
    /// The game on disk, if that is patched and `game` is its stock form.
    pub(crate) patched: Option<Game>,
    /// The textures that earlier edits have encoded.
    pub(crate) known_textures: EncodedTextures,
    /// The textures that this edit has encoded or used again.
    pub(crate) new_textures: EncodedTextures,
}

impl Workspace {
    pub(crate) fn new(game: Game) -> Self {
        Self {
            game,
            pending: Pending::default(),
            patched: None,
            known_textures: EncodedTextures::default(),
            new_textures: EncodedTextures::default(),
        }
    }

    /// A workspace that starts from the stock form of `game`.
    pub(crate) fn from_stock(game: Game) -> Result<Self, Error> {
        let Some(stock) = game.archive.stock()? else {
            return Ok(Self::new(game));
        };
        let mut workspace = Self::new(Game::new(stock, game.registry.clone()));
        workspace.patched = Some(game);
        Ok(workspace)
    }

    /// The game that a commit changes.
    pub(crate) fn on_disk(&self) -> &Game {
        self.patched.as_ref().unwrap_or(&self.game)
    }

    pub(crate) fn exists(&self, id: &ResourceId) -> bool {
        match self.pending.get(id) {
            Some(edit) => edit.value().is_some(),
            None => self.game.has(id),
        }
    }

    /// The ids with this type and GUID, by part.
    pub(crate) fn parts(&self, type_hash: TypeHash, guid: Guid) -> Vec<ResourceId> {
        let edited = self.pending.ids_of(type_hash, Some(guid));
        let mut ids: Vec<_> = self.game.parts(type_hash, guid).chain(edited).collect();
        ids.retain(|id| self.exists(id));
        ids.sort_unstable_by_key(|id| id.part());
        ids.dedup();
        ids
    }

    /// The ids of one type: the stored ones in the order of the index, and then the added ones.
    pub(crate) fn ids(&self, type_hash: TypeHash) -> impl Iterator<Item = ResourceId> {
        let stored = self.game.archive.index().resources_of_type(type_hash);
        let edited = self.pending.ids_of(type_hash, None);
        let added = edited.filter(|id| !self.game.has(id));
        let all = stored.map(|resource| resource.id()).chain(added);
        all.filter(|id| self.exists(id))
    }

    /// Reads those of `ids` that are unedited into memory, decompressing each chunk once.
    pub(crate) fn load(&self, ids: impl IntoIterator<Item = ResourceId>, job: &Job<'_>) {
        let unedited = ids.into_iter().filter(|id| self.pending.get(id).is_none());
        self.game.load(unedited, job);
    }

    /// The resource `id`, whose blobs have been checked. A stored one stays in memory from now on.
    pub(crate) fn view(&self, id: &ResourceId) -> Result<View<'_>, Error> {
        match self.pending.get(id) {
            Some(ResourceEdit::Put(value)) => Ok(value.view()),
            Some(ResourceEdit::Remove) => Err(gamearc_kfc::Error::NoSuchResource(*id).into()),
            None => self.game.stored(id),
        }
    }

    /// Every resource of one type.
    pub(crate) fn views(
        &self,
        type_hash: TypeHash,
        job: &Job<'_>,
    ) -> Result<Vec<(ResourceId, View<'_>)>, Error> {
        let ids: Vec<_> = self.ids(type_hash).collect();
        self.load(ids.iter().copied(), job);
        job.check_cancelled()?;
        let with_view = |id| Ok((id, self.view(&id)?));
        ids.into_iter().map(with_view).collect()
    }

    /// A copy of the resource `id`. It keeps nothing in memory.
    pub(crate) fn value(&self, id: &ResourceId) -> Result<Value, Error> {
        if let Some(value) = self.pending.value(id) {
            return Ok(value.clone());
        }
        if self.pending.get(id).is_some() || self.game.in_memory(id).is_some() {
            return about(*id, || Ok(self.view(id)?.to_value()?));
        }
        about(*id, || Ok(self.game.resource(id)?.view()?.to_value()?))
    }

    /// Takes the resource `id` out to be edited in place. It must be [put](Self::put) back, or the
    /// work rolled back.
    pub(crate) fn take(&mut self, id: &ResourceId) -> Result<Value, Error> {
        if self.pending.value(id).is_some()
            && let Some(ResourceEdit::Put(value)) = self.pending.set(*id, None)
        {
            return Ok(Arc::unwrap_or_clone(value));
        }
        about(*id, || Ok(self.view(id)?.to_value()?))
    }

    /// Adds or replaces a resource. The value must be of its type, in this game's registry.
    pub(crate) fn put(&mut self, id: ResourceId, value: Value) {
        self.pending.set(id, Some(ResourceEdit::Put(value.into())));
    }

    /// Lets `change` work on a resource in place. After a failure, the work must be rolled back.
    pub(crate) fn modify<T>(
        &mut self,
        id: &ResourceId,
        change: impl FnOnce(&mut Value) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut value = self.take(id)?;
        let result = about(*id, || change(&mut value));
        self.put(*id, value);
        result
    }

    /// Lets `change` work on a copy of a resource, which replaces the resource if that succeeds.
    pub(crate) fn update(
        &mut self,
        id: &ResourceId,
        change: impl FnOnce(&mut Value) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut value = self.value(id)?;
        about(*id, || change(&mut value))?;
        let value = self.adopt(*id, Cow::Owned(value))?;
        self.put(*id, value);
        Ok(())
    }

    /// Checks a caller's value against the type of the resource `id`, and converts one from another
    /// game by the names of its fields.
    pub(crate) fn adopt(&self, id: ResourceId, value: Cow<'_, Value>) -> Result<Value, Error> {
        about(id, || {
            let ty = self.writable_type(id.type_hash())?;
            let given = value.view().ty();
            if given.hash() != ty.hash() {
                return Err(Error::WrongType(given.to_string()));
            }
            // Equal internal hashes are not enough, as they ignore the subtypes in variants.
            if ptr::eq(given.def(), ty.def()) {
                return Ok(value.into_owned());
            }
            Ok(Value::from_encoded(ty, ty.serialize(&*value)?))
        })
    }

    /// Removes a resource, and says whether there was one.
    pub(crate) fn remove(&mut self, id: &ResourceId) -> bool {
        let existed = self.exists(id);
        self.pending.set(*id, Some(ResourceEdit::Remove));
        existed
    }

    pub(crate) fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> ContentHash {
        let bytes = bytes.into();
        let hash = ContentHash::of(&bytes);
        let content = NewContent::Memory(bytes.into());
        self.pending.set_content(hash, Some(content));
        hash
    }

    pub(crate) fn has_content(&self, hash: &ContentHash) -> bool {
        self.pending.content(hash).is_some() || self.game.archive.index().content(hash).is_some()
    }

    /// The type with this hash, if it is safe to write with. The archive cannot confirm the layout
    /// of a type that it has no resources of, so all the other types must then be right.
    pub(crate) fn writable_type(&self, type_hash: TypeHash) -> Result<Type<'_>, Error> {
        if self.game.archive.index().bundle(type_hash).is_none() {
            self.game.check_build()?;
        }
        self.game.type_of(type_hash)
    }

    /// Lets `change` work on every resource of a type, and returns how many it changed. If it fails
    /// on any, all stay as they were.
    pub(crate) fn update_all<E: From<Error>>(
        &mut self,
        type_hash: TypeHash,
        job: &Job<'_>,
        mut change: impl FnMut(ResourceId, &mut Value) -> Result<(), E>,
    ) -> Result<usize, E> {
        let mut changed = Vec::new();
        let mut visit = |id: ResourceId, old: View<'_>| -> Result<(), E> {
            let mut value = about(id, || Ok(old.to_value()?))?;
            change(id, &mut value)?;
            if !about(id, || Ok(old.equals(value.view())?))? {
                changed.push((id, self.adopt(id, Cow::Owned(value))?));
            }
            Ok(())
        };
        let archive = &self.game.archive;
        let stored = archive.index().resources_of_type(type_hash);
        let unedited = stored.filter(|resource| self.pending.get(&resource.id()).is_none());
        archive.walk(unedited, job, |resource, bytes| {
            let id = resource.id();
            visit(id, about(id, || self.game.view(id, bytes?))?)
        })?;
        for id in self.pending.ids_of(type_hash, None) {
            if let Some(value) = self.pending.value(&id) {
                visit(id, value.view())?;
            }
        }
        let count = changed.len();
        for (id, value) in changed {
            self.put(id, value);
        }
        Ok(count)
    }
}
