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
use gamearc_kfc::{self as kfc, Archive, Content, IndexError, Resource, TypeHash};
use serde::{Deserialize, Serialize};

pub(crate) use self::create::create;
pub(crate) use self::patch::patch;
use super::{Format, Visit, foreign_entry, read_one_by_one};
use crate::extract::Extraction;
use crate::json::{Word, is_default};
use crate::{Entry, Error, Extracted, Verified, Warning};

const RESOURCES: &str = "resources";
const CONTENTS: &str = "contents";

/// A KFC archive in a manifest. It lists no entries, as the files' names say which there are.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Description {
    name: String,
    version: String,
    build: String,
    /// Some entries were not extracted, so a missing file is no removal.
    #[serde(default, skip_serializing_if = "is_default")]
    partial: bool,
    internal_hashes: BTreeMap<TypeHash, Word>,
}

/// Opens the archive that `path` belongs to. `None` if it is a file of no KFC archive.
pub(crate) fn open(path: &Path) -> Result<Option<Archive>, Error> {
    let archive = match Archive::open(path) {
        Err(kfc::Error::Index {
            path: index,
            cause: IndexError::NotKfc(_),
            ..
        }) if index == path => return Ok(None),
        Err(kfc::Error::NoArchive(_)) if !path.is_dir() => return Ok(None),
        opened => opened?,
    };
    // The game's types tell the sizes that another tool's patch left in doubt.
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
        "resource, size in doubt"
    };
    Entry {
        name: resource.id().to_string(),
        size: size.least(),
        details: details.to_owned(),
        position: 0,
    }
}

fn content_entry(content: Content) -> Entry {
    let details = format!(
        "content, container {} at {}",
        content.container(),
        content.offset()
    );
    Entry {
        name: content.hash().to_string(),
        size: content.size(),
        details,
        position: 0,
    }
}

impl Format for Archive {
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
            .map(content_entry);
        Box::new(resources.chain(contents))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        if let Ok(id) = name.parse() {
            let resource = self.index().resource(&id)?;
            return Some(resource_entry(self, resource));
        }
        let hash = name.parse().ok()?;
        self.index().content(&hash).map(content_entry)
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
            let id = entry.name.parse().ok();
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
