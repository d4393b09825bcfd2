//! The crafting menu, which only a client has. It shows a recipe only if the tree of the recipe's
//! workshop lists its id.

use gamearc_core::ResourceId;
use gamearc_kfc_resource::View;

use super::ids;
use super::types::UI_BUNDLE;
use crate::Error;
use crate::query::shape::{joined, member, route_to};
use crate::store::Workspace;

const MENU: &str = "menu.crafting.recipes";

/// The resource with the menu. `None` on a server, and in builds before 1.0.
pub(super) fn find(workspace: &Workspace) -> Option<ResourceId> {
    let ty = workspace.game.registry.by_hash(UI_BUNDLE)?;
    member(route_to(ty, MENU)?.1, "trees")?;
    workspace.ids(UI_BUNDLE).next()
}

/// One set of the menu.
pub(super) struct Set {
    pub(super) workshop: u32,
    /// The route of its `entries`.
    route: Vec<usize>,
    pub(super) recipes: Vec<u32>,
}

/// The field `name` of `owner`, and its position.
fn field<'v>(owner: View<'v>, name: &str) -> Result<(usize, View<'v>), Error> {
    let view = owner.field(name)?;
    let position = member(owner.ty(), name).map_or(0, |(position, _)| position);
    Ok((position, view))
}

/// The sets in the trees of the workshops that are `wanted`, in the order on screen.
pub(super) fn sets(bundle: View<'_>, wanted: impl Fn(u32) -> bool) -> Result<Vec<Set>, Error> {
    let menu = bundle.get(MENU)?;
    let menu_route = route_to(bundle.ty(), MENU)
        .map(|(route, _)| route)
        .unwrap_or_default();
    let workshops = ids::column(&menu.field("workshops")?.elements()?, "")?;
    let (trees_at, trees) = field(menu, "trees")?;
    let mut found = Vec::new();
    let trees = trees.elements()?.zip(workshops).enumerate();
    for (tree_index, (tree, workshop)) in trees.filter(|(_, (_, workshop))| wanted(*workshop)) {
        let (groups_at, groups) = field(tree, "groups")?;
        for (group_index, group) in groups.elements()?.enumerate() {
            let (sets_at, sets) = field(group, "sets")?;
            for (set_index, set) in sets.elements()?.enumerate() {
                let (entries_at, entries) = field(set, "entries")?;
                let tree_route = [trees_at, tree_index, groups_at, group_index];
                let set_route = [sets_at, set_index, entries_at];
                found.push(Set {
                    workshop,
                    route: joined(&joined(&menu_route, &tree_route), &set_route),
                    recipes: ids::column(&entries.elements()?, "")?,
                });
            }
        }
    }
    Ok(found)
}

/// Lists `recipe` in the tree of `workshop`, unless it is there. It goes after `neighbour`, or last
/// if the tree lacks that. Returns false if the workshop has no set to put it in.
pub(super) fn add(
    workspace: &mut Workspace,
    menu: &ResourceId,
    workshop: u32,
    recipe: u32,
    neighbour: Option<u32>,
) -> Result<bool, Error> {
    let sets = sets(workspace.view(menu)?, |other| other == workshop)?;
    if sets.iter().any(|set| set.recipes.contains(&recipe)) {
        return Ok(true);
    }
    let after_neighbour = sets.iter().find_map(|set| {
        let position = set.recipes.iter().position(|id| Some(*id) == neighbour)?;
        Some((set, position + 1))
    });
    let at_the_end = sets.last().map(|set| (set, set.recipes.len()));
    let Some((set, position)) = after_neighbour.or(at_the_end) else {
        return Ok(false);
    };
    workspace.modify(menu, |bundle| {
        let entry = ids::new_id(bundle.view().at(&set.route)?.elements()?.ty(), recipe)?;
        Ok(bundle.insert_at(&set.route, position, entry.view())?)
    })?;
    Ok(true)
}

/// Takes out every entry for which `is_stale` holds, given its workshop and its recipe. A set that
/// becomes empty stays.
pub(super) fn remove(
    workspace: &mut Workspace,
    menu: &ResourceId,
    is_stale: impl Fn(u32, u32) -> bool,
) -> Result<(), Error> {
    for set in sets(workspace.view(menu)?, |_| true)? {
        let mut kept: Vec<_> = (0..set.recipes.len()).collect();
        kept.retain(|&position| !is_stale(set.workshop, set.recipes[position]));
        if kept.len() < set.recipes.len() {
            workspace.modify(menu, |bundle| Ok(bundle.rearrange_at(&set.route, &kept)?))?;
        }
    }
    Ok(())
}
