//! One resource of a game.

use gamearc_core::ResourceId;
use gamearc_kfc::ResourceBytes;
use gamearc_kfc_resource::{Registry, Type, View};
use serde::Deserialize;

use crate::Error;
use crate::error::about;

/// A resource's bytes with their type.
#[derive(Debug, Clone)]
pub struct Resource<'g> {
    pub(crate) id: ResourceId,
    pub(crate) ty: Type<'g>,
    pub(crate) bytes: ResourceBytes<'g>,
}

impl<'g> Resource<'g> {
    /// Returns the resource's GUID, type hash and part.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Returns the type of its root value.
    pub fn ty(&self) -> Type<'g> {
        self.ty
    }

    /// Returns the decompressed bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the root value. Fails if the resource is too short for its type.
    pub fn view(&self) -> Result<View<'_>, Error> {
        self.get("")
    }

    /// Returns the value at a path such as `equipment.slot` or `tags[2].id`.
    pub fn get(&self, path: &str) -> Result<View<'_>, Error> {
        about(self.id, || Ok(self.ty.view(&self.bytes)?.get(path)?))
    }

    /// [Deserializes](View::deserialize) the resource into your own struct.
    pub fn deserialize<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        about(self.id, || Ok(self.view()?.deserialize()?))
    }

    /// Converts it to a resource that does not borrow the game, which you can store or send to
    /// another thread.
    pub fn into_owned(self) -> OwnedResource {
        OwnedResource {
            id: self.id,
            registry: self.ty.registry().clone(),
            bytes: self.bytes.into_owned(),
        }
    }
}

/// A [`Resource`] that owns its bytes and shares the game's types. Clones are cheap.
#[derive(Debug, Clone)]
pub struct OwnedResource {
    id: ResourceId,
    registry: Registry,
    bytes: ResourceBytes<'static>,
}

impl OwnedResource {
    /// Returns the resource's GUID, type hash and part.
    pub fn id(&self) -> ResourceId {
        self.id
    }

    /// Returns the decompressed bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the root value. Fails if the resource is too short for its type.
    pub fn view(&self) -> Result<View<'_>, Error> {
        let type_hash = self.id.type_hash();
        let ty = self.registry.by_hash(type_hash);
        let ty = ty.ok_or(Error::UnknownType(type_hash))?;
        about(self.id, || Ok(ty.view(&self.bytes)?))
    }

    /// Returns the value at a path such as `equipment.slot` or `tags[2].id`.
    pub fn get(&self, path: &str) -> Result<View<'_>, Error> {
        about(self.id, || Ok(self.view()?.get(path)?))
    }

    /// [Deserializes](View::deserialize) the resource into your own struct.
    pub fn deserialize<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        about(self.id, || Ok(self.view()?.deserialize()?))
    }
}
