//! The table of resources that the game finds through a list, and registering a copy of one.

use gamearc_core::{Guid, Job, ResourceId, TypeHash};
use gamearc_kfc_resource::{Value, View};

use super::inspect::Finding;
use super::types::{ITEM, ITEM_REGISTRY, TEMPLATE};
use super::{Indexes, ids, items};
use crate::query::shape::member;
use crate::store::Workspace;
use crate::{Error, Rule, Warning};

pub(super) struct Listing {
    pub(super) resource: TypeHash,
    /// The type of the resource with the list, and the list's field.
    list: (TypeHash, &'static str),
    /// The field that repeats the resource's own GUID.
    own_guid: Option<&'static str>,
    /// Whether the game ignores a resource that is not listed.
    is_required: bool,
    /// Whether a copy is listed at once, so that the mod's later documents see it. The others are
    /// listed after the mod's documents, unless one of those has listed them.
    is_immediate: bool,
    /// The most resources that the game has room for.
    most: usize,
}

const fn listing(resource: &str, collection: &str, list: &'static str) -> Listing {
    Listing {
        resource: TypeHash::of(resource),
        list: (TypeHash::of(collection), list),
        own_guid: None,
        is_required: true,
        is_immediate: false,
        most: usize::MAX,
    }
}

#[rustfmt::skip]
pub(super) static LISTINGS: [Listing; 5] = [
    Listing {
        own_guid: Some("objectId"),
        is_immediate: true,
        ..listing("keen::ItemInfo", "keen::ItemRegistryResource", "itemRefs")
    },
    listing("keen::Perk", "keen::PerkCollectionResource", "perks"),
    Listing {
        own_guid: Some("resourceId"),
        ..listing(
            "keen::actor::ActorSequenceResource",
            "keen::ActorSequenceCollectionResource",
            "sequences",
        )
    },
    Listing {
        own_guid: Some("programGuid"),
        ..listing("keen::ImpactProgram", "keen::ImpactRegistryResource", "programs")
    },
    Listing {
        is_required: false,
        is_immediate: true,
        most: 13_000,
        ..listing(
            "keen::ecs::TemplateResource",
            "keen::ecs::TemplateCollectionResource",
            "templates",
        )
    },
];

fn listing_of(type_hash: TypeHash) -> Option<&'static Listing> {
    LISTINGS
        .iter()
        .find(|listing| listing.resource == type_hash)
}

/// How many of `ids` are items, and how many are templates. Saved games refer to both.
pub(crate) fn count_saved(ids: impl IntoIterator<Item = ResourceId>) -> (usize, usize) {
    let mut counts = (0, 0);
    for id in ids {
        counts.0 += usize::from(id.type_hash() == ITEM);
        counts.1 += usize::from(id.type_hash() == TEMPLATE);
    }
    counts
}

/// The types of the resources that saved games refer to.
pub(crate) const SAVED_TYPES: [TypeHash; 2] = [ITEM, TEMPLATE];

/// Whether registering copies and recipes can change or add resources of this type.
pub(crate) fn is_side_effect(type_hash: TypeHash) -> bool {
    use super::types::{KNOWLEDGE, TEXT_COLLECTION, UI_BUNDLE, UI_TEXTURE};
    let is_list = LISTINGS.iter().any(|listing| listing.list.0 == type_hash);
    is_list || [KNOWLEDGE, TEXT_COLLECTION, UI_BUNDLE, UI_TEXTURE].contains(&type_hash)
}

/// Gives a copy its own `guid`, and the id of that. A mod's fields come after this, and can
/// override both.
pub(crate) fn prepare_copy(copy: &mut Value, guid: Guid) -> Result<(), Error> {
    let ty = copy.view().ty();
    let Some(name) = listing_of(ty.hash()).and_then(|listing| listing.own_guid) else {
        return Ok(());
    };
    let own_guid = member(ty, name).map(|(position, _)| position);
    let own_id = ids::own_id_route(ty, name);
    if let Some(position) = own_guid {
        copy.set_at(&[position], &guid)?;
    }
    if let Some(route) = own_id {
        ids::set_number(copy, &route, guid.hash32())?;
    }
    Ok(())
}

/// Adds `copy` as the resource `id`, and registers it as its `donor` is.
pub(crate) fn add_copy(
    workspace: &mut Workspace,
    indexes: &Indexes,
    [donor, id]: [ResourceId; 2],
    copy: Value,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    if id.type_hash() == ITEM {
        warnings = items::register(workspace, indexes, [donor, id], copy.view(), job)?;
    }
    workspace.pending.set_donor(id, donor);
    workspace.put(id, copy);
    if let Some(listing) = listing_of(id.type_hash()).filter(|listing| listing.is_immediate) {
        listing.enter(workspace, id)?;
    }
    Ok(warnings)
}

/// Lists the copy `id` if it was not listed at once, and no document has listed it.
pub(super) fn list_late(workspace: &mut Workspace, id: ResourceId) -> Result<(), Error> {
    match listing_of(id.type_hash()) {
        Some(listing) if !listing.is_immediate => listing.enter(workspace, id),
        _ => Ok(()),
    }
}

fn lists(list: View<'_>, guid: Guid) -> Result<bool, Error> {
    let elements = list.elements()?;
    let bytes = guid.to_bytes();
    let positions = elements.positions_of(&[], elements.ty().view(&bytes)?);
    Ok(positions.is_some_and(|positions| !positions.is_empty()))
}

impl Listing {
    /// Appends the resource `id` to the list, unless it is in there.
    fn enter(&self, workspace: &mut Workspace, id: ResourceId) -> Result<(), Error> {
        let (collection_type, list) = self.list;
        let name = workspace.view(&id)?.field("debugName");
        let name = name.and_then(View::to_value).ok();
        for collection in workspace.ids(collection_type).collect::<Vec<_>>() {
            let Ok(present) = workspace.view(&collection)?.field(list) else {
                continue;
            };
            if lists(present, id.guid())? {
                continue;
            }
            workspace.modify(&collection, |collection| {
                collection.push(list, &id.guid())?;
                let has_names = member(collection.view().ty(), "dbgNames").is_some();
                if let Some(name) = name.as_ref().filter(|_| has_names) {
                    collection.push("dbgNames", name)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The finding if the game has no room for all resources of this type.
    pub(super) fn check_count(&self, workspace: &Workspace) -> Option<Finding> {
        if self.most == usize::MAX {
            return None;
        }
        let stored = workspace.game.archive.index().bundle(self.resource);
        let mut count = stored.map_or(0, |bundle| bundle.count());
        for id in workspace.pending.ids_of(self.resource, None) {
            count += usize::from(workspace.exists(&id));
            count -= usize::from(workspace.game.has(&id));
        }
        let most = self.most;
        let detail = format!(
            "there would be {count} resources of this type, but the game allows at most {most}"
        );
        (count > most).then(|| Finding::fault(Rule::Limit, Vec::new(), detail))
    }

    /// What is wrong with the registration of `added` and `removed`, which are of this type.
    pub(super) fn check(
        &self,
        workspace: &Workspace,
        added: &[ResourceId],
        removed: &[ResourceId],
    ) -> Vec<(ResourceId, Finding)> {
        let mut findings = Vec::new();
        if let Some(&last) = added.last() {
            findings.extend(self.check_count(workspace).map(|finding| (last, finding)));
        }
        for id in added {
            findings.extend(
                self.check_own_guid(workspace, id)
                    .map(|finding| (*id, finding)),
            );
        }

        let (collection_type, list) = self.list;
        let Some(collection) = workspace.ids(collection_type).next() else {
            return findings;
        };
        let view = workspace.view(&collection).ok();
        let Some(view) = view.and_then(|view| view.field(list).ok()) else {
            return findings;
        };
        let listed: std::collections::HashSet<_> = ids::guids_in(view)
            .unwrap_or_default()
            .into_iter()
            .collect();
        let owner = workspace.game.registry.by_hash(collection_type);
        let list = format!("`{}.{list}`", owner.map_or("", |ty| ty.name()));
        for id in added
            .iter()
            .filter(|id| self.is_required && !listed.contains(&id.guid()))
        {
            let detail = format!("it is not listed in {list}, so the game will not load it");
            findings.push((*id, Finding::new(Rule::Registered, Vec::new(), detail)));
        }
        // A removed item is reported for all of its uses together.
        let removed = removed.iter().filter(|_| collection_type != ITEM_REGISTRY);
        for id in removed.filter(|id| listed.contains(&id.guid())) {
            let detail = format!("it is removed, but {list} still lists it");
            findings.push((*id, Finding::new(Rule::Registered, Vec::new(), detail)));
        }
        findings
    }

    fn check_own_guid(&self, workspace: &Workspace, id: &ResourceId) -> Option<Finding> {
        let view = workspace.view(id).ok()?;
        let (position, _) = member(view.ty(), self.own_guid?)?;
        let guid = view.child(position).ok()?.as_guid().ok()?;
        let detail = format!("the value is {guid}, but it must be the GUID of this resource");
        (guid != id.guid()).then(|| Finding::new(Rule::IdMatchesGuid, vec![position], detail))
    }
}
