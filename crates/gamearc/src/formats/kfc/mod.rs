//! Enshrouded's archives: `resources/<id>.bin` and `contents/<hash>.bin`.

mod pack;
#[cfg(feature = "kfc-game")]
mod typed;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::IoContext;
use gamearc_core::{Job, SafeName};
use gamearc_kfc::{self as kfc, Archive, Content, IndexError, Resource, TypeHash};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use self::pack::pack;
use super::{Format, not_ours};
use crate::extract::Extraction;
use crate::manifest::{self, Kind, Manifest, Word, is_default};
use crate::{Entry, Error, Extracted, Verified, Warning};

const RESOURCES: &str = "resources";
const CONTENTS: &str = "contents";

/// The files' names say which entries there are, so this needs no list.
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

/// `None` if `path` is a file of no KFC archive.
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
        let resources = self
            .index()
            .resources()
            .map(|resource| resource_entry(self, resource));
        Box::new(resources.chain(self.index().contents().map(content_entry)))
    }

    fn look_up(&self, name: &str) -> Option<Entry> {
        match name.parse() {
            Ok(id) => self
                .index()
                .resource(&id)
                .map(|resource| resource_entry(self, resource)),
            Err(_) => self.index().content(&name.parse().ok()?).map(content_entry),
        }
    }

    fn bytes(&self, entry: &Entry) -> Result<Cow<'_, [u8]>, Error> {
        Ok(Cow::Owned(match entry.name.parse() {
            Ok(id) => self.read_resource(&id)?.into(),
            Err(_) => self.read_content(&entry.name.parse().map_err(|_| not_ours(entry))?)?,
        }))
    }

    fn check(&self, job: &Job<'_>) -> Verified {
        let verified = Verified::of(self.verify(job), Warning::Kfc);
        #[cfg(feature = "kfc-game")]
        let verified = typed::with_types(verified, self, job);
        verified
    }

    fn extract(&self, extraction: &Extraction<'_>) -> Result<Extracted, Error> {
        let (index, job) = (self.index(), extraction.job);
        let wants =
            |folder: &str, name: String| extraction.wants(&name, &format!("{folder}/{name}.bin"));
        let subfolder = |name| extraction.folder.subfolder(&SafeName::escape(name));
        let (resource_folder, content_folder) = (subfolder(RESOURCES)?, subfolder(CONTENTS)?);
        let mut description = Description {
            name: self
                .path()
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            version: index.version().to_string(),
            build: index.build().into_owned(),
            partial: true,
            internal_hashes: index
                .bundles()
                .map(|bundle| (bundle.type_hash(), Word(bundle.internal_hash())))
                .collect(),
        };
        let earlier = Manifest::open(&extraction.folder.path().join(manifest::FILE_NAME))
            .and_then(|(manifest, _)| manifest.archive::<Description>());
        if let Some(Description { name, build, .. }) = earlier.ok().filter(|earlier| {
            (&earlier.name, &earlier.build) != (&description.name, &description.build)
        }) {
            // Its files would pass for this build's, and packing would put them into the game.
            let reason = format!(
                "it holds what was extracted from {name} of the build \"{build}\"; use an empty folder"
            );
            return Err(Error::WrongTarget {
                path: extraction.folder.path().to_owned(),
                reason,
            });
        }
        // If this run is cut off, an earlier run's manifest must not vouch for the folder.
        manifest::write(&extraction.folder, Kind::Kfc, &description)?;

        let mut tried = 0;
        let resources = index
            .resources()
            .filter(|resource| wants(RESOURCES, resource.id().to_string()))
            .inspect(|_| tried += 1);
        let mut faults: Vec<Error> = self.par_walk(resources, job, |resource, bytes| {
            let write = |bytes| {
                Ok(resource_folder
                    .write(&SafeName::escape(format!("{}.bin", resource.id())), bytes)?)
            };
            bytes.and_then(write).err().map(Error::from)
        });

        let mut contents = index.contents_in_stored_order();
        contents.retain(|content| wants(CONTENTS, content.hash().to_string()));
        let meter = job.meter(contents.iter().map(Content::size).sum());
        let write = |content: &Content| {
            meter.advance(content.size());
            let reader = self.open_content(&content.hash())?;
            content_folder.write_with(
                &SafeName::escape(format!("{}.bin", content.hash())),
                |file, path| {
                    reader.stream_verified(|piece| {
                        Ok::<_, Error>(file.write_all(piece).cannot("write", path)?)
                    })
                },
            )
        };
        job.workers().run(|| {
            faults.par_extend(
                contents
                    .par_iter()
                    .filter_map(|content| write(content).err()),
            );
        });

        let written = tried + contents.len() - faults.len();
        description.partial = written < index.resources().len() + index.contents().len();
        manifest::write(&extraction.folder, Kind::Kfc, &description)?;
        Ok(Extracted::new(written, faults, Vec::new()))
    }
}
