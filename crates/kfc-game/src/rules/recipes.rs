//! The rules of recipes: what a copy needs, and what follows when one is added, moved to another
//! workshop or removed.

use std::collections::{BTreeSet, HashMap, HashSet};

use gamearc_core::{Guid, Job};
use gamearc_kfc_resource::view::Elements;
use gamearc_kfc_resource::{Type, Value, View};
use serde_json::json;

use super::inspect::Finding;
use super::types::{RECIPE, RECIPE_REGISTRY, debug_name};
use super::{Indexes, ids, items, knowledge, menu};
use crate::query::shape::{member, route_to};
use crate::store::{Game, Workspace};
use crate::{Error, Rule, Warning};

/// The game aborts on more than this many recipes in one workshop.
const MOST_IN_A_WORKSHOP: usize = 512;
const RECIPES: &str = "recipes";
const QUERY: &str = "completionRequirementQuery";
const QUERY_ID: &str = "completionRequirementQuery.knowledgeOrQueryId";
const UNLOCK_ID: &str = "knowledgeRequirement.knowledgeOrQueryId";

/// A copy that is in the registry, and has yet to be registered elsewhere.
pub(crate) struct CopiedRecipe {
    donor: u32,
    id: u32,
    workshop: u32,
    name: String,
}

pub(crate) fn is_recipe(ty: Type<'_>) -> bool {
    ty.resolved().hash() == RECIPE
}

fn id_at(recipe: View<'_>, path: &str) -> Result<u32, Error> {
    ids::number(recipe.get(path)?)
}

fn name_of(recipe: View<'_>, id: u32) -> String {
    debug_name(recipe).map_or_else(|| id.to_string(), str::to_owned)
}

/// The document that copies the recipe that `step` selects with `$from`, under `guid`.
pub(crate) fn copy_document(
    game: &Game,
    mut step: serde_json::Map<String, serde_json::Value>,
    guid: Guid,
) -> Result<serde_json::Value, Error> {
    if member(game.registry.find("keen::RecipeInfo")?, "recipeGuid").is_some() {
        step.insert("recipeGuid".to_owned(), json!(guid));
    } else {
        // Before 1.0, a recipe had only an id.
        let id = json!({"value": guid.hash32()});
        step.entry("recipeId").or_insert(id);
    }
    Ok(json!({"$type": "keen::RecipeRegistryResource", RECIPES: {"$edit": [step]}}))
}

/// Makes the copy's completion query ask "crafted once?". A mod's fields come after this, and can
/// override it.
pub(crate) fn prepare_copy(copy: &mut Value) -> Result<(), Error> {
    let Some((query_id, _)) = route_to(copy.view().ty(), QUERY_ID) else {
        return Ok(());
    };
    ids::set_number(copy, &query_id, 0)?;
    copy.set(&format!("{QUERY}.compareValue"), &2)?;
    copy.set(&format!("{QUERY}.compareOperator"), "Equals")?;
    copy.set(&format!("{QUERY}.type"), "SimpleFlag")?;
    copy.set(&format!("{QUERY}.isExplicitPlayerKnowledgeQuery"), &true)?;
    Ok(())
}

/// Completes a copy that has the mod's fields. Fails if those gave it no identity of its own.
pub(crate) fn finish_copy(donor: View<'_>, copy: &mut Value) -> Result<CopiedRecipe, Error> {
    let guid = |recipe: View<'_>| recipe.fields().ok()?.get("recipeGuid")?.as_guid().ok();
    let new_guid = guid(copy.view());
    let donor_id = id_at(donor, "recipeId")?;
    let id = id_at(copy.view(), "recipeId")?;
    let missing = if new_guid.is_some() && new_guid == guid(donor) {
        Some("recipeGuid")
    } else {
        (id == donor_id).then_some("recipeId")
    };
    if let Some(field) = missing {
        return Err(Error::Unsuitable {
            expected: format!("a new `{field}` for the copied recipe"),
            found: "the same one as in the original".to_owned(),
        });
    }
    if new_guid == Some(Guid::NIL) {
        return Err(Error::nil_guid_in_copy("recipeGuid"));
    }
    // Unless the mod has given another id, the query is about the recipe itself.
    if let Some((route, _)) = route_to(copy.view().ty(), QUERY_ID) {
        let query = id_at(copy.view(), QUERY_ID)?;
        if query == 0 || Some(query) == new_guid.map(Guid::hash32) {
            ids::set_number(copy, &route, id)?;
        }
    }
    Ok(CopiedRecipe {
        donor: donor_id,
        id,
        workshop: id_at(copy.view(), "workshopId")?,
        name: name_of(copy.view(), id),
    })
}

fn all_ids(workspace: &Workspace) -> Result<Vec<u32>, Error> {
    let mut all = Vec::new();
    for registry in workspace.ids(RECIPE_REGISTRY) {
        let recipes = workspace.view(&registry)?.field(RECIPES)?.elements()?;
        all.append(&mut ids::column(&recipes, "recipeId")?);
    }
    Ok(all)
}

pub(super) fn count_with_id(workspace: &Workspace, id: u32) -> Result<usize, Error> {
    let all = all_ids(workspace)?;
    Ok(all.iter().filter(|other| **other == id).count())
}

/// Gives the copies that one document made their knowledge, and their place in the menu.
pub(crate) fn register(
    workspace: &mut Workspace,
    indexes: &Indexes,
    copies: &[CopiedRecipe],
    job: &Job<'_>,
) -> Result<Vec<Warning>, Error> {
    let mut warnings = Vec::new();
    if copies.is_empty() {
        return Ok(warnings);
    }
    let uses = Tally::of(copies.iter().map(|copy| copy.id), &all_ids(workspace)?);
    let menu = menu::find(workspace);
    for copy in copies {
        job.check_cancelled()?;
        let taken = |by| Err(Error::IdTaken { id: copy.id, by });
        if uses.count(copy.id) > 1 {
            return taken("another recipe");
        }
        if !items::with_id(workspace, indexes, copy.id, job)?.is_empty() {
            return taken("an item");
        }
        knowledge::copy_entries(workspace, copy.donor, copy.id)?;
        if let Some(menu) = &menu
            && !menu::add(workspace, menu, copy.workshop, copy.id, Some(copy.donor))?
        {
            let recipe = copy.name.clone();
            warnings.push(Warning::NotInMenu { recipe });
        }
    }
    Ok(warnings)
}

/// How often each of a few numbers occurs among many.
struct Tally(Vec<(u32, usize)>);

impl Tally {
    fn of(wanted: impl Iterator<Item = u32>, all: &[u32]) -> Self {
        let wanted: BTreeSet<_> = wanted.collect();
        let mut counts: Vec<_> = wanted.into_iter().map(|number| (number, 0)).collect();
        for number in all {
            if let Ok(position) = counts.binary_search_by_key(number, |(number, _)| *number) {
                counts[position].1 += 1;
            }
        }
        Self(counts)
    }

    fn count(&self, number: u32) -> usize {
        let position = self.0.binary_search_by_key(&number, |(number, _)| *number);
        position.map_or(0, |position| self.0[position].1)
    }
}

/// A recipe that is new, or in another workshop than before.
struct Arrival {
    position: usize,
    id: u32,
    workshop: u32,
    /// `None` for a new recipe.
    old_workshop: Option<u32>,
}

/// How the recipes differ between two versions of the registry.
#[derive(Default)]
pub(super) struct Changes {
    arrivals: Vec<Arrival>,
    removed: HashSet<u32>,
    ids: Vec<u32>,
    workshops: Vec<u32>,
}

fn recipes_in(registry: View<'_>) -> Result<Elements<'_>, Error> {
    Ok(registry.field(RECIPES)?.elements()?)
}

impl Changes {
    /// There are none if the build's recipes lack the fields that are compared.
    pub(super) fn between(old: Option<View<'_>>, new: View<'_>) -> Self {
        Self::try_between(old, new).unwrap_or_default()
    }

    fn try_between(old: Option<View<'_>>, new: View<'_>) -> Result<Self, Error> {
        let columns = |registry| {
            let recipes = recipes_in(registry)?;
            let ids = ids::column(&recipes, "recipeId")?;
            Ok::<_, Error>((ids, ids::column(&recipes, "workshopId")?))
        };
        let (old_ids, old_workshops) = old.map(columns).transpose()?.unwrap_or_default();
        let (ids, workshops) = columns(new)?;
        // Most edits only append, and then nothing else needs a table.
        let is_same = |at: &usize| (old_ids[*at], old_workshops[*at]) == (ids[*at], workshops[*at]);
        let unchanged = (0..old_ids.len().min(ids.len()))
            .take_while(is_same)
            .count();

        let mut unmatched = HashMap::<u32, Vec<u32>>::new();
        for position in (unchanged..old_ids.len()).rev() {
            let workshops = unmatched.entry(old_ids[position]).or_default();
            workshops.push(old_workshops[position]);
        }
        let mut arrivals = Vec::new();
        for position in unchanged..ids.len() {
            let old_workshop = unmatched.get_mut(&ids[position]).and_then(Vec::pop);
            if old_workshop != Some(workshops[position]) {
                arrivals.push(Arrival {
                    position,
                    id: ids[position],
                    workshop: workshops[position],
                    old_workshop,
                });
            }
        }
        unmatched.retain(|_, workshops| !workshops.is_empty());
        let remaining = Tally::of(unmatched.keys().copied(), &ids);
        let removed = unmatched.into_keys().filter(|id| remaining.count(*id) == 0);
        Ok(Self {
            arrivals,
            removed: removed.collect(),
            ids,
            workshops,
        })
    }

    /// Each new recipe whose id another recipe has, and the last arrival in each overfull workshop,
    /// with its position.
    pub(super) fn faults(&self) -> Vec<(usize, Error)> {
        let mut faults = Vec::new();
        let added = self
            .arrivals
            .iter()
            .filter(|arrival| arrival.old_workshop.is_none());
        let uses = Tally::of(added.clone().map(|arrival| arrival.id), &self.ids);
        for &Arrival { position, id, .. } in added.filter(|arrival| uses.count(arrival.id) > 1) {
            let by = "another recipe";
            faults.push((position, Error::IdTaken { id, by }));
        }
        let entered = self.arrivals.iter().map(|arrival| arrival.workshop);
        for (workshop, count) in Tally::of(entered, &self.workshops).0 {
            if count > MOST_IN_A_WORKSHOP
                && let Some(last) = self.arrivals.iter().rfind(|new| new.workshop == workshop)
            {
                faults.push((last.position, Error::WorkshopFull { workshop, count }));
            }
        }
        faults
    }

    /// Takes removed recipes out of the menu, and moves those that are in another workshop.
    pub(super) fn update_menu(&self, workspace: &mut Workspace) -> Result<(), Error> {
        let moved = self
            .arrivals
            .iter()
            .filter(|arrival| arrival.old_workshop.is_some());
        let left = moved.clone().map(|moved| (moved.old_workshop, moved.id));
        let left: HashSet<_> = left.collect();
        let has_work = !left.is_empty() || !self.removed.is_empty();
        let Some(menu) = menu::find(workspace).filter(|_| has_work) else {
            return Ok(());
        };
        menu::remove(workspace, &menu, |workshop, recipe| {
            self.removed.contains(&recipe) || left.contains(&(Some(workshop), recipe))
        })?;
        for moved in moved {
            menu::add(workspace, &menu, moved.workshop, moved.id, None)?;
        }
        Ok(())
    }

    /// Every rule that these changes to `registry` break.
    pub(super) fn findings(
        &self,
        workspace: &Workspace,
        indexes: &Indexes,
        registry: View<'_>,
        job: &Job<'_>,
    ) -> Result<Vec<Finding>, Error> {
        let mut findings = Vec::new();
        let Some((recipes_at, _)) = member(registry.ty(), RECIPES) else {
            return Ok(findings);
        };
        let mut report = |rule, position, detail| {
            findings.push(Finding::new(rule, vec![recipes_at, position], detail));
        };
        for (position, fault) in self.faults() {
            let rule = match fault {
                Error::WorkshopFull { .. } => Rule::Limit,
                _ => Rule::UniqueId,
            };
            report(rule, position, fault.to_string());
        }

        let recipes = recipes_in(registry)?;
        let mut listed = None;
        if let Some(menu) = menu::find(workspace).filter(|_| !self.arrivals.is_empty()) {
            let mut entries = HashSet::new();
            for set in menu::sets(workspace.view(&menu)?, |_| true)? {
                entries.extend(set.recipes.iter().map(|recipe| (set.workshop, *recipe)));
            }
            listed = Some(entries);
        }
        for &Arrival {
            position,
            id,
            workshop,
            old_workshop,
        } in &self.arrivals
        {
            if old_workshop.is_none() && !items::with_id(workspace, indexes, id, job)?.is_empty() {
                let detail = format!("the id {id} is also used by an item");
                report(Rule::UniqueId, position, detail);
            }
            if listed
                .as_ref()
                .is_some_and(|listed| !listed.contains(&(workshop, id)))
            {
                let name = name_of(registry.at(&[recipes_at, position])?, id);
                let detail = format!(
                    "the recipe {name} will not be shown, because the crafting menu does not list \
                     it under its workshop"
                );
                report(Rule::InMenu, position, detail);
            }
        }

        if !self.removed.is_empty() {
            let unlocks = ids::column(&recipes, UNLOCK_ID).unwrap_or_default();
            for (position, unlock) in unlocks.into_iter().enumerate() {
                if unlock != 0 && self.removed.contains(&unlock) {
                    let detail = format!("it is unlocked by the recipe {unlock}, which is removed");
                    report(Rule::UnlockExists, position, detail);
                }
            }
        }
        Ok(findings)
    }
}
