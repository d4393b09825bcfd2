//! Collecting edits to a game.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;

use gamearc_core::{ContentHash, Job, ResourceId};
use gamearc_kfc::Committed;
use gamearc_kfc_resource::{Type, Value};
use serde::Serialize;

use crate::error::about;
use crate::{Change, Error, Game};

/// Edits to a game that land together or not at all. Nothing is written before [`commit`](Self::commit), so dropping
/// it after a look at its [`changes`](Self::changes) is a dry run. Each edit sees the ones before it.
pub struct Edit {
    pub(crate) game: Game,
    /// `None` removes the resource.
    pub(crate) resources: BTreeMap<ResourceId, Option<Vec<u8>>>,
    pub(crate) contents: BTreeMap<ContentHash, Vec<u8>>,
    pub(crate) content_files: BTreeSet<PathBuf>,
}

impl Game {
    /// Starts editing. The edit owns the game, so that its files can be released before they are replaced.
    pub fn edit(self) -> Edit {
        Edit {
            game: self,
            resources: BTreeMap::new(),
            contents: BTreeMap::new(),
            content_files: BTreeSet::new(),
        }
    }
}

impl Edit {
    /// The game as it is before the edits.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// A copy of the resource `id` as it now stands.
    pub fn value(&self, id: &ResourceId) -> Result<Value, Error> {
        about(*id, || match self.resources.get(id) {
            Some(Some(bytes)) => Ok(self.game.view(*id, bytes)?.to_value()?),
            Some(None) => Err(gamearc_kfc::Error::NoSuchResource(*id).into()),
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

    /// Adds or replaces a whole resource.
    pub fn put(&mut self, id: ResourceId, value: &Value) -> Result<(), Error> {
        let bytes = about(id, || {
            let (ty, given) = (self.writable_type(id)?, value.view().ty());
            if given.hash() != ty.hash() {
                return Err(Error::WrongType(given.to_string()));
            }
            // A value from another build goes over by the names of its fields.
            Ok(if given.def().internal_hash == ty.def().internal_hash {
                value.to_bytes()
            } else {
                ty.serialize(value)
            }?)
        })?;
        self.resources.insert(id, Some(bytes));
        Ok(())
    }

    /// Removes a resource, and says whether there was one.
    pub fn remove(&mut self, id: &ResourceId) -> bool {
        let earlier = self.resources.insert(*id, None);
        earlier.map_or_else(
            || self.game.archive.index().resource(id).is_some(),
            |bytes| bytes.is_some(),
        )
    }

    /// Adds a content, and returns the name by which a resource can refer to it.
    pub fn add_content(&mut self, bytes: impl Into<Vec<u8>>) -> ContentHash {
        let bytes = bytes.into();
        let hash = ContentHash::of(&bytes);
        self.contents.insert(hash, bytes);
        hash
    }

    /// What a commit would do to the resources, field by field.
    pub fn changes(&self, job: &Job<'_>) -> Vec<Change> {
        let (game, index) = (&self.game, self.game.archive.index());
        let stored = self.resources.keys().filter_map(|id| index.resource(id));
        let mut changes = game.archive.par_walk(stored, job, |resource, old| {
            match &self.resources[&resource.id()] {
                Some(new) => Change::between(resource.id(), (game, old), (game, Ok(new))),
                None => Some(Change::removed(resource.id(), game)),
            }
        });
        let added = self
            .resources
            .iter()
            .filter(|(id, bytes)| bytes.is_some() && index.resource(id).is_none());
        changes.extend(added.map(|(id, _)| Change::added(*id, game)));
        changes.sort_by_key(Change::id);
        changes
    }

    /// Applies the edits as one [`Transaction`](gamearc_kfc::Transaction).
    pub fn commit(self, job: &Job<'_>) -> Result<Committed, Error> {
        let Game {
            archive, registry, ..
        } = self.game;
        let mut transaction = archive.edit()?;
        for (id, bytes) in self.resources {
            let Some(bytes) = bytes else {
                transaction.remove_resource(&id);
                continue;
            };
            if let Some(ty) = registry.by_hash(id.type_hash()) {
                transaction.declare_type(ty.hash(), ty.def().internal_hash);
            }
            transaction.put_resource(id, bytes)?;
        }
        self.contents
            .into_values()
            .try_for_each(|bytes| transaction.add_content(bytes).map(drop))?;
        self.content_files
            .iter()
            .try_for_each(|path| transaction.add_content_file(path).map(drop))?;
        Ok(transaction.commit(job)?)
    }

    /// The archive cannot vouch for a type that it has no resources of, so then all the others must be right.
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
            .field("resources", &self.resources.keys())
            .finish_non_exhaustive()
    }
}
