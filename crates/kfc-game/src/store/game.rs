//! The archive and the types together.

use std::collections::HashMap;
use std::fmt;
use std::io::ErrorKind::NotFound;
use std::path::Path;
use std::sync::OnceLock;

use gamearc_core::{Guid, Job, ResourceId, TypeHash};
use gamearc_kfc::Archive;
use gamearc_kfc_resource::{Registry, Type, View};
use serde::Deserialize;

use super::Resource;
use crate::Error;
use crate::error::about;
use crate::strings::Languages;

/// A stored resource whose bytes stay in memory once they have been read.
struct Cached {
    resource: gamearc_kfc::Resource,
    bytes: OnceLock<Vec<u8>>,
    /// Set once its blobs have been found valid.
    is_checked: OnceLock<()>,
}

/// An installed game client or dedicated server. Reading takes `&self`, so threads can share it.
pub struct Game {
    pub(crate) archive: Archive,
    pub(crate) registry: Registry,
    /// Each type's resources, in stored order.
    cached: HashMap<TypeHash, OnceLock<Vec<Cached>>>,
    pub(crate) languages: OnceLock<Languages>,
}

impl Game {
    /// Opens a game, and reads its types from its executable.
    ///
    /// `path` is the game's folder or any file of its archive. The path of a `.kfc.bak` opens the
    /// stock game for reading.
    ///
    /// Fails if the index or the executable is missing or damaged.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_archive(Archive::open(path)?)
    }

    /// Like [`open`](Self::open), for an archive that is in memory or was opened with other
    /// options.
    ///
    /// ```no_run
    /// use gamearc_kfc::{Archive, Options};
    /// use gamearc_kfc_game::Game;
    ///
    /// # let (executable, index, resources) = (Vec::new(), Vec::new(), Vec::new());
    /// let files = [
    ///     ("enshrouded.exe", executable),
    ///     ("enshrouded.kfc", index),
    ///     ("enshrouded.kfc_resources", resources),
    /// ];
    /// let game = Game::from_archive(Archive::from_files(files, Options::new())?)?;
    /// # Ok::<_, gamearc_kfc_game::Error>(())
    /// ```
    pub fn from_archive(archive: Archive) -> Result<Self, Error> {
        let executable = match archive.read_executable() {
            Ok(executable) => executable,
            Err(gamearc_kfc::Error::File(error)) if error.io_error().kind() == NotFound => {
                return Err(Error::NoExecutable(archive.executable()));
            }
            Err(gamearc_kfc::Error::File(error)) => return Err(Error::Typed(error.into())),
            Err(error) => return Err(error.into()),
        };
        let registry = Registry::from_file(&executable)?.with_build(archive.index().build());
        Ok(Self::new(archive, registry))
    }

    /// Combines an archive with types from any source, such as a JSON file.
    ///
    /// If a type's layout differs from the one in the archive, using that type fails, and the
    /// [innermost](Error::innermost) error is [`Error::OtherBuild`].
    pub fn new(mut archive: Archive, registry: Registry) -> Self {
        let layouts: HashMap<_, _> = archive
            .index()
            .bundles()
            .map(|bundle| (bundle.type_hash(), bundle.internal_hash()))
            .collect();
        archive.settle_sizes(|id, bytes| {
            let ty = registry.by_hash(id.type_hash())?;
            if layouts.get(&ty.hash()) != Some(&ty.def().internal_hash) {
                return None;
            }
            ty.view(bytes).and_then(View::extent).ok()
        });
        Self {
            archive,
            registry,
            cached: layouts
                .into_keys()
                .map(|hash| (hash, OnceLock::new()))
                .collect(),
            languages: OnceLock::new(),
        }
    }

    /// Returns the archive, in which every resource can be read as bytes.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Returns the archive. It keeps the resource sizes that were determined from the types.
    pub fn into_archive(self) -> Archive {
        self.archive
    }

    /// Returns the game's types.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// Returns the type with this hash. Fails if it is unknown, or if its layout differs from the
    /// one in the archive.
    pub fn type_of(&self, type_hash: TypeHash) -> Result<Type<'_>, Error> {
        let ty = self
            .registry
            .by_hash(type_hash)
            .ok_or(Error::UnknownType(type_hash))?;
        if let Some(bundle) = self.archive.index().bundle(type_hash)
            && bundle.internal_hash() != ty.def().internal_hash
        {
            return Err(Error::OtherBuild {
                name: ty.to_string(),
                in_types: ty.def().internal_hash,
                in_archive: bundle.internal_hash(),
            });
        }
        Ok(ty)
    }

    /// Like [`type_of`](Self::type_of), by a qualified or short name.
    pub(crate) fn type_named(&self, name: &str) -> Result<Type<'_>, Error> {
        self.type_of(self.registry.find(name)?.hash())
    }

    /// Checks that every type in the archive has the same layout in the registry.
    pub fn check_build(&self) -> Result<(), Error> {
        for bundle in self.archive.index().bundles() {
            if let Err(fault @ Error::OtherBuild { .. }) = self.type_of(bundle.type_hash()) {
                return Err(fault);
            }
        }
        Ok(())
    }

    /// Reads the resource `id`. Fails if it does not exist or cannot be read, or if its type is
    /// unknown or from another build.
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

    /// Returns the id of the resource with this type and GUID. If it has several parts, this is the
    /// first.
    pub fn find(&self, type_name: &str, guid: Guid) -> Result<ResourceId, Error> {
        let ty = self.registry.find(type_name)?;
        self.parts(ty.hash(), guid)
            .next()
            .ok_or_else(|| Error::NoSuchGuid {
                name: ty.to_string(),
                guid,
            })
    }

    /// Returns the ids of all resources of the type with this qualified or short name. They are in
    /// stored order, so a loop over them decompresses each chunk once.
    pub fn ids(
        &self,
        type_name: &str,
    ) -> Result<impl Iterator<Item = ResourceId> + use<'_>, Error> {
        let ty = self.registry.find(type_name)?;
        Ok(self
            .cached(ty.hash())
            .iter()
            .map(|cached| cached.resource.id()))
    }

    /// [Deserializes](View::deserialize) every resource of a type into your own struct, in stored
    /// order.
    ///
    /// The struct can borrow strings and bytes, because the resources of that type stay in memory
    /// until the game is dropped.
    pub fn resources<'g, T: Deserialize<'g>>(
        &'g self,
        type_name: &str,
    ) -> Result<impl ExactSizeIterator<Item = Result<(ResourceId, T), Error>> + use<'g, T>, Error>
    {
        let ty = self.type_named(type_name)?;
        let all = self.read_all(ty.hash(), &Job::new());
        Ok(all.map(move |(id, bytes)| about(id, || Ok((id, ty.view(bytes?)?.deserialize()?)))))
    }

    /// The bytes of each resource of a type, in stored order. They stay in memory from now on.
    fn read_all<'g>(
        &'g self,
        type_hash: TypeHash,
        job: &Job<'_>,
    ) -> impl ExactSizeIterator<Item = (ResourceId, Result<&'g [u8], gamearc_kfc::Error>)> + use<'g>
    {
        let cached = self.cached(type_hash);
        let mut failures = self.read_missing(cached, job);
        cached.iter().map(
            move |Cached {
                      resource, bytes, ..
                  }| {
                let id = resource.id();
                let failure = || {
                    failures
                        .remove(&id)
                        .unwrap_or(gamearc_kfc::Error::NoSuchResource(id))
                };
                (id, bytes.get().map(Vec::as_slice).ok_or_else(failure))
            },
        )
    }

    pub(crate) fn has(&self, id: &ResourceId) -> bool {
        self.archive.index().resource(id).is_some()
    }

    /// Reads the stored ones of `ids` into memory. A failure is reported when the resource is used.
    pub(crate) fn load(&self, ids: impl IntoIterator<Item = ResourceId>, job: &Job<'_>) {
        let cached = ids.into_iter().filter_map(|id| self.find_cached(&id));
        let missing: Vec<_> = cached
            .filter(|cached| cached.bytes.get().is_none())
            .collect();
        // A single resource is better read through the archive's cache of chunks.
        if missing.len() > 1 {
            self.read_missing(missing, &job.silent());
        }
    }

    /// The stored resource `id`, whose blobs have been checked. It stays in memory from now on.
    pub(crate) fn stored(&self, id: &ResourceId) -> Result<View<'_>, Error> {
        about(*id, || {
            let cached = self.find_cached(id);
            let cached = cached.ok_or(gamearc_kfc::Error::NoSuchResource(*id))?;
            let bytes = if let Some(bytes) = cached.bytes.get() {
                bytes
            } else {
                let bytes = self.archive.read_resource(id)?;
                cached.bytes.get_or_init(|| bytes.to_vec())
            };
            let view = self.view(*id, bytes)?;
            if cached.is_checked.get().is_none() {
                view.extent()?;
                cached.is_checked.get_or_init(|| ());
            }
            Ok(view)
        })
    }

    /// The stored bytes of the resource `id`, if they are in memory.
    pub(crate) fn in_memory(&self, id: &ResourceId) -> Option<&[u8]> {
        self.cached.get(&id.type_hash())?.get()?;
        Some(self.find_cached(id)?.bytes.get()?)
    }

    fn find_cached(&self, id: &ResourceId) -> Option<&Cached> {
        let offset = self.archive.index().resource(id)?.offset();
        let all = self.cached(id.type_hash());
        let place = |cached: &Cached| (cached.resource.offset(), cached.resource.id());
        all.get(all.binary_search_by_key(&(offset, *id), place).ok()?)
    }

    fn cached(&self, type_hash: TypeHash) -> &[Cached] {
        let Some(cell) = self.cached.get(&type_hash) else {
            return &[];
        };
        cell.get_or_init(|| {
            let resources = self.archive.index().resources_of_type(type_hash);
            let mut cached: Vec<_> = resources
                .map(|resource| Cached {
                    resource,
                    bytes: OnceLock::new(),
                    is_checked: OnceLock::new(),
                })
                .collect();
            cached.sort_unstable_by_key(|cached| (cached.resource.offset(), cached.resource.id()));
            cached
        })
    }

    /// Reads those of `cached` that have no bytes yet, and returns the failures, which the next
    /// call tries again.
    ///
    /// No cell is held meanwhile. A rayon thread that waits runs other tasks, and one of those may
    /// come here too.
    fn read_missing<'g>(
        &self,
        cached: impl IntoIterator<Item = &'g Cached>,
        job: &Job<'_>,
    ) -> HashMap<ResourceId, gamearc_kfc::Error> {
        let missing: HashMap<_, _> = cached
            .into_iter()
            .filter(|cached| cached.bytes.get().is_none())
            .map(|cached| (cached.resource, &cached.bytes))
            .collect();
        let failures =
            self.archive.par_walk(
                missing.keys().copied(),
                job,
                |resource, bytes| match bytes {
                    Ok(bytes) => {
                        missing[&resource].get_or_init(|| bytes.to_vec());
                        None
                    }
                    Err(failure) => Some((resource.id(), failure)),
                },
            );
        failures.into_iter().collect()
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
