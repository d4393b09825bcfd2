use std::fs;
use std::path::Path;

use gamearc_core::fs::files_below;
use gamearc_kfc_game::{Diff, Exported, Game, Guid, Image, Job, Mod};
use gamearc_kfc_resource::registry::{Builder, Kind};
use gamearc_samples::kfc::{Layout, SWORD, TORCH, temporary_crafting_game};
use serde_json::json;

use crate::crafting::BIG_TORCH_MOD;
use crate::{custom_game, differences, documents, edit, game, item, patch, resources};

#[test]
fn builds_are_compared_by_the_names_of_their_fields() {
    let old = game(Layout::EarlyAccess);
    let new = game(Layout::Release);
    let changes = differences(old.path(), new.path());
    let items: Vec<_> = changes
        .iter()
        .filter(|change| change.contains("ItemInfo"))
        .collect();
    assert_eq!(
        items,
        [
            "changed keen::ItemInfo\n  salvageValue: (absent) -> 1",
            "changed keen::ItemInfo\n  salvageValue: (absent) -> 30"
        ]
    );
}

#[test]
fn a_diff_becomes_a_minimal_mod_that_gives_the_new_game() {
    let old = game(Layout::Release);
    let new = game(Layout::Release);
    let written = tempfile::tempdir().unwrap();
    let icon = Image::from_fn(3, 2, |x, y| [x as u8, y as u8, 0, 255]);
    let mut edit = Game::open(new.path()).unwrap().edit();
    edit.put(
        item(Guid::from_bytes([9; 16])),
        &edit.value(&item(SWORD)).unwrap(),
    )
    .unwrap();
    assert!(edit.remove(&item(SWORD)));
    edit.set(&item(TORCH), "mainEffect.colour.y", &0.75)
        .unwrap();
    edit.update(&item(TORCH), |torch| Ok(torch.remove("tags", 0)?))
        .unwrap();
    edit.replace_icon(TORCH, &icon).unwrap();
    edit.commit(&Job::new()).unwrap();

    let games = [&old, &new].map(|folder| Game::open(folder.path()).unwrap());
    let exported = Diff::between(&games[0], &games[1], &Job::new())
        .write_mod(written.path(), &Job::new())
        .unwrap();
    assert_eq!((exported.written, exported.faults.len()), (5, 0));
    drop(games);
    let torch = fs::read(
        written
            .path()
            .join(format!("ItemInfo/{}.json", item(TORCH))),
    )
    .unwrap();
    let expected = serde_json::json!({
        "$type": "keen::ItemInfo", "$guid": TORCH, "$part": 0,
        "tags": {"$edit": [{"$where": {"id": 5}, "$remove": true}]},
        "mainEffect": {"$type": "keen::Light", "$value": {"colour": {"y": 0.75}}},
    });
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&torch).unwrap(),
        expected
    );

    patch(old.path(), &Mod::open([written.path()]).unwrap()).unwrap();
    assert_eq!(resources(old.path()), resources(new.path()));
    assert_eq!(
        Game::open(old.path()).unwrap().icon(TORCH).unwrap(),
        Some(icon)
    );
}

fn write_mod(old: &Game, new: &Game, folder: &Path) -> Exported {
    Diff::between(old, new, &Job::new())
        .write_mod(folder, &Job::new())
        .unwrap()
}

#[test]
fn a_new_item_and_recipe_are_a_few_steps_and_strings() {
    let old = temporary_crafting_game();
    let new = temporary_crafting_game();
    patch(new.path(), &documents(&BIG_TORCH_MOD)).unwrap();
    let changes = differences(old.path(), new.path());
    let recipes = changes
        .iter()
        .find(|change| change.contains("RecipeRegistry"))
        .unwrap();
    assert_eq!(recipes.lines().count(), 2);
    assert!(
        recipes
            .contains("recipes[recipeGuid=0b0b0b0b-0b0b-0b0b-0b0b-0b0b0b0b0b0b] (Recipe_BigTorch)"),
        "{recipes}"
    );
    let knowledge = changes
        .iter()
        .find(|change| change.contains("GameKnowledge"))
        .unwrap();
    assert_eq!(knowledge.lines().count(), 3, "{knowledge}");
    assert!(changes.concat().contains(r#": (absent) -> "Große Fackel""#));

    let written = tempfile::tempdir().unwrap();
    let [old_game, new_game] = [&old, &new].map(|folder| Game::open(folder.path()).unwrap());
    assert!(
        write_mod(&old_game, &new_game, written.path())
            .faults
            .is_empty()
    );
    drop([old_game, new_game]);
    let files = files_below(written.path()).unwrap();
    assert!(files.contains(&Path::new("text").join("De_De.json")));
    assert!(
        !files.iter().any(|file| file.starts_with("contents")),
        "{files:?}"
    );
    patch(old.path(), &Mod::open([written.path()]).unwrap()).unwrap();
    assert_eq!(resources(old.path()), resources(new.path()));
}

#[test]
fn a_mod_from_a_diff_keeps_what_an_update_added() {
    let stock = game(Layout::Release);
    let modded = game(Layout::Release);
    let mut changes = edit(modded.path());
    changes.set(&item(TORCH), "tags[1].weight", &9).unwrap();
    changes.commit(&Job::new()).unwrap();
    let written = tempfile::tempdir().unwrap();
    let [old, new] = [&stock, &modded].map(|folder| Game::open(folder.path()).unwrap());
    assert_eq!(write_mod(&old, &new, written.path()).written, 1);

    let mut updated = old.edit();
    updated
        .update(&item(TORCH), |torch| {
            Ok(torch.insert("tags", 0, &(77, 1))?)
        })
        .unwrap();
    updated
        .apply(&Mod::open([written.path()]).unwrap(), &Job::new())
        .unwrap();
    let tags = serde_json::to_value(updated.value(&item(TORCH)).unwrap().get("tags").unwrap());
    let expected =
        json!([{"id": 77, "weight": 1.0}, {"id": 5, "weight": 1.0}, {"id": 6, "weight": 9.0}]);
    assert_eq!(tags.unwrap(), expected);
}

#[test]
fn a_few_bytes_of_a_large_array_make_a_small_mod() {
    let mut types = Builder::new();
    let byte = types.primitive(Kind::Uint8);
    let bytes = types.array(byte);
    types.structure("keen::Voxels", None, &[("data", bytes)]);
    let types = types.finish();
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [0, 17].map(|changed| {
        let mut data = vec![128; 100_000];
        data[..changed].fill(129);
        custom_game(
            &folder.path().join(changed.to_string()),
            &types,
            &[("Voxels", TORCH, json!({"data": data}))],
        )
    });
    let written = folder.path().join("mod");
    assert_eq!(write_mod(&old, &new, &written).written, 1);
    let document = written.join(&files_below(&written).unwrap()[0]);
    assert!(fs::metadata(document).unwrap().len() < 2000);

    let id = old.find("Voxels", TORCH).unwrap();
    let mut edit = old.edit();
    edit.apply(&Mod::open([written]).unwrap(), &Job::new())
        .unwrap();
    assert!(edit.value(&id).unwrap().to_bytes().unwrap() == new.resource(&id).unwrap().bytes());
}

#[test]
fn what_the_old_build_would_reject_is_a_fault() {
    let folder = tempfile::tempdir().unwrap();
    let build = |name: &str, fields: &[&str], list| {
        let mut types = Builder::new();
        let word = types.primitive(Kind::Uint32);
        let fields: Vec<_> = fields.iter().map(|name| (*name, word)).collect();
        let element = types.structure("keen::Element", None, &fields);
        let elements = types.array(element);
        types.structure("keen::List", None, &[("list", elements)]);
        custom_game(
            &folder.path().join(name),
            &types.finish(),
            &[("List", TORCH, json!({"list": list}))],
        )
    };
    let old = build("old", &["a"], json!([{"a": 1}]));
    let changed = build("changed", &["a", "b"], json!([{"a": 2, "b": 0}]));
    let grown = build(
        "grown",
        &["a", "b"],
        json!([{"a": 1, "b": 0}, {"a": 2, "b": 0}]),
    );
    assert_eq!(
        write_mod(&old, &grown, &folder.path().join("bad"))
            .faults
            .len(),
        1
    );

    let good = folder.path().join("good");
    assert!(write_mod(&old, &changed, &good).faults.is_empty());
    old.edit()
        .apply(&Mod::open([good]).unwrap(), &Job::new())
        .unwrap();
}
