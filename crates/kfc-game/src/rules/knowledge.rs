//! What players and the world know: an entry for each item and recipe.

use gamearc_kfc_resource::{Type, Value, View};

use super::ids;
use super::map::{self, Map};
use super::types::KNOWLEDGE;
use crate::Error;
use crate::query::shape::member;
use crate::store::Workspace;

/// The fields of `GameKnowledgeResource` with entries. They are hash maps in 1.0, and were plain
/// arrays before.
const TABLES: [&str; 3] = ["playerKnowledge", "worldKnowledge", "itemKnowledgeIds"];

/// Gives the id `new` a copy of each entry that `donor` has. Fails if `new` has an entry already.
pub(super) fn copy_entries(workspace: &mut Workspace, donor: u32, new: u32) -> Result<(), Error> {
    for id in workspace.ids(KNOWLEDGE).collect::<Vec<_>>() {
        let mut knowledge = workspace.take(&id)?;
        let result = TABLES
            .iter()
            .try_for_each(|name| match member(knowledge.view().ty(), name) {
                Some((table, _)) => copy_entry(&mut knowledge, table, donor, new),
                None => Ok(()),
            });
        workspace.put(id, knowledge);
        result?;
    }
    Ok(())
}

/// The path of the id in an entry of the type `ty`.
fn id_path(ty: Type<'_>) -> &'static str {
    match ids::number_route(ty) {
        Some(_) => "",
        None => "id",
    }
}

fn with_id(entry: View<'_>, id: u32) -> Result<Value, Error> {
    let route = member(entry.ty(), id_path(entry.ty())).map(|(position, _)| position);
    let mut entry = entry.to_value()?;
    ids::set_number(&mut entry, route.as_slice(), id)?;
    Ok(entry)
}

fn copy_entry(knowledge: &mut Value, table: usize, donor: u32, new: u32) -> Result<(), Error> {
    let taken = Error::IdTaken {
        id: new,
        by: "an entry of the game's knowledge",
    };
    let view = knowledge.view().child(table)?;
    if map::is_map(view.ty()) {
        let map = Map::read(view)?;
        if map.find(new).is_some() {
            return Err(taken);
        }
        let Some(position) = map.find(donor) else {
            // In a damaged map the donor may have an entry that cannot be found.
            return map.require_valid();
        };
        let entry = view.field(map::VALUES)?.element(position);
        let entry = with_id(entry.map_err(|_| Error::DamagedMap)?, new)?;
        return map::insert(knowledge, &[table], map, new, entry.view());
    }

    let entries = view.elements()?;
    let Ok(known) = ids::column(&entries, id_path(entries.ty())) else {
        return Ok(());
    };
    if known.contains(&new) {
        return Err(taken);
    }
    if let Some(position) = known.iter().rposition(|id| *id == donor) {
        let entry = with_id(view.element(position)?, new)?;
        knowledge.insert_at(&[table], known.len(), entry.view())?;
    }
    Ok(())
}
