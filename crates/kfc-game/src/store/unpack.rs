//! Writing resources as JSON documents.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::OutputDir;
use gamearc_core::{Job, ResourceId, SafeName, TypeHash, UniqueNames};
use gamearc_kfc_resource::{JsonStyle, Type, View};

use crate::error::about;
use crate::{Error, Exported, Game};

/// A folder with a subfolder for each type.
pub(crate) struct DocumentFolder(HashMap<TypeHash, OutputDir>);

impl DocumentFolder {
    pub(crate) fn create<'a>(
        folder: &OutputDir,
        types: impl Iterator<Item = Type<'a>>,
    ) -> Result<Self, Error> {
        let mut subfolders = HashMap::new();
        let mut names = UniqueNames::new();
        for ty in types {
            if let Entry::Vacant(free) = subfolders.entry(ty.hash()) {
                let name = names.claim(SafeName::escape(ty.name()));
                free.insert(folder.subfolder(&name)?);
            }
        }
        Ok(Self(subfolders))
    }

    /// Creates the document of the resource `id`, for `fill` to write.
    pub(crate) fn write(
        &self,
        id: ResourceId,
        fill: impl FnOnce(&mut dyn Write, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let folder = self
            .0
            .get(&id.type_hash())
            .ok_or(Error::UnknownType(id.type_hash()))?;
        let name = SafeName::escape(format!("{id}.json"));
        folder.write_with(&name, |file, path| fill(file, path))?;
        Ok(())
    }

    /// Writes all of a resource.
    pub(crate) fn write_whole(&self, id: ResourceId, view: View<'_>) -> Result<(), Error> {
        self.write(id, |file, _| {
            Ok(view.write_document(id, JsonStyle::Indented, file)?)
        })
    }
}

pub(crate) fn unpack(
    game: &Game,
    folder: impl AsRef<Path>,
    type_name: Option<&str>,
    job: &Job<'_>,
) -> Result<Exported, Error> {
    let resources = select(game, type_name)?;
    let hashes: BTreeSet<_> = resources
        .iter()
        .map(|resource| resource.id().type_hash())
        .collect();
    let types = hashes
        .into_iter()
        .filter_map(|hash| game.registry.by_hash(hash));
    let documents = DocumentFolder::create(&OutputDir::create(folder)?, types)?;
    let total = resources.len();
    let faults = game.archive.par_walk(resources, job, |resource, bytes| {
        let id = resource.id();
        about(id, || documents.write_whole(id, game.view(id, bytes?)?)).err()
    });
    job.check_cancelled()?;
    Ok(Exported::new(total - faults.len(), faults))
}

/// The resources of one type, or all of them. Fails if their types are of another build.
pub(crate) fn select(
    game: &Game,
    type_name: Option<&str>,
) -> Result<Vec<gamearc_kfc::Resource>, Error> {
    let index = game.archive.index();
    let Some(name) = type_name else {
        game.check_build()?;
        return Ok(index.resources().collect());
    };
    Ok(index
        .resources_of_type(game.type_named(name)?.hash())
        .collect())
}
