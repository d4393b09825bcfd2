//! What differs between two installs.

mod change;
pub(crate) mod compare;
mod layout;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::{IoContext, OutputDir};
use gamearc_core::{ContentHash, Job, ResourceId, SafeName, TypeHash};

pub use self::change::{Change, ChangeKind, FieldChange};
use self::compare::{object_text, quoted};
use crate::error::about;
use crate::mods::CONTENTS_FOLDER;
use crate::unpack::DocumentFolder;
use crate::{Error, Exported, Game};

/// The differences between two installs, each read with its own types.
#[derive(Debug)]
pub struct Diff<'g> {
    old: &'g Game,
    new: &'g Game,
    changes: Vec<Change>,
}

/// What the walk over the new game learns about a resource that both games have.
enum Finding {
    Changed(Change),
    /// Its new bytes, to be compared when the old ones come by.
    OtherBytes(ResourceId, Result<Vec<u8>, gamearc_kfc::Error>),
}

/// The resources of `game` whose ids `other` has too.
fn shared<'a>(game: &'a Game, other: &'a Game) -> impl Iterator<Item = gamearc_kfc::Resource> {
    let resources = game.archive.index().resources();
    resources.filter(|resource| other.archive.index().resource(&resource.id()).is_some())
}

impl<'g> Diff<'g> {
    /// Compares every resource. Memory grows with what differs, and not with the games.
    pub fn between(old: &'g Game, new: &'g Game, job: &Job<'_>) -> Self {
        let old_index = old.archive.index();
        let new_index = new.archive.index();
        // The two archives may be stored in different orders, so each is walked in its own, and
        // digests are compared.
        let hasher = RandomState::new();
        let old_digests = old
            .archive
            .par_walk(shared(old, new), job, |resource, bytes| {
                Some((resource.id(), hasher.hash_one(bytes.ok()?)))
            });
        let old_digests: HashMap<_, _> = old_digests.into_iter().collect();

        let changed_types = layout::changed_types(&old.registry, &new.registry);
        let is_laid_out_alike = |ty: TypeHash| {
            let layout_in = |game: &Game| {
                game.archive
                    .index()
                    .bundle(ty)
                    .map(|bundle| bundle.internal_hash())
            };
            layout_in(old) == layout_in(new) && !changed_types.contains(&ty)
        };
        let findings = new
            .archive
            .par_walk(shared(new, old), job, |resource, bytes| {
                let id = resource.id();
                match bytes {
                    Ok(bytes) if old_digests.get(&id) == Some(&hasher.hash_one(bytes)) => {
                        if is_laid_out_alike(id.type_hash()) {
                            return None;
                        }
                        // The same bytes under another layout may be another value.
                        Change::between(id, (old, Ok(bytes)), (new, Ok(bytes)))
                            .map(Finding::Changed)
                    }
                    _ => Some(Finding::OtherBytes(id, bytes.map(<[u8]>::to_vec))),
                }
            });
        let mut changes = Vec::new();
        let mut new_bytes = HashMap::new();
        for finding in findings {
            match finding {
                Finding::Changed(change) => changes.push(change),
                Finding::OtherBytes(id, bytes) => {
                    new_bytes.insert(id, bytes);
                }
            }
        }

        let suspects = new_bytes.keys().filter_map(|id| old_index.resource(id));
        changes.extend(old.archive.par_walk(suspects, job, |resource, bytes| {
            let id = resource.id();
            let new_bytes = new_bytes[&id].as_deref().map_err(Clone::clone);
            Change::between(id, (old, bytes), (new, new_bytes))
        }));
        for resource in new_index.resources() {
            if old_index.resource(&resource.id()).is_none() {
                changes.push(Change::added(resource.id(), new));
            }
        }
        for resource in old_index.resources() {
            if new_index.resource(&resource.id()).is_none() {
                changes.push(Change::removed(resource.id(), old));
            }
        }
        changes.sort_by_key(Change::id);
        Self { old, new, changes }
    }

    /// The resources that differ, sorted by id.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The contents that only the new game has.
    pub fn added_contents(&self) -> impl Iterator<Item = ContentHash> {
        contents_only_in(self.new, self.old)
    }

    /// The contents that only the old game has.
    pub fn removed_contents(&self) -> impl Iterator<Item = ContentHash> {
        contents_only_in(self.old, self.new)
    }

    /// Writes the smallest [`Mod`](crate::Mod) that gives the old game the new one's resources: the
    /// changed fields, added resources whole, removals, and the added contents.
    pub fn write_mod(&self, folder: impl AsRef<Path>, job: &Job<'_>) -> Result<Exported, Error> {
        let folder = OutputDir::create(folder)?;
        let type_of = |change: &Change| {
            [self.new, self.old]
                .iter()
                .find_map(|game| game.registry.by_hash(change.id().type_hash()))
        };
        let documents = DocumentFolder::create(&folder, self.changes.iter().filter_map(type_of))?;
        let mut results = Vec::new();
        let mut added = Vec::new();
        for change in &self.changes {
            let written = match change.kind() {
                ChangeKind::Added => {
                    added.extend(self.new.archive.index().resource(&change.id()));
                    continue;
                }
                ChangeKind::Changed(_) if change.patch.is_empty() => continue,
                ChangeKind::Changed(_) => write_patch(&documents, change, &change.patch),
                ChangeKind::Removed => write_patch(
                    &documents,
                    change,
                    &[("$remove".to_owned(), "true".to_owned())],
                ),
                ChangeKind::Undecodable(cause) => Err(cause.clone()),
            };
            results.push(written.map_err(|fault| fault.in_resource(change.id())));
        }
        results.extend(self.new.archive.par_walk(added, job, |resource, bytes| {
            let id = resource.id();
            Some(about(id, || {
                documents.write_whole(id, self.new.view(id, bytes?)?)
            }))
        }));
        for hash in self.added_contents() {
            results.push(self.write_content(&folder, hash));
        }
        Ok(Exported::of(results))
    }

    fn write_content(&self, folder: &OutputDir, hash: ContentHash) -> Result<(), Error> {
        let reader = self.new.archive.open_content(&hash)?;
        let folder = folder.subfolder(&SafeName::escape(CONTENTS_FOLDER))?;
        let copy = |file: &mut std::fs::File, path: &Path| {
            reader.stream_verified(|piece| Ok(file.write_all(piece).cannot("write", path)?))
        };
        folder
            .write_with(&SafeName::escape(format!("{hash}.bin")), copy)
            .map(drop)
    }
}

fn contents_only_in<'a>(game: &'a Game, other: &'a Game) -> impl Iterator<Item = ContentHash> {
    game.archive
        .index()
        .contents()
        .map(|content| content.hash())
        .filter(|hash| other.archive.index().content(hash).is_none())
}

fn write_patch(
    documents: &DocumentFolder,
    change: &Change,
    patch: &[(String, String)],
) -> Result<(), Error> {
    let id = change.id();
    let header = [
        ("$type", quoted(change.type_name().unwrap_or_default())),
        ("$guid", format!("\"{}\"", id.guid())),
        ("$part", id.part().to_string()),
    ];
    let members: Vec<_> = header
        .into_iter()
        .map(|(key, value)| (key.to_owned(), value))
        .chain(patch.iter().cloned())
        .collect();
    documents.write(id, |file, path| {
        Ok(writeln!(file, "{}", object_text(&members)).cannot("write", path)?)
    })
}
