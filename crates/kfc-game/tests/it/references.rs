//! The index of references.

use std::collections::BTreeSet;
use std::path::Path;

use gamearc_kfc_game::{CancelToken, Error, Game, Guid, Job, References, Registry};
use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_samples::kfc::{BENCH, SWORD, TORCH, temporary_crafting_game};
use serde_json::json;

use crate::{custom_game, edit, item};

fn references_in(folder: &Path) -> References {
    Game::open(folder).unwrap().references(&Job::new()).unwrap()
}

/// The paths that refer to `guid` by id, or else by GUID, sorted.
fn paths(references: &References, guid: Guid, by_id: bool) -> Vec<&str> {
    let found = references.to(guid).filter(|found| found.is_by_id == by_id);
    let mut paths: Vec<_> = found.map(|found| found.path).collect();
    paths.sort_unstable();
    paths
}

/// The crafting game, after these fields of its recipe registry have been set.
fn with_recipe_fields(fields: &[(&str, serde_json::Value)]) -> References {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let registry = edit.ids("RecipeRegistryResource").unwrap()[0];
    for (path, value) in fields {
        edit.set(&registry, path, value).unwrap();
    }
    edit.commit(&Job::new()).unwrap();
    references_in(folder.path())
}

/// Compares the index with a walk over each resource, and its two directions with each other.
fn agrees_with_a_walk(folder: &Path) {
    let game = Game::open(folder).unwrap();
    let references = game.references(&Job::new()).unwrap();
    let mut targets = BTreeSet::new();
    let mut count = 0;
    for id in game.archive().index().resources().map(|entry| entry.id()) {
        if references.skipped().contains(&id) {
            continue;
        }
        let resource = game.resource(&id).unwrap();
        let mut expected = Vec::new();
        let walked = resource.view().unwrap().walk(|path, value| {
            let guid = value.as_guid().unwrap_or(Guid::NIL);
            let is_top_level = !path.contains(['.', '[']);
            let is_own = guid == id.guid() && is_top_level && value.ty().kind() == Kind::Guid;
            if !guid.is_nil() && !is_own {
                expected.push((path.to_owned(), guid));
            }
            value.as_bytes().is_err()
        });
        walked.unwrap();
        let by_guid = references.from(&id).filter(|found| !found.is_by_id);
        let found = by_guid.map(|found| (found.path.to_owned(), found.target));
        assert_eq!(found.collect::<Vec<_>>(), expected, "{id}");
        for found in references.from(&id) {
            assert!(resource.get(found.path).is_ok(), "{found:?}");
            assert!(references.to(found.target).any(|other| other == found));
            targets.insert(found.target);
            count += 1;
        }
    }
    let incoming = targets.iter().flat_map(|&guid| references.to(guid));
    assert_eq!(incoming.count(), count);
    assert_ne!(count, 0);
}

#[test]
fn both_directions_agree_with_a_walk() {
    agrees_with_a_walk(temporary_crafting_game().path());
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn both_directions_agree_with_a_walk_in_the_corpus() {
    for name in ["kfc2", "kfc4", "workshop/client", "standin/client"] {
        agrees_with_a_walk(&crate::corpus::at(name));
    }
}

#[test]
fn an_item_is_found_by_guid_and_by_id_and_does_not_refer_to_itself() {
    let references = with_recipe_fields(&[]);
    let by_guid = [
        "exchangeOnBroken",
        "itemRefs[0]",
        "recipes[0].output[0].itemRef",
        "recipes[1].input[0].itemStack.itemRef",
    ];
    assert_eq!(paths(&references, TORCH, false), by_guid);
    let by_id = paths(&references, TORCH, true);
    assert_eq!(by_id.len(), 2);
    assert!(
        by_id
            .iter()
            .all(|path| path.starts_with("playerKnowledge."))
    );
    assert_eq!(references.to(Guid::NIL).count(), 0);

    let registry = references.to(BENCH).next().unwrap().source;
    let recipe = references.from(&registry).next().unwrap();
    assert_eq!(recipe.path, "recipes[0].recipeGuid");
    let in_menu = "menu.crafting.recipes.trees[0].groups[0].sets[0].entries[0]";
    assert!(paths(&references, recipe.target, true).contains(&in_menu));
}

#[test]
fn an_id_that_disagrees_with_its_guid_is_a_reference_of_its_own() {
    let references = with_recipe_fields(&[
        ("recipes[0].output[0].itemRef", json!(SWORD)),
        ("recipes[1].output[0].itemRef", json!(null)),
        ("recipes[0].workshopGuid", json!(null)),
    ]);
    assert!(paths(&references, SWORD, false).contains(&"recipes[0].output[0].itemRef"));
    assert!(paths(&references, TORCH, true).contains(&"recipes[0].output[0].item"));
    assert!(paths(&references, SWORD, true).contains(&"recipes[1].output[0].item"));
    // The bench has the id 7, which only fields of that name are taken to mean.
    assert_eq!(paths(&references, BENCH, true), ["recipes[0].workshopId"]);
}

#[test]
fn an_id_that_a_mod_chose_leads_to_its_item_and_a_typed_reference_to_itself_counts() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let items = edit.ids("ItemRegistryResource").unwrap()[0];
    edit.set(&item(TORCH), "itemId.value", &5000).unwrap();
    edit.set(&item(TORCH), "exchangeOnBroken", &TORCH).unwrap();
    let blueprints = json!([{"value": 5001}, {"value": 5000}]);
    edit.set(&items, "blueprints", &blueprints).unwrap();
    edit.commit(&Job::new()).unwrap();

    let references = references_in(folder.path());
    let by_id = references.from(&items).filter(|found| found.is_by_id);
    let by_id: Vec<_> = by_id.map(|found| (found.path, found.target)).collect();
    assert_eq!(by_id, [("blueprints[1]", TORCH)]);
    let own = references
        .to(TORCH)
        .filter(|found| found.source == item(TORCH));
    assert!(own.map(|found| found.path).eq(["exchangeOnBroken"]));
}

fn perk_types() -> Registry {
    let mut types = Builder::new();
    let word = types.primitive(Kind::Uint32);
    let guid = types.primitive(Kind::Guid);
    let fields = [
        ("perkReferences", types.array(guid)),
        ("perkIds", types.array(word)),
    ];
    types.structure("Holder", None, &fields);
    types.structure("Perk", None, &[("level", word), ("cost", word)]);
    types.finish()
}

fn perk_game(folder: &Path) -> Game {
    let ids = [TORCH.hash32(), SWORD.hash32()];
    let holder = json!({"perkReferences": [TORCH], "perkIds": ids});
    let perk = json!({"level": TORCH.hash32(), "cost": 1});
    let resources = [("Holder", BENCH, holder), ("Perk", SWORD, perk)];
    custom_game(folder, &perk_types(), &resources)
}

#[test]
fn arrays_are_paired_by_position_and_a_plain_number_alone_is_not_an_id() {
    let folder = tempfile::tempdir().unwrap();
    let references = perk_game(folder.path()).references(&Job::new()).unwrap();
    assert_eq!(paths(&references, TORCH, false), ["perkReferences[0]"]);
    assert!(paths(&references, TORCH, true).is_empty());
    assert_eq!(paths(&references, SWORD, true), ["perkIds[1]"]);
    assert_eq!(references.skipped(), []);
}

#[test]
fn an_incomplete_index_is_an_error_or_says_what_it_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let game = perk_game(folder.path());
    let token = CancelToken::new();
    token.cancel();
    let cancelled = game.references(&Job::new().cancel_with(&token));
    assert!(cancelled.unwrap_err().is_cancelled());

    let holder = game.find("Holder", BENCH).unwrap();
    let game = Game::new(game.into_archive(), Builder::new().finish());
    assert!(
        game.references(&Job::new())
            .unwrap()
            .skipped()
            .contains(&holder)
    );

    let mut transaction = game.into_archive().edit().unwrap();
    transaction.put_resource(holder, vec![0xff; 16]).unwrap();
    transaction.commit(&Job::new()).unwrap();
    let archive = gamearc_kfc::Archive::open(folder.path()).unwrap();
    let damaged = Game::new(archive, perk_types()).references(&Job::new());
    assert!(matches!(damaged, Err(Error::InResource { id, .. }) if id == holder));
}
