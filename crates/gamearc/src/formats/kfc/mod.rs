//! Enshrouded's archives: `resources/<id>.bin` and `contents/<hash>.bin`.

mod create;
mod digests;
mod extract;
mod inputs;
mod losses;
mod patch;
#[cfg(feature = "kfc-game")]
mod typed;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;
use std::path::Path;

use gamearc_core::Job;
use gamearc_core::fs::FileBytes;
use gamearc_kfc::{self as kfc, Archive, Content, IndexError, Resource, TypeHash};
use serde::{Deserialize, Serialize};

use super::{Format, Rebuilt, Replacement, Visit, foreign_entry, read_one_by_one};
use crate::extract::Extraction;
use crate::json::{Word, is_default};
use crate::pack::{Request, Target};
use crate::{Decoded, Entry, Error, Extracted, Verified, Warning};

const RESOURCES: &str = "resources";
const CONTENTS: &str = "contents";

/// A KFC archive in a manifest. It lists no entries, as the files' names say which there are.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Description {
    name: String,
    version: String,
    build: String,
    /// Some entries were not extracted, so a missing file does not mean that its entry is to be
    /// removed.
    #[serde(default, skip_serializing_if = "is_default")]
    partial: bool,
    internal_hashes: BTreeMap<TypeHash, Word>,
}

/// Opens the archive that `path` belongs to. `None` if it is a file of no KFC archive.
fn open(path: &Path) -> Result<Option<Archive>, Error> {
    let archive = match Archive::open(path) {
        Err(kfc::Error::Index {
            path: index,
            cause: IndexError::NotKfc(_),
            ..
        }) if index == path => return Ok(None),
        Err(kfc::Error::NoArchive(_)) if !path.is_dir() => return Ok(None),
        opened => opened?,
    };
    // The game's types give the exact sizes that another tool's patch left uncertain.
    #[cfg(feature = "kfc-game")]
    if archive.index().has_sizes_in_doubt()
        && let Ok(game) = gamearc_kfc_game::Game::open(path)
    {
        return Ok(Some(game.into_archive()));
    }
    Ok(Some(archive))
}

fn resource_entry(archive: &Archive, resource: Resource) -> Entry {
    let size = archive.index().size_of(resource);
    let details = if size.exact().is_some() {
        "resource"
    } else {
        "resource, size uncertain"
    };
    Entry {
        name: resource.id().to_string(),
        size: size.least(),
        details: details.to_owned(),
        index: archive
            .index()
            .resource_map()
            .position(&resource.id())
            .unwrap_or_default(),
    }
}

fn content_entry(archive: &Archive, content: Content) -> Entry {
    let index = archive.index();
    let position = index.content_map().position(&content.hash());
    let details = format!(
        "content, container {} at {}",
        content.container(),
        content.offset()
    );
    Entry {
        name: content.hash().to_string(),
        size: content.size(),
        details,
        index: index.resources().len() + position.unwrap_or_default(),
    }
}

impl Format for Archive {
    fn recognises(file: &FileBytes) -> bool {
        file.starts_with(b"KFC")
    }

    fn open_file(path: &Path) -> Result<crate::Archive, Error> {
        Ok(crate::Archive::Kfc(Self::open(path)?.into()))
    }

    fn open_bytes(file: FileBytes) -> Result<crate::Archive, Error> {
        let files = [(file.path().with_extension("kfc"), file.to_vec())];
        let archive = Self::from_files(files, kfc::Options::new())?;
        Ok(crate::Archive::Kfc(archive.into()))
    }

    fn open_related(path: &Path) -> Result<Option<crate::Archive>, Error> {
        Ok(open(path)?.map(|archive| crate::Archive::Kfc(archive.into())))
    }

    fn from_any(archive: crate::Archive) -> Result<Self, crate::Archive> {
        match archive {
            crate::Archive::Kfc(archive) => Ok(*archive),
            other => Err(other),
        }
    }

    fn pack(request: Request<'_>) -> Result<Vec<Warning>, Error> {
        let manifest = request.required_manifest()?;
        let Request {
            folder,
            path,
            guard,
            job,
            ..
        } = request;
        match Target::open(path) {
            Target::Archive(archive) => patch::patch(manifest, folder, archive, guard, job),
            Target::Nothing => create::create(manifest, folder, path, guard, job),
            // An archive of several files cannot take another's place in one step, even by force.
            Target::Other(reason) => Err(Error::WrongTarget {
                path: path.to_owned(),
                reason,
            }),
        }
    }

    fn description(&self) -> String {
        self.index().version().to_string()
    }

    fn list(&self) -> Box<dyn Iterator<Item = Entry> + '_> {
        let index = self.index();
        let resources = index
            .resources_in_stored_order()
            .into_iter()
            .map(|resource| resource_entry(self, resource));
        let contents = index
            .contents_in_stored_order()
            .into_iter()
            .map(|content| content_entry(self, content));
        Box::new(resources.chain(contents))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        if let Ok(id) = name.parse() {
            let resource = self.index().resource(&id)?;
            return Some(resource_entry(self, resource));
        }
        let hash = name.parse().ok()?;
        Some(content_entry(self, self.index().content(&hash)?))
    }

    fn has(&self, entry: &Entry) -> bool {
        self.look_up(&entry.name).as_ref() == Some(entry)
    }

    fn decoded(&self, entry: &Entry) -> Result<Decoded, Error> {
        #[cfg(feature = "kfc-game")]
        if let Ok(id) = entry.name.parse() {
            return typed::decode(self, &id);
        }
        Ok(Decoded::Bytes)
    }

    fn rebuilt(&self, _: &Entry, _: Replacement<'_>) -> Result<Rebuilt, Error> {
        Err(Error::NotReplaceable(
            "a KFC archive is several files, so it can only be patched in its folder",
        ))
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        if let Ok(id) = entry.name.parse() {
            return Ok(Cow::Owned(self.read_resource(&id)?.into()));
        }
        let hash = entry.name.parse().map_err(|_| foreign_entry(entry))?;
        Ok(Cow::Owned(self.read_content(&hash)?))
    }

    fn read_each(&self, entries: Vec<Entry>, job: &Job<'_>, visit: Visit<'_>) -> ControlFlow<()> {
        let mut resources = HashMap::new();
        let mut others = Vec::new();
        for entry in entries {
            let id = entry.name.parse().ok().filter(|_| self.has(&entry));
            match id.and_then(|id| self.index().resource(&id)) {
                Some(resource) if !resources.contains_key(&resource) => {
                    resources.insert(resource, entry);
                }
                _ => others.push(entry),
            }
        }
        let walked = self.walk(resources.keys().copied(), job, |resource, bytes| {
            let flow = visit(&resources[&resource], bytes.map_err(Error::from));
            flow.continue_value().ok_or(())
        });
        if walked.is_err() {
            return ControlFlow::Break(());
        }
        others.sort_by_cached_key(|entry| {
            let content = self.index().content(&entry.name.parse().ok()?)?;
            Some((content.container(), content.offset()))
        });
        read_one_by_one(self, &others, job, visit)
    }

    fn check(&self, job: &Job<'_>) -> Verified {
        let verified = Verified::of(self.verify(job), Warning::Kfc);
        #[cfg(feature = "kfc-game")]
        let verified = typed::with_types(verified, self, job);
        verified
    }

    fn extract(&self, extraction: Extraction<'_>) -> Result<Extracted, Error> {
        extract::extract(self, extraction)
    }
}
