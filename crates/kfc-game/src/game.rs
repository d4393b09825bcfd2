//! The archive and the types together.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use gamearc_core::{Guid, Job, ResourceId, TypeHash};
use gamearc_kfc::Archive;
use gamearc_kfc_resource::{Registry, Type, View};
use serde::Deserialize;

use crate::assets::text::Languages;
use crate::error::about;
use crate::{Error, Resource};

type Kept = Vec<(ResourceId, Result<Vec<u8>, gamearc_kfc::Error>)>;

/// An installed client or server. Reads take `&self`, so threads can share it.
pub struct Game {
    pub(crate) archive: Archive,
    pub(crate) registry: Registry,
    /// The bytes that [`resources`](Self::resources) lends out, by type.
    kept: HashMap<TypeHash, OnceLock<Kept>>,
    pub(crate) languages: OnceLock<Languages>,
}

impl Game {
    /// Opens the game in the folder `path`, or the one that the file `path` belongs to, with its executable's types.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let archive = Archive::open(path)?;
        let executable = archive.executable();
        if !executable.exists() {
            return Err(Error::NoExecutable(executable));
        }
        let registry = Registry::open(executable)?.with_build(archive.index().build());
        Ok(Self::new(archive, registry))
    }

    /// Joins an archive with types from anywhere, such as a JSON file.
    ///
    /// A type whose layout is not the archive's gives [`Error::OtherBuild`] wherever it is used.
    pub fn new(archive: Archive, registry: Registry) -> Self {
        let kept = archive
            .index()
            .bundles()
            .map(|bundle| (bundle.type_hash(), OnceLock::new()))
            .collect();
        let mut game = Self {
            archive,
            registry,
            kept,
            languages: OnceLock::new(),
        };
        let usable: Vec<_> = game
            .kept
            .keys()
            .copied()
            .filter(|&hash| game.type_of(hash).is_ok())
            .collect();
        game.archive.settle_sizes(|id, bytes| {
            let ty = game
                .registry
                .by_hash(id.type_hash())
                .filter(|ty| usable.contains(&ty.hash()))?;
            ty.view(bytes).and_then(View::extent).ok()
        });
        game
    }

    /// The archive, in which every resource can be read as bytes.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// The archive, with the sizes that the types have settled.
    pub fn into_archive(self) -> Archive {
        self.archive
    }

    /// The types.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// The type of the resources with this hash, if its layout is the one that they were written with.
    pub fn type_of(&self, type_hash: TypeHash) -> Result<Type<'_>, Error> {
        let ty = self
            .registry
            .by_hash(type_hash)
            .ok_or(Error::UnknownType(type_hash))?;
        match self
            .archive
            .index()
            .bundle(type_hash)
            .map(|bundle| bundle.internal_hash())
        {
            Some(in_archive) if in_archive != ty.def().internal_hash => Err(Error::OtherBuild {
                name: ty.to_string(),
                in_types: ty.def().internal_hash,
                in_archive,
            }),
            _ => Ok(ty),
        }
    }

    /// Fails if any type that the archive uses has another layout in the registry.
    pub fn check_build(&self) -> Result<(), Error> {
        let mut faults = self
            .archive
            .index()
            .bundles()
            .filter_map(|bundle| self.type_of(bundle.type_hash()).err());
        faults
            .find(|fault| matches!(fault, Error::OtherBuild { .. }))
            .map_or(Ok(()), Err)
    }

    /// The resource `id`.
    pub fn resource(&self, id: &ResourceId) -> Result<Resource<'_>, Error> {
        about(*id, || {
            let bytes = self.archive.read_resource(id)?;
            Ok(Resource {
                id: *id,
                ty: self.type_of(id.type_hash())?,
                bytes,
            })
        })
    }

    /// The id of the resource with this type and GUID. Of several parts, it is the first.
    pub fn find(&self, type_name: &str, guid: Guid) -> Result<ResourceId, Error> {
        let ty = self.registry.find(type_name)?;
        self.parts(ty.hash(), guid)
            .next()
            .ok_or_else(|| Error::NoSuchGuid {
                name: ty.to_string(),
                guid,
            })
    }

    /// The ids of all resources of the type with this qualified or short name.
    pub fn ids(
        &self,
        type_name: &str,
    ) -> Result<impl Iterator<Item = ResourceId> + use<'_>, Error> {
        Ok(self
            .archive
            .index()
            .resources_of_type(self.registry.find(type_name)?.hash())
            .map(|resource| resource.id()))
    }

    /// Every resource of a type, in stored order, [read into](View::deserialize) your own struct.
    ///
    /// The struct can borrow strings and bytes, because the game keeps that type's resources in memory from now on.
    pub fn resources<'g, T: Deserialize<'g>>(
        &'g self,
        type_name: &str,
    ) -> Result<impl ExactSizeIterator<Item = Result<(ResourceId, T), Error>> + use<'g, T>, Error>
    {
        let ty = self.type_of(self.registry.find(type_name)?.hash())?;
        let load = || {
            let resources = self.archive.index().resources_of_type(ty.hash());
            self.archive
                .par_walk(resources, &Job::new(), |resource, bytes| {
                    Some((resource.id(), bytes.map(<[u8]>::to_vec)))
                })
        };
        let kept = self
            .kept
            .get(&ty.hash())
            .map_or(&[][..], |kept| kept.get_or_init(load));
        Ok(kept.iter().map(move |(id, bytes)| {
            about(*id, || {
                Ok((
                    *id,
                    ty.view(bytes.as_ref().map_err(Clone::clone)?)?
                        .deserialize()?,
                ))
            })
        }))
    }

    /// The resource that a reference or GUID refers to; `None` if it is null, or refers to nothing in this archive.
    ///
    /// Several resources can share a GUID. The reference's own type is preferred, then its subtypes, then the stored
    /// form of that type (`SoundContainerResource` for `SoundContainer`), and among equals the first part.
    pub fn follow(&self, reference: View<'_>) -> Result<Option<Resource<'_>>, Error> {
        let (guid, target) = (
            reference.as_guid()?,
            reference
                .ty()
                .inner()
                .and_then(|ty| self.registry.by_hash(ty.hash())),
        );
        let remoteness = |id: &ResourceId| match (self.registry.by_hash(id.type_hash()), target) {
            (Some(ty), Some(target)) if ty.hash() == target.hash() => 0,
            (Some(ty), Some(target)) if ty.is_a(target) => 1,
            (Some(ty), Some(target))
                if ty.name().strip_suffix("Resource") == Some(target.name()) =>
            {
                2
            }
            (Some(_), _) => 3,
            (None, _) => 4,
        };
        let candidates = self
            .archive
            .index()
            .resources_with_guid(guid)
            .filter(|_| !guid.is_nil())
            .map(|resource| resource.id());
        candidates
            .min_by_key(remoteness)
            .map(|id| self.resource(&id))
            .transpose()
    }

    /// The ids with this type and GUID, by part.
    pub(crate) fn parts(
        &self,
        type_hash: TypeHash,
        guid: Guid,
    ) -> impl Iterator<Item = ResourceId> {
        self.archive
            .index()
            .resources_with_guid(guid)
            .map(|resource| resource.id())
            .filter(move |id| id.type_hash() == type_hash)
    }

    /// A view of `bytes` as the resource `id`.
    pub(crate) fn view<'a>(&'a self, id: ResourceId, bytes: &'a [u8]) -> Result<View<'a>, Error> {
        Ok(self.type_of(id.type_hash())?.view(bytes)?)
    }
}

impl fmt::Debug for Game {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Game")
            .field("archive", &self.archive)
            .field("registry", &self.registry)
            .finish_non_exhaustive()
    }
}
