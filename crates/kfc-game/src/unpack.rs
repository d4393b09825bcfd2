//! Writing resources as JSON documents.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::OutputDir;
use gamearc_core::{Job, ResourceId, SafeName, TypeHash, UniqueNames};
use gamearc_kfc_resource::{ErrorKind, JsonStyle, Type};

use crate::error::about;
use crate::{Error, Game};

/// What an export wrote, and what it could not.
#[derive(Debug, Clone, Default)]
#[must_use = "an export goes on after a fault, and reports it only here"]
#[non_exhaustive]
pub struct Exported {
    /// The number of files or lines.
    pub written: usize,
    /// One for each thing that was left out.
    pub faults: Vec<Error>,
}

impl Exported {
    pub(crate) fn record(&mut self, result: Result<(), Error>) {
        match result {
            Ok(()) => self.written += 1,
            Err(fault) => self.faults.push(fault),
        }
    }
}

/// A folder with a subfolder for each type.
pub(crate) struct DocumentFolder(HashMap<TypeHash, OutputDir>);

impl DocumentFolder {
    pub(crate) fn create<'a>(
        folder: &OutputDir,
        types: impl Iterator<Item = Type<'a>>,
    ) -> Result<Self, Error> {
        let (mut subfolders, mut names) = (HashMap::new(), UniqueNames::new());
        for ty in types {
            if let std::collections::hash_map::Entry::Vacant(free) = subfolders.entry(ty.hash()) {
                free.insert(folder.subfolder(&names.claim(SafeName::escape(ty.name())))?);
            }
        }
        Ok(Self(subfolders))
    }

    pub(crate) fn write(
        &self,
        id: ResourceId,
        fill: impl FnOnce(&mut dyn Write, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let folder = self
            .0
            .get(&id.type_hash())
            .ok_or(Error::UnknownType(id.type_hash()))?;
        folder
            .write_with(&SafeName::escape(format!("{id}.json")), |file, path| {
                fill(file, path)
            })
            .map(drop)
    }
}

impl Game {
    /// Writes each resource, or each of one type, to `<folder>/<TypeName>/<id>.json`, in parallel.
    ///
    /// A resource that fails is reported, and the rest goes on. Types of another build fail it all.
    pub fn unpack(
        &self,
        folder: impl AsRef<Path>,
        type_name: Option<&str>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        let resources = self.select(type_name)?;
        let mut used: Vec<_> = resources
            .iter()
            .map(|resource| resource.id().type_hash())
            .collect();
        used.sort_unstable();
        used.dedup();
        let documents = DocumentFolder::create(
            &OutputDir::create(folder)?,
            used.into_iter()
                .filter_map(|hash| self.registry.by_hash(hash)),
        )?;
        let total = resources.len();
        let faults = self.archive.par_walk(resources, job, |resource, bytes| {
            let id = resource.id();
            let write = || {
                let view = self.view(id, bytes?)?;
                documents.write(id, |file, _| {
                    Ok(view.write_document(id, JsonStyle::Indented, file)?)
                })
            };
            about(id, write).err()
        });
        Ok(Exported {
            written: total - faults.len(),
            faults,
        })
    }

    /// Like [`unpack`](Self::unpack), as JSON Lines in stored order. Only a failure of `writer` ends it early.
    pub fn unpack_lines(
        &self,
        mut writer: impl Write,
        type_name: Option<&str>,
        job: &Job<'_>,
    ) -> Result<Exported, Error> {
        /// A line for a larger resource is not held in memory, but tried out first and then streamed.
        const LARGEST_HELD: usize = 1 << 20;
        let (mut exported, mut line) = (Exported::default(), Vec::new());
        self.archive
            .walk(self.select(type_name)?, job, |resource, bytes| {
                let id = resource.id();
                let write = || {
                    let (len, view) = bytes
                        .map_err(Error::from)
                        .and_then(|bytes| Ok((bytes.len(), self.view(id, bytes)?)))?;
                    if len > LARGEST_HELD {
                        view.write_document(id, JsonStyle::Compact, std::io::sink())?;
                        return Ok(view.write_document(id, JsonStyle::Compact, &mut writer)?);
                    }
                    line.clear();
                    view.write_document(id, JsonStyle::Compact, &mut line)?;
                    writer
                        .write_all(&line)
                        .map_err(|cause| Error::Typed(ErrorKind::Write(cause.into()).into()))
                };
                match { write }() {
                    Err(Error::Typed(error)) if matches!(error.kind(), ErrorKind::Write(_)) => {
                        return Err(Error::Typed(error));
                    }
                    result => exported.record(result.map_err(|error| error.in_resource(id))),
                }
                Ok(())
            })?;
        Ok(exported)
    }

    fn select(&self, type_name: Option<&str>) -> Result<Vec<gamearc_kfc::Resource>, Error> {
        let index = self.archive.index();
        match type_name {
            Some(name) => Ok(index
                .resources_of_type(self.type_of(self.registry.find(name)?.hash())?.hash())
                .collect()),
            None => self.check_build().map(|()| index.resources().collect()),
        }
    }
}
