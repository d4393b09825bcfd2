//! Registering a copied recipe: its own "crafted once" flag, its knowledge, and its place in the
//! crafting menu.

use std::collections::HashMap;

use gamearc_core::{Guid, Job};
use gamearc_kfc_resource::{Value, View};

use super::ids;
use super::knowledge::Copied;
use crate::known::UI_BUNDLE;
use crate::{Edit, Error, Warning};

/// The game aborts on more than this many recipes in one workshop.
const MOST_IN_A_WORKSHOP: usize = 512;
const QUERY: &str = "completionRequirementQuery";
const QUERY_ID: &str = "completionRequirementQuery.knowledgeOrQueryId";
const MENU: &str = "menu.crafting.recipes";

/// A copy that is in the registry, and has yet to be registered elsewhere.
pub(crate) struct CopiedRecipe {
    ids: Copied,
    workshop: u32,
    name: String,
}

fn id_at(recipe: View<'_>, field: &str) -> Result<u32, Error> {
    ids::number(recipe.field(field)?)
}

/// Makes the copy's completion query ask "crafted once?". A mod's fields come after this, and can
/// override it.
pub(crate) fn prepare_copy(copy: &mut Value) -> Result<(), Error> {
    if copy.get(QUERY_ID).is_err() {
        return Ok(());
    }
    ids::set_number(copy, QUERY_ID, 0)?;
    copy.set(&format!("{QUERY}.compareValue"), &2)?;
    copy.set(&format!("{QUERY}.compareOperator"), "Equals")?;
    copy.set(&format!("{QUERY}.type"), "SimpleFlag")?;
    copy.set(&format!("{QUERY}.isExplicitPlayerKnowledgeQuery"), &true)?;
    Ok(())
}

/// Completes a copy that has the mod's fields. Fails if those gave it no identity of its own.
pub(crate) fn finish_copy(donor: View<'_>, copy: &mut Value) -> Result<CopiedRecipe, Error> {
    let guid = |recipe: View<'_>| recipe.field("recipeGuid").and_then(View::as_guid).ok();
    let ids = Copied {
        donor: id_at(donor, "recipeId")?,
        new: id_at(copy.view(), "recipeId")?,
    };
    let missing = match guid(donor) {
        Some(donor) if guid(copy.view()) == Some(donor) => Some("recipeGuid"),
        _ if ids.new == ids.donor => Some("recipeId"),
        _ => None,
    };
    if let Some(field) = missing {
        return Err(Error::Unsuitable {
            expected: format!("a `{field}` of its own in the copy of a recipe"),
            found: "the donor's, which is taken".to_owned(),
        });
    }
    if guid(copy.view()) == Some(Guid::NIL) {
        return Err(Error::nil_guid_in_copy("recipeGuid"));
    }
    // Unless the mod has given another, the query is about the recipe itself.
    if let Ok(query) = copy.get(QUERY_ID) {
        let query = ids::number(query)?;
        if query == 0 || Some(query) == guid(copy.view()).map(Guid::hash32) {
            ids::set_number(copy, QUERY_ID, ids.new)?;
        }
    }
    let name = copy.get("debugName").and_then(View::deserialize);
    Ok(CopiedRecipe {
        ids,
        workshop: id_at(copy.view(), "workshopId")?,
        name: name.unwrap_or_else(|_| ids.new.to_string()),
    })
}

/// Checks all recipes, each with whether it is new: a new one must not share its id, or overfill
/// its workshop.
pub(crate) fn check_additions<'v>(
    recipes: impl Iterator<Item = (View<'v>, bool)>,
) -> Result<(), Error> {
    let mut uses_of_id = HashMap::<u32, usize>::new();
    let mut in_workshop = HashMap::<u32, usize>::new();
    let mut new = Vec::new();
    for (recipe, is_new) in recipes {
        let id = id_at(recipe, "recipeId")?;
        let workshop = id_at(recipe, "workshopId")?;
        *uses_of_id.entry(id).or_default() += 1;
        *in_workshop.entry(workshop).or_default() += 1;
        if is_new {
            new.push((id, workshop));
        }
    }
    for (id, workshop) in new {
        if uses_of_id[&id] > 1 {
            return Err(Error::IdTaken {
                id,
                by: "another recipe",
            });
        }
        if in_workshop[&workshop] > MOST_IN_A_WORKSHOP {
            return Err(Error::WorkshopFull {
                workshop,
                count: in_workshop[&workshop],
            });
        }
    }
    Ok(())
}

impl Edit {
    pub(crate) fn register_recipes(
        &mut self,
        recipes: &[CopiedRecipe],
        job: &Job<'_>,
    ) -> Result<Vec<Warning>, Error> {
        let mut warnings = Vec::new();
        if recipes.is_empty() {
            return Ok(warnings);
        }
        let taken = self.taken_ids(job)?;
        for recipe in recipes {
            if let Some(&by) = taken.get(&recipe.ids.new) {
                return Err(Error::IdTaken {
                    id: recipe.ids.new,
                    by,
                });
            }
        }
        let copies: Vec<_> = recipes.iter().map(|recipe| recipe.ids).collect();
        self.copy_knowledge(&copies)?;

        for id in self.ids(UI_BUNDLE) {
            let mut bundle = self.value(&id)?;
            if bundle.get(&format!("{MENU}.trees")).is_err() {
                continue;
            }
            for recipe in recipes {
                match place_in_menu(bundle.get(MENU)?, recipe)? {
                    Some(place) => place.insert(&mut bundle, recipe.ids.new)?,
                    None => warnings.push(Warning::NotInMenu {
                        recipe: recipe.name.clone(),
                    }),
                }
            }
            self.put(id, &bundle)?;
        }
        Ok(warnings)
    }
}

/// A position in the entries of one set of the menu.
struct MenuPlace {
    entries: String,
    index: usize,
}

impl MenuPlace {
    fn insert(&self, bundle: &mut Value, recipe: u32) -> Result<(), Error> {
        let mut entry = bundle
            .get(&self.entries)?
            .elements()?
            .ty()
            .default_value()?;
        ids::set_number(&mut entry, "", recipe)?;
        Ok(bundle.insert(&self.entries, self.index, &entry)?)
    }
}

/// The place after the donor in the tree of the recipe's workshop. If the donor is of another
/// workshop, it is the end of that tree.
fn place_in_menu(menu: View<'_>, recipe: &CopiedRecipe) -> Result<Option<MenuPlace>, Error> {
    let mut workshops = menu.field("workshops")?.elements()?;
    let Some(tree) = workshops.position(|id| ids::number(id).is_ok_and(|id| id == recipe.workshop))
    else {
        return Ok(None);
    };
    let mut last = None;
    let groups = menu.field("trees")?.element(tree)?.field("groups")?;
    for (group_index, group) in groups.elements()?.enumerate() {
        for (set_index, set) in group.field("sets")?.elements()?.enumerate() {
            let entries =
                format!("{MENU}.trees[{tree}].groups[{group_index}].sets[{set_index}].entries");
            let mut listed = set.field("entries")?.elements()?;
            let len = listed.len();
            if let Some(donor) =
                listed.position(|id| ids::number(id).is_ok_and(|id| id == recipe.ids.donor))
            {
                return Ok(Some(MenuPlace {
                    entries,
                    index: donor + 1,
                }));
            }
            last = Some(MenuPlace {
                entries,
                index: len,
            });
        }
    }
    Ok(last)
}
