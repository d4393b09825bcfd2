//! The rules of items: their ids, what a copy needs, and the references to them.

use std::collections::{HashMap, HashSet};

use gamearc_core::text::wording::counted;
use gamearc_core::{Guid, Job, ResourceId};
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::{Type, View};

use super::id_pairs::Source;
use super::inspect::Finding;
use super::types::{ITEM, ITEM_REGISTRY, UI_TEXTURE, debug_name};
use super::{Indexes, ids, knowledge, recipes};
use crate::query::guid_search;
use crate::query::shape::{element_type, member};
use crate::store::Workspace;
use crate::{Error, Rule, Warning};

const ID: &str = "itemId";

/// Lists of the item registry that hold special items. What a copy of one needs is not known.
const SPECIAL_LISTS: [&str; 4] = [
    "blueprints",
    "terraformingTools",
    "logicObjects",
    "colorPalettes",
];

fn item_id(item: View<'_>) -> Option<u32> {
    ids::number(item.fields().ok()?.get(ID)?).ok()
}

/// The items that have the id `number`.
pub(super) fn with_id(
    workspace: &Workspace,
    indexes: &Indexes,
    number: u32,
    job: &Job<'_>,
) -> Result<Vec<ResourceId>, Error> {
    let item = workspace.game.registry.by_hash(ITEM);
    let Some((position, ty)) = item.and_then(|item| member(item, ID)) else {
        return Ok(Vec::new());
    };
    let wanted = ids::new_id(ty, number)?;
    let index = &indexes.by_value;
    index.find(workspace, ITEM, &[position], wanted.view(), job)
}

/// Gives `copy`, which is about to become the item `id`, the knowledge and the icon of `donor`.
pub(super) fn register(
    workspace: &mut Workspace,
    indexes: &Indexes,
    [donor, id]: [ResourceId; 2],
    copy: View<'_>,
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    if let Some((donor_id, new_id)) = item_id(workspace.view(&donor)?).zip(item_id(copy)) {
        let taken = |by| Err(Error::IdTaken { id: new_id, by });
        if recipes::count_with_id(workspace, new_id)? > 0 {
            return taken("a recipe");
        }
        if !with_id(workspace, indexes, new_id, job)?.is_empty() {
            return taken("an item");
        }
        knowledge::copy_entries(workspace, donor_id, new_id)?;
        for list in special_lists_with(workspace, donor_id)? {
            let item = id.guid();
            warnings.push(Warning::SpecialDonor { item, list });
        }
    }

    // A mod may have brought an icon of its own already.
    if workspace.parts(UI_TEXTURE, id.guid()).is_empty()
        && let Some(icon) = workspace.parts(UI_TEXTURE, donor.guid()).first()
    {
        indexes.announce_read(icon, workspace, job);
        let icon = workspace.view(icon)?.to_value()?;
        workspace.put(ResourceId::new(id.guid(), UI_TEXTURE, 0), icon);
    }
    Ok(warnings)
}

fn special_lists_with(workspace: &Workspace, item: u32) -> Result<Vec<&'static str>, Error> {
    let mut lists = Vec::new();
    for registry in workspace.ids(ITEM_REGISTRY) {
        let fields = workspace.view(&registry)?.fields()?;
        for name in SPECIAL_LISTS {
            let list = fields.get(name).and_then(|list| list.elements().ok());
            let listed = list.and_then(|list| ids::column(&list, "").ok());
            if listed.is_some_and(|listed| listed.contains(&item)) {
                lists.push(name);
            }
        }
    }
    Ok(lists)
}

/// The finding if the item `new` has got an id that another item or a recipe has.
pub(super) fn check_id(
    workspace: &Workspace,
    indexes: &Indexes,
    old: Option<View<'_>>,
    new: View<'_>,
    job: &Job<'_>,
) -> Option<Finding> {
    let number = item_id(new).filter(|number| old.and_then(item_id) != Some(*number))?;
    let other = if with_id(workspace, indexes, number, job).ok()?.len() > 1 {
        "another item"
    } else if recipes::count_with_id(workspace, number).ok()? > 0 {
        "a recipe"
    } else {
        return None;
    };
    let detail = format!("the id {number} is also used by {other}");
    let (position, _) = member(new.ty(), ID)?;
    Some(Finding::new(Rule::UniqueId, vec![position], detail))
}

/// The positions of the fields of the struct `ty` that refer to items.
pub(super) fn reference_fields(ty: Type<'_>) -> Vec<usize> {
    let links = ids::named_links(ty);
    let mut positions = Vec::new();
    for (position, field) in ty.fields().enumerate() {
        let single = element_type(field.ty).unwrap_or(field.ty);
        let target = single
            .inner()
            .filter(|_| single.kind() == Kind::ObjectReference);
        let mut its_links = links.iter().filter(|link| link.guid == position);
        let is_reference = target.is_some_and(|target| target.hash() == ITEM)
            || its_links.any(|link| link.source() == Source::Item)
            || (field.name == "itemRefs" && ids::holds_guids(field.ty));
        if is_reference {
            positions.push(position);
        }
    }
    positions
}

/// A finding for each of the `removed` items that something still refers to. It reads every
/// resource that can hold a GUID.
pub(super) fn check_removed(
    workspace: &Workspace,
    removed: &[ResourceId],
    job: &Job<'_>,
) -> Vec<(ResourceId, Finding)> {
    let is_gone = |guid: &Guid| workspace.parts(ITEM, *guid).is_empty();
    let guids: HashSet<_> = removed.iter().map(|id| id.guid()).filter(is_gone).collect();
    if guids.is_empty() {
        return Vec::new();
    }
    let game = &workspace.game;
    let mut search = guid_search();
    let mut stored = Vec::new();
    for bundle in game.archive.index().bundles() {
        if game
            .type_of(bundle.type_hash())
            .is_ok_and(|ty| search.can_find_in(ty))
        {
            stored.extend(game.archive.index().resources_of_type(bundle.type_hash()));
        }
    }
    stored.retain(|resource| workspace.pending.get(&resource.id()).is_none());
    let mut uses = game
        .archive
        .par_walk(stored, &job.silent(), |resource, bytes| {
            let view = game.view(resource.id(), bytes.ok()?).ok()?;
            Some(uses_in(workspace, resource.id(), view, &guids))
        });
    for id in workspace.pending.ids() {
        let value = workspace.pending.value(&id);
        uses.extend(value.map(|value| uses_in(workspace, id, value.view(), &guids)));
    }

    let mut by_item = HashMap::<_, Vec<_>>::new();
    for (item, place) in uses.into_iter().flatten() {
        by_item.entry(item).or_default().push(place);
    }
    let finding = |id: &ResourceId| {
        let places = by_item.get(&id.guid())?;
        let count = counted(places.len(), "reference");
        let detail = format!(
            "this item is removed, but the game still has {count} to it, such as {}",
            places[0]
        );
        Some((*id, Finding::new(Rule::ItemExists, Vec::new(), detail)))
    };
    removed.iter().filter_map(finding).collect()
}

/// Each of `items` that the resource `id` holds, with a description of the place.
fn uses_in(
    workspace: &Workspace,
    id: ResourceId,
    resource: View<'_>,
    items: &HashSet<Guid>,
) -> Vec<(Guid, String)> {
    let mut uses = Vec::new();
    // A resource that does not decode is reported by `verify`.
    let _ = guid_search().for_each(resource, |field, route| {
        let Some(guid) = field.as_guid().ok().filter(|guid| items.contains(guid)) else {
            return;
        };
        let path = crate::query::FieldPath::by_position(resource, route);
        let owner = super::types::describe(&workspace.game, id, debug_name(resource));
        uses.push((guid, format!("`{path}` of {owner}")));
    });
    uses
}
