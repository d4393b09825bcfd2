//! What differs between two installs.

mod change;
pub(crate) mod compare;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::Path;

use gamearc_core::fs::{IoContext, OutputDir};
use gamearc_core::{ContentHash, Job, ResourceId, SafeName};
use gamearc_kfc_resource::JsonStyle;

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

impl<'g> Diff<'g> {
    /// Compares every resource. Memory grows with what differs, and not with the games.
    pub fn between(old: &'g Game, new: &'g Game, job: &Job<'_>) -> Self {
        let (old_index, new_index) = (old.archive.index(), new.archive.index());
        // The two archives may be stored in different orders, so each is walked in its own, and digests are compared.
        // The same bytes under another layout are another value.
        let hasher = RandomState::new();
        let digest = |game: &Game, id: ResourceId, bytes: &[u8]| {
            hasher.hash_one((
                game.archive
                    .index()
                    .bundle(id.type_hash())
                    .map(|bundle| bundle.internal_hash()),
                bytes,
            ))
        };
        let shared = old_index
            .resources()
            .filter(|resource| new_index.resource(&resource.id()).is_some());
        let digests = old.archive.par_walk(shared, job, |resource, bytes| {
            Some((resource.id(), digest(old, resource.id(), bytes.ok()?)))
        });
        let digests: HashMap<_, _> = digests.into_iter().collect();
        let shared = new_index
            .resources()
            .filter(|resource| old_index.resource(&resource.id()).is_some());
        let suspects = new.archive.par_walk(shared, job, |resource, bytes| {
            let id = resource.id();
            let is_same = bytes
                .as_ref()
                .is_ok_and(|bytes| digests.get(&id) == Some(&digest(new, id, bytes)));
            (!is_same).then(|| (id, bytes.map(<[u8]>::to_vec)))
        });
        let suspects: HashMap<_, _> = suspects.into_iter().collect();
        let mut changes = old.archive.par_walk(
            suspects.keys().filter_map(|id| old_index.resource(id)),
            job,
            |resource, bytes| {
                Change::between(
                    resource.id(),
                    (old, bytes),
                    (
                        new,
                        suspects[&resource.id()].as_deref().map_err(Clone::clone),
                    ),
                )
            },
        );

        let only_in = |game: &'g Game, other: &'g Game| {
            game.archive
                .index()
                .resources()
                .map(|resource| resource.id())
                .filter(|id| other.archive.index().resource(id).is_none())
        };
        changes.extend(only_in(new, old).map(|id| Change::added(id, new)));
        changes.extend(only_in(old, new).map(|id| Change::removed(id, old)));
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

    /// Writes the smallest [`Mod`](crate::Mod) that gives the old game the new one's resources: the changed fields,
    /// added resources whole, removals, and the added contents.
    pub fn write_mod(&self, folder: impl AsRef<Path>, job: &Job<'_>) -> Result<Exported, Error> {
        let folder = OutputDir::create(folder)?;
        let type_of = |change: &Change| {
            [self.new, self.old]
                .iter()
                .find_map(|game| game.registry.by_hash(change.id().type_hash()))
        };
        let documents = DocumentFolder::create(&folder, self.changes.iter().filter_map(type_of))?;
        let (mut exported, mut added) = (Exported::default(), Vec::new());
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
            exported.record(written.map_err(|fault| fault.in_resource(change.id())));
        }
        let whole = self.new.archive.par_walk(added, job, |resource, bytes| {
            let id = resource.id();
            Some(about(id, || {
                let view = self.new.view(id, bytes?)?;
                documents.write(id, |file, _| {
                    Ok(view.write_document(id, JsonStyle::Indented, file)?)
                })
            }))
        });
        for written in whole.into_iter().chain(
            self.added_contents()
                .map(|hash| self.write_content(&folder, hash)),
        ) {
            exported.record(written);
        }
        Ok(exported)
    }

    fn write_content(&self, folder: &OutputDir, hash: ContentHash) -> Result<(), Error> {
        let (reader, folder) = (
            self.new.archive.open_content(&hash)?,
            folder.subfolder(&SafeName::escape(CONTENTS_FOLDER))?,
        );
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
