//! Collecting edits to a game.

use std::borrow::Cow;
use std::{fmt, ptr};

use gamearc_core::{ContentHash, Guid, Job, ResourceId, TypeHash, fs};
use gamearc_kfc::Archive;
use gamearc_kfc_resource::{Type, Value, View};
use serde::Serialize;

use crate::diff::Side;
use crate::equal::is_equal;
use crate::error::about;
use crate::mods::Ledger;
use crate::pending::{NewContent, Pending, ResourceEdit};
use crate::{Change, Error, Game};

/// Edits to a game that are committed together or not at all. Each edit sees the ones before it.
///
/// Nothing is written before [`commit`](Self::commit), so dropping it after a look at its
/// [`changes`](Self::changes) is a dry run.
pub struct Edit {
    pub(crate) game: Game,
    pub(crate) pending: Pending,
    /// In an edit from stock, where `game` is the stock game: the archive as it is on disk.
    pub(crate) patched: Option<Archive>,
    #[cfg_attr(not(feature = "encoders"), allow(dead_code))]
    pub(crate) encoded: crate::encoded::EncodedTextures,
}

impl Game {
    /// Starts editing. The edit owns the game, so that its files can be released before they are
    /// replaced.
    pub fn edit(self) -> Edit {
        Edit {
            game: self,
            pending: Pending::default(),
            patched: None,
            encoded: crate::encoded::EncodedTextures::default(),
        }
    }

    /// Starts editing the stock game. The commit makes the game stock plus exactly these edits,
    /// which is how a mod is updated or removed.
    ///
    /// [`Edit::game`] and [`Edit::changes`] see the stock game. Fails if the game has been patched
    /// and its backup is missing, damaged or in doubt.
    pub fn edit_from_stock(self) -> Result<Edit, Error> {
        let mut edit = match self.archive.stock()? {
            None => self.edit(),
            Some(stock) => Edit {
                patched: Some(self.archive),
                ..Self::new(stock, self.registry).edit()
            },
        };
        edit.pending.ledger = Some(Ledger::default());
        Ok(edit)
    }
}

impl Edit {
    /// The game as it is before the edits.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// A copy of the resource `id` as it now stands. Fails if it does not exist or does not decode.
    pub fn value(&self, id: &ResourceId) -> Result<Value, Error> {
        about(*id, || match self.pending.resources().get(id) {
            Some(ResourceEdit::Put(bytes)) => Ok(self.game.view(*id, bytes)?.to_value()?),
            Some(ResourceEdit::Remove) => Err(gamearc_kfc::Error::NoSuchResource(*id).into()),
            None => Ok(self.game.resource(id)?.view()?.to_value()?),
        })
    }

    /// Sets one field of a resource. See [`Value::set`].
    pub fn set<T: Serialize + ?Sized>(
        &mut self,
        id: &ResourceId,
        path: &str,
        new: &T,
    ) -> Result<(), Error> {
        self.update(id, |value| Ok(value.set(path, new)?))
    }

    /// Lets `change` work on a resource. If it fails, the resource stays as it was.
    pub fn update(
        &mut self,
        id: &ResourceId,
        change: impl FnOnce(&mut Value) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut value = self.value(id)?;
        about(*id, || change(&mut value))?;
        self.put(*id, &value)
    }

    /// Lets `change` work on every resource of a type, reading each chunk once, and returns how
    /// many it changed.
    ///
    /// If it fails on any, all stay as they were.
    ///
    /// ```
    /// use gamearc_kfc_game::{Error, Game, Job};
    ///
    /// # let folder = gamearc_samples::kfc::temporary_game();
    /// # let folder = folder.path();
    /// let mut edit = Game::open(folder)?.edit();
    /// edit.update_all("ItemInfo", &Job::new(), |_id, item| {
    ///     let stack = item.get("maxStackSize")?.as_u64()?;
    ///     item.set("maxStackSize", &(stack * 10).min(5000))?;
    ///     Ok::<(), Error>(())
    /// })?;
    /// edit.commit(&Job::new())?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn update_all<E: From<Error>>(
        &mut self,
        type_name: &str,
        job: &Job<'_>,
        mut change: impl FnMut(ResourceId, &mut Value) -> Result<(), E>,
    ) -> Result<usize, E> {
        let type_hash = self.game.type_named(type_name)?.hash();
        let mut changed = Vec::new();
        let mut visit =
            |id: ResourceId, bytes: Result<&[u8], gamearc_kfc::Error>| -> Result<(), E> {
                let old = about(id, || self.game.view(id, bytes?))?;
                let mut value = about(id, || Ok(old.to_value()?))?;
                change(id, &mut value)?;
                if !about(id, || Ok(is_equal(old, value.view())?))? {
                    changed.push((id, about(id, || self.encode(id, &value))?));
                }
                Ok(())
            };
        let archive = &self.game.archive;
        let edited = self.pending.resources();
        let stored = archive.index().resources_of_type(type_hash);
        let unedited = stored.filter(|resource| !edited.contains_key(&resource.id()));
        archive.walk(unedited, job, |resource, bytes| visit(resource.id(), bytes))?;
        for id in edited.keys().filter(|id| id.type_hash() == type_hash) {
            if let Some(bytes) = self.pending.bytes(id) {
                visit(*id, Ok(bytes))?;
            }
        }
        let count = changed.len();
        for (id, bytes) in changed {
            self.pending.set(id, ResourceEdit::Put(bytes));
        }
        Ok(count)
    }

    /// Adds or replaces a whole resource.
    ///
    /// A value from another game goes over by the names of its fields, and fails if the two builds
    /// do not have the same ones.
    pub fn put(&mut self, id: ResourceId, value: &Value) -> Result<(), Error> {
        let bytes = about(id, || self.encode(id, value))?;
        self.pending.set(id, ResourceEdit::Put(bytes));
        Ok(())
    }

    /// The bytes of `value` as the resource `id`.
    pub(crate) fn encode(&self, id: ResourceId, value: &Value) -> Result<Vec<u8>, Error> {
        let ty = self.writable_type(id)?;
        let given = value.view().ty();
        if given.hash() != ty.hash() {
            return Err(Error::WrongType(given.to_string()));
        }
        // Equal internal hashes would not do: they say nothing of the subtypes in variants.
        let is_same_registry = ptr::eq(given.def(), ty.def());
        if is_same_registry {
            Ok(value.to_bytes()?)
        } else {
            Ok(ty.serialize(value)?)
        }
    }

    /// Removes a resource, and says whether there was one.
    pub fn remove(&mut self, id: &ResourceId) -> bool {
        let existed = self.exists(id);
        self.pending.set(*id, ResourceEdit::Remove);
        existed
    }

    /// Adds a content, and returns the name by which a resource can refer to it.
    pub fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> ContentHash {
        let bytes = bytes.into();
        let hash = ContentHash::of(&bytes);
        self.pending
            .contents
            .insert(hash, NewContent::Memory(bytes.into()));
        hash
    }

    /// What a commit would do to the resources, field by field and sorted by id.
    pub fn changes(&self, job: &Job<'_>) -> Vec<Change> {
        let game = &self.game;
        let index = game.archive.index();
        let stored = self
            .pending
            .resources()
            .keys()
            .filter_map(|id| index.resource(id));
        let mut changes = game.archive.par_walk(stored, job, |resource, old| {
            let id = resource.id();
            match self.pending.bytes(&id) {
                Some(new) => Change::between(id, &Side::new(game, old), &Side::edited(self, new)),
                None => Some(Change::removed(id, game)),
            }
        });
        for id in self.pending.resources().keys() {
            if self.exists(id) && index.resource(id).is_none() {
                changes.push(Change::added(*id, game));
            }
        }
        Change::tidy(&mut changes);
        changes
    }

    /// Whether the resource `id` exists after the edits so far.
    pub(crate) fn exists(&self, id: &ResourceId) -> bool {
        match self.pending.resources().get(id) {
            Some(edit) => matches!(edit, ResourceEdit::Put(_)),
            None => self.game.archive.index().resource(id).is_some(),
        }
    }

    /// The ids with this type and GUID after the edits so far, by part.
    pub(crate) fn parts(&self, type_hash: TypeHash, guid: Guid) -> Vec<ResourceId> {
        let all_parts =
            ResourceId::new(guid, type_hash, 0)..=ResourceId::new(guid, type_hash, u32::MAX);
        let edited = self.pending.resources().range(all_parts).map(|(id, _)| *id);
        let mut ids: Vec<_> = self.game.parts(type_hash, guid).chain(edited).collect();
        ids.retain(|id| self.exists(id));
        ids.sort_unstable_by_key(|id| id.part());
        ids.dedup();
        ids
    }

    /// The ids of one type after the edits so far.
    pub(crate) fn ids(&self, type_hash: TypeHash) -> Vec<ResourceId> {
        let index = self.game.archive.index();
        let mut ids: Vec<_> = index
            .resources_of_type(type_hash)
            .map(|resource| resource.id())
            .collect();
        let edited = self.pending.resources().keys();
        ids.extend(edited.filter(|id| id.type_hash() == type_hash && index.resource(id).is_none()));
        ids.retain(|id| self.exists(id));
        ids
    }

    /// The bytes of every resource of one type after the edits so far. The game caches the stored
    /// ones.
    pub(crate) fn all_bytes(
        &self,
        type_hash: TypeHash,
        job: &Job<'_>,
    ) -> Vec<(ResourceId, Result<&[u8], Error>)> {
        let mut all = Vec::new();
        for (id, bytes) in self.game.lend(type_hash, &job.silent()) {
            if !self.pending.resources().contains_key(&id) {
                all.push((id, bytes.map_err(Error::from)));
            }
        }
        for id in self
            .pending
            .resources()
            .keys()
            .filter(|id| id.type_hash() == type_hash)
        {
            if let Some(bytes) = self.pending.bytes(id) {
                all.push((*id, Ok(bytes)));
            }
        }
        all
    }

    /// Like [`all_bytes`](Self::all_bytes), as views.
    pub(crate) fn views(
        &self,
        type_hash: TypeHash,
        job: &Job<'_>,
    ) -> impl Iterator<Item = (ResourceId, Result<View<'_>, Error>)> {
        let all = self.all_bytes(type_hash, job).into_iter();
        all.map(|(id, bytes)| (id, bytes.and_then(|bytes| self.game.view(id, bytes))))
    }

    pub(crate) fn has_content(&self, hash: &ContentHash) -> bool {
        self.pending.contents.contains_key(hash)
            || self.game.archive.index().content(hash).is_some()
    }

    /// The bytes of an asset's content, which an earlier edit may have added.
    pub(crate) fn read_asset(&self, hash: ContentHash) -> Result<Cow<'_, [u8]>, Error> {
        Ok(match self.pending.contents.get(&hash) {
            Some(NewContent::Memory(bytes)) => Cow::Borrowed(&bytes[..]),
            Some(NewContent::File(path)) => Cow::Owned(fs::read(path)?),
            None => Cow::Owned(self.game.read_asset(hash)?),
        })
    }

    /// The type of the resource `id`, if it is safe to write with. The archive cannot vouch for a
    /// type that it has no resources of, so then all the others must be right.
    pub(crate) fn writable_type(&self, id: ResourceId) -> Result<Type<'_>, Error> {
        if self.game.archive.index().bundle(id.type_hash()).is_none() {
            self.game.check_build()?;
        }
        self.game.type_of(id.type_hash())
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit")
            .field("game", &self.game)
            .field("resources", &self.pending.resources().keys())
            .finish_non_exhaustive()
    }
}
