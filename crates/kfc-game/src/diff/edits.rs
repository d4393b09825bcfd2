//! What pending edits change, and what has changed since stock.

use std::collections::{BTreeSet, HashMap};

use gamearc_core::{ContentHash, Job, ResourceId};

use super::change::{Change, Side};
use crate::store::{Game, Workspace};

/// How the edits change the game that they started from.
pub(crate) fn changes(workspace: &Workspace, job: &Job<'_>) -> Vec<Change> {
    let ids: Vec<_> = workspace.pending.ids().collect();
    changes_to(&workspace.game, workspace, &ids, job)
}

/// How a commit would change the game on disk.
pub(crate) fn changes_from_disk(workspace: &Workspace, job: &Job<'_>) -> Vec<Change> {
    let Some(patched) = &workspace.patched else {
        return changes(workspace, job);
    };
    let mut ids: BTreeSet<_> = workspace.pending.ids().collect();
    ids.extend(changed_since(
        &workspace.game,
        patched,
        |_| true,
        &job.silent(),
    ));
    let ids: Vec<_> = ids.into_iter().collect();
    changes_to(patched, workspace, &ids, job)
}

/// How the resources `ids` differ between the game `old` and the workspace, sorted by id.
pub(crate) fn changes_to(
    old: &Game,
    new: &Workspace,
    ids: &[ResourceId],
    job: &Job<'_>,
) -> Vec<Change> {
    new.load(ids.iter().copied(), job);
    let stored = ids.iter().filter_map(|id| old.archive.index().resource(id));
    let mut changes = old.archive.par_walk(stored, job, |resource, bytes| {
        let id = resource.id();
        if !new.exists(&id) {
            return Some(Change::removed(id, old));
        }
        Change::between(id, &Side::new(old, id, bytes), &Side::edited(new, &id))
    });
    let added = ids.iter().filter(|id| new.exists(id) && !old.has(id));
    changes.extend(added.map(|id| Change::added(*id, &new.game)));
    Change::tidy(&mut changes);
    changes
}

/// The resources that pass `is_wanted`, and that only one of the two games has, or whose bytes
/// differ or cannot be read. It reads only those that the indexes do not show to be the same.
pub(crate) fn changed_since(
    stock: &Game,
    patched: &Game,
    is_wanted: impl Fn(&ResourceId) -> bool,
    job: &Job<'_>,
) -> Vec<ResourceId> {
    let suspects = patched.archive.possibly_changed(&stock.archive);
    let suspects: Vec<_> = suspects
        .iter()
        .map(gamearc_kfc::Resource::id)
        .filter(&is_wanted)
        .collect();
    let [old, new] = [stock, patched].map(|game| {
        let stored = suspects
            .iter()
            .filter_map(|id| game.archive.index().resource(id));
        let hashes = game.archive.par_walk(stored, job, |resource, bytes| {
            Some((resource.id(), ContentHash::of(bytes.ok()?)))
        });
        hashes.into_iter().collect::<HashMap<_, _>>()
    });
    let mut changed = suspects;
    changed.retain(|id| old.get(id).is_none_or(|hash| new.get(id) != Some(hash)));
    let all = patched
        .archive
        .index()
        .resources()
        .map(|resource| resource.id());
    changed.extend(all.filter(|id| !stock.has(id) && is_wanted(id)));
    changed.sort_unstable();
    changed
}
