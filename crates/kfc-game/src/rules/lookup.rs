//! What the rules need to know about the rest of the game.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use gamearc_core::{Guid, Job, ResourceId, TypeHash};
use gamearc_kfc_resource::View;

use super::id_pairs::{ID_OWNERS, Source};
use super::ids;
use super::inspect::Inspector;
use super::types::{ITEM, debug_name};
use super::variables::VariableTypes;
use crate::query::{Index, guid_search};
use crate::store::Workspace;

/// What is worked out once for an edit, and kept up to date.
#[derive(Default)]
pub(crate) struct Indexes {
    pub(crate) by_value: Index,
    pub(crate) variable_types: VariableTypes,
    /// Kept for what it has learnt about the types.
    pub(super) settler: Option<Inspector>,
    found_ids: Mutex<FoundIds>,
    single_reads: Mutex<HashMap<TypeHash, usize>>,
}

/// The ids that were found beside GUIDs.
#[derive(Default)]
struct FoundIds {
    /// Each id, with the resource in which it was found.
    by_guid: HashMap<Guid, (u32, ResourceId)>,
    /// The mark of the last edit that is taken into account.
    mark: usize,
}

impl Indexes {
    /// Forgets the ids that were found. Work that fails needs this, because it may have found some
    /// in values that never reached the log of edits.
    pub(crate) fn forget_ids(&mut self) {
        self.found_ids = Mutex::default();
    }

    /// Announces a read of the resource `id`. After a few of one type, all of that type are read
    /// together, because each single read may decompress a whole chunk.
    pub(crate) fn announce_read(&self, id: &ResourceId, workspace: &Workspace, job: &Job<'_>) {
        const MOST_SINGLE_READS: usize = 16;
        let type_hash = id.type_hash();
        if workspace.pending.get(id).is_some() || workspace.game.in_memory(id).is_some() {
            return;
        }
        let mut reads = self
            .single_reads
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let count = reads.entry(type_hash).or_default();
        *count += 1;
        if *count == MOST_SINGLE_READS {
            drop(reads);
            workspace.load(workspace.ids(type_hash), job);
        }
    }

    /// The ids that were found, without those whose resources have been edited since.
    fn found_ids(&self, workspace: &Workspace) -> MutexGuard<'_, FoundIds> {
        let locked = self.found_ids.lock();
        let mut found = locked.unwrap_or_else(PoisonError::into_inner);
        let edited = workspace.pending.edited_since(found.mark);
        if !edited.is_empty() {
            let by_guid = &mut found.by_guid;
            by_guid.retain(|_, (_, resource)| edited.binary_search(resource).is_err());
            found.mark = workspace.pending.mark();
        }
        found
    }
}

/// The game as the edits so far leave it, while one resource is being changed or inspected.
pub(crate) struct Lookup<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(crate) indexes: &'a Indexes,
    pub(crate) job: &'a Job<'a>,
    /// That resource. The workspace may lack it, or have an older value.
    pub(crate) id: ResourceId,
    pub(crate) own: View<'a>,
}

impl<'a> Lookup<'a> {
    /// The id that the game has for `guid`. `None` if it has none, and the hash is only a guess.
    ///
    /// `asking` is the route of the struct that needs the id, whose own id does not count.
    pub(super) fn known_id(
        &self,
        guid: Guid,
        source: Source,
        asking: Option<&[usize]>,
    ) -> Option<u32> {
        match source {
            _ if guid.is_nil() => Some(0),
            Source::Hash | Source::Own => Some(guid.hash32()),
            Source::Item => ids::number(self.item(guid)?.field("itemId").ok()?).ok(),
            Source::Owner => self.id_elsewhere(guid, asking),
        }
    }

    pub(super) fn has_item(&self, guid: Guid) -> bool {
        !self.workspace.parts(ITEM, guid).is_empty()
    }

    pub(super) fn item_name(&self, guid: Guid) -> Option<&'a str> {
        Some(debug_name(self.item(guid)?).unwrap_or_default())
    }

    fn item(&self, guid: Guid) -> Option<View<'a>> {
        if (self.id.type_hash(), self.id.guid()) == (ITEM, guid) {
            return Some(self.own);
        }
        let workspace = self.workspace;
        let id = *workspace.parts(ITEM, guid).first()?;
        self.indexes.announce_read(&id, workspace, self.job);
        workspace.view(&id).ok()
    }

    fn id_elsewhere(&self, guid: Guid, asking: Option<&[usize]>) -> Option<u32> {
        let found_ids = || self.indexes.found_ids(self.workspace);
        if let Some(&(id, _)) = found_ids().by_guid.get(&guid) {
            return Some(id);
        }
        let owners = ID_OWNERS.iter().flat_map(|&ty| self.workspace.ids(ty));
        let mut others = owners.filter(|id| *id != self.id);
        let in_other = |resource: ResourceId| {
            let view = self.workspace.view(&resource).ok()?;
            Some((id_beside(guid, view, None)?, resource))
        };
        let (id, resource) = match id_beside(guid, self.own, asking) {
            Some(id) => (id, self.id),
            None => others.find_map(in_other)?,
        };
        found_ids().by_guid.insert(guid, (id, resource));
        Some(id)
    }
}

/// The first id beside `guid` in `resource`, outside the struct at the route `skipped`.
fn id_beside(guid: Guid, resource: View<'_>, skipped: Option<&[usize]>) -> Option<u32> {
    guid_search().find_map(resource, |field, route| {
        let (&position, route) = route.split_last()?;
        if field.as_guid().ok()? != guid || Some(route) == skipped {
            return None;
        }
        let owner = resource.at(route).ok()?;
        let links = ids::named_links(owner.fields().ok()?.ty());
        let link = links.iter().find(|link| link.guid == position)?;
        link.read(owner).ok()?.ids.first().copied()
    })
}
