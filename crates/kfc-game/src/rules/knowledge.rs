//! What players and the world know: an entry for each item and recipe.

use std::collections::{HashMap, HashSet};

use gamearc_core::Job;
use gamearc_kfc_resource::{Value, View};

use super::{ids, map};
use crate::known::{ITEM, KNOWLEDGE, RECIPE_REGISTRY};
use crate::{Edit, Error};

/// The fields of `GameKnowledgeResource` with entries. They are hash maps in 1.0, and were plain
/// arrays before.
const TABLES: [&str; 3] = ["playerKnowledge", "worldKnowledge", "itemKnowledgeIds"];

/// The ids of a donor and of its copy.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    pub(super) donor: u32,
    pub(super) new: u32,
}

impl Edit {
    /// Gives each copy the entries that its donor has.
    pub(super) fn copy_knowledge(&mut self, copies: &[Copied]) -> Result<(), Error> {
        for id in self.ids(KNOWLEDGE) {
            self.update(&id, |knowledge| {
                for table in TABLES {
                    if knowledge.get(table).is_ok() {
                        copy_entries(knowledge, table, copies)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The ids that items and knowledge have taken, each with its owner. Recipes share that space.
    pub(super) fn taken_ids(&self, job: &Job<'_>) -> Result<HashMap<u32, &'static str>, Error> {
        let mut taken = HashMap::new();
        for id in self.ids(KNOWLEDGE) {
            let knowledge = self.value(&id)?;
            for table in TABLES.iter().filter_map(|table| knowledge.get(table).ok()) {
                let ids = entries(table)?
                    .into_iter()
                    .filter_map(|entry| id_field(entry));
                taken.extend(ids.map(|(_, id)| (id, "an entry of the game's knowledge")));
            }
        }
        for (_, item) in self.views(ITEM, job) {
            if let Ok(Ok(id)) = item
                .and_then(|item| Ok(item.field("itemId")?))
                .map(ids::number)
            {
                taken.insert(id, "an item");
            }
        }
        Ok(taken)
    }

    pub(super) fn recipe_ids(&self) -> Result<HashSet<u32>, Error> {
        let mut taken = HashSet::new();
        for id in self.ids(RECIPE_REGISTRY) {
            for recipe in self.value(&id)?.get("recipes")?.elements()? {
                taken.insert(ids::number(recipe.field("recipeId")?)?);
            }
        }
        Ok(taken)
    }
}

/// The live entries of a table of either form.
fn entries(table: View<'_>) -> Result<Vec<View<'_>>, Error> {
    if !map::is_map(table) {
        return Ok(table.elements()?.collect());
    }
    let values = table.field(map::VALUES)?;
    let live = map::live_positions(table)?
        .into_iter()
        .map(|position| values.element(position));
    Ok(live.collect::<Result<_, _>>()?)
}

/// The path of an entry's id within it, and that id.
fn id_field(entry: View<'_>) -> Option<(&'static str, u32)> {
    let path = if ids::number_path(entry.ty()).is_some() {
        ""
    } else {
        "id"
    };
    Some((path, ids::number(entry.get(path).ok()?).ok()?))
}

fn copy_entries(knowledge: &mut Value, table: &str, copies: &[Copied]) -> Result<(), Error> {
    let is_map = map::is_map(knowledge.get(table)?);
    let mut by_id = HashMap::new();
    for entry in entries(knowledge.get(table)?)? {
        if let Some((path, id)) = id_field(entry) {
            by_id.insert(id, (path, entry));
        }
    }
    // A copy can be the donor of a later one.
    let mut added: Vec<Value> = Vec::new();
    let mut ancestors = HashMap::new();
    for copy in copies {
        let ancestor = *ancestors.get(&copy.donor).unwrap_or(&copy.donor);
        ancestors.insert(copy.new, ancestor);
        if let Some((path, donor)) = by_id.get(&ancestor) {
            let mut entry = donor.to_value()?;
            ids::set_number(&mut entry, path, copy.new)?;
            added.push(entry);
        }
    }
    if added.is_empty() {
        return Ok(());
    }
    if !is_map {
        return append(knowledge, table, &added);
    }

    let before = map::open(knowledge, table)?;
    let keys_path = format!("{table}.{}", map::KEYS);
    let mut keys = Vec::new();
    for entry in &added {
        let mut key = knowledge
            .get(&keys_path)?
            .elements()?
            .ty()
            .default_value()?;
        ids::set_number(&mut key, "", ids::number(entry.get("id")?)?)?;
        keys.push(key);
    }
    append(knowledge, &keys_path, &keys)?;
    append(knowledge, &format!("{table}.{}", map::VALUES), &added)?;
    map::close(knowledge, table, &before)
}

fn append(value: &mut Value, path: &str, added: &[Value]) -> Result<(), Error> {
    let old = value.get(path)?.to_value()?;
    let all: Vec<_> = old
        .view()
        .elements()?
        .chain(added.iter().map(Value::view))
        .collect();
    Ok(value.assign_elements(path, &all)?)
}
