//! What differs between two installs.

mod arrays;
mod change;
mod compare;
mod delta;
mod edits;
mod layout;
mod pairing;
mod print;
mod text;
mod variables;
mod write;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use gamearc_core::{ContentHash, Job, ResourceId, TypeHash};

use self::change::Side;
pub use self::change::{Change, ChangeKind, FieldChange};
pub(crate) use self::compare::overwritten;
pub(crate) use self::edits::{changed_since, changes, changes_from_disk, changes_to};
pub(crate) use self::text::string_path;
pub(crate) use self::write::{CONTENTS_FOLDER, TEXT_FOLDER};
use crate::Game;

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
    /// Compares every resource of two games. Memory use depends on the size of the differences, not
    /// on the size of the games.
    ///
    /// Array elements and hash map entries are paired by their keys, and text is compared string by
    /// string. If the job is cancelled, the result has one [`Undecodable`](ChangeKind::Undecodable)
    /// change in place of all the resources that were not compared.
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
                        Change::between(
                            id,
                            &Side::new(old, id, Ok(bytes)),
                            &Side::new(new, id, Ok(bytes)),
                        )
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
            Change::between(
                id,
                &Side::new(old, id, bytes),
                &Side::new(new, id, new_bytes),
            )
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
        Change::tidy(&mut changes);
        Self { old, new, changes }
    }

    /// Returns the resources that differ, sorted by id.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Returns the contents that only the new game has.
    pub fn added_contents(&self) -> impl Iterator<Item = ContentHash> {
        contents_only_in(self.new, self.old)
    }

    /// Returns the contents that only the old game has.
    pub fn removed_contents(&self) -> impl Iterator<Item = ContentHash> {
        contents_only_in(self.old, self.new)
    }
}

fn contents_only_in<'a>(game: &'a Game, other: &'a Game) -> impl Iterator<Item = ContentHash> {
    game.archive
        .index()
        .contents()
        .map(|content| content.hash())
        .filter(|hash| other.archive.index().content(hash).is_none())
}
