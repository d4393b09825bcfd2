//! The example mods, on games with the real layouts.

use std::fs;
use std::path::{Path, PathBuf};

use gamearc_kfc_game::{Game, Guid, Job, Mod, Registry, Restored, Rule, Warning, restore};
use gamearc_samples::testing::snapshot;
use serde_json::{Value, json};

use crate::corpus::{at, checker_accepts, copy_of};
use crate::crafting::look_up;
use crate::standin::{broken_rules, of_item, standin};
use crate::{custom_game, differences, edit, item, only, patch, resources};

const BIG_TORCH: &str = "3c8a6f52-91d4-4e0b-b7a3-5d2e84c1f609";

fn example_mods() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/mods");
    let mut mods: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    // That one needs the stand-in games, and has a test of its own.
    mods.retain(|path| !path.ends_with("tweaks"));
    mods.sort();
    assert_eq!(mods.len(), 9);
    mods
}

/// The resource of a type whose `field` is `name`.
fn named(game: &Game, type_name: &str, field: &str, name: &str) -> Value {
    let all = game.resources::<Value>(type_name).unwrap();
    all.map(|resource| resource.unwrap().1)
        .find(|value| value[field] == name)
        .unwrap()
}

fn assert_every_mod_shows(folder: &Path, stock: &Path) {
    let edit = edit(folder);
    let game = edit.game();
    assert_eq!(
        named(game, "ItemInfo", "debugName", "Wood")["maxStackSize"],
        2980
    );
    assert_eq!(
        named(game, "ItemInfo", "debugName", "Sword")["maxStackSize"],
        1
    );
    let chest = named(game, "keen::ecs::TemplateResource", "name", "Chest");
    assert_eq!(chest["components"][2]["$value"]["genericSlotCount"], 48);
    let twine = named(game, "keen::ecs::TemplateResource", "name", "Twine");
    assert_eq!(twine["components"][1]["$type"], "keen::ecs::ModelResource");

    let recipes = only(&edit, "RecipeRegistryResource", "recipes");
    let recipes = recipes.as_array().unwrap();
    let stock_recipes = only(&crate::edit(stock), "RecipeRegistryResource", "recipes");
    assert_eq!(recipes.len(), stock_recipes.as_array().unwrap().len());
    let recipe = |name: &str| recipes.iter().find(|recipe| recipe["debugName"] == name);
    assert_eq!(recipe("Recipe_Potion"), None);
    assert_eq!(recipe("Recipe_Torch").unwrap()["input"], json!([]));
    assert_eq!(
        recipe("Recipe_Twine").unwrap()["craftingDuration"]["value"],
        17_500_000_000_u64
    );
    let big_torch: Guid = BIG_TORCH.parse().unwrap();
    let new_recipe = recipe("Recipe_BigTorch").unwrap();
    assert_eq!(new_recipe["output"][0]["item"]["value"], big_torch.hash32());
    let knowledge = only(&edit, "GameKnowledgeResource", "playerKnowledge");
    for id in [
        big_torch.hash32(),
        new_recipe["recipeId"]["value"].as_u64().unwrap() as u32,
    ] {
        assert!(look_up(&knowledge, id).is_some());
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_example_mods_apply_together_and_one_by_one() {
    let mut new_items = Vec::new();
    for name in ["workshop/client", "workshop/updated", "workshop/server"] {
        let is_server = name.ends_with("server");
        let together = copy_of(name);
        let warnings = patch(together.path(), &Mod::open(example_mods()).unwrap()).unwrap();
        assert_eq!(
            warnings,
            if is_server {
                vec![Warning::SkippedOnServer(5)]
            } else {
                vec![]
            }
        );
        let one_by_one = copy_of(name);
        for path in example_mods() {
            let warnings = patch(one_by_one.path(), &Mod::open([path]).unwrap()).unwrap();
            assert!(is_server || warnings.is_empty(), "{warnings:?}");
        }
        assert!(resources(together.path()) == resources(one_by_one.path()));
        assert_every_mod_shows(together.path(), &at(name));

        let game = Game::open(together.path()).unwrap();
        new_items.push(named(&game, "ItemInfo", "debugName", "BigTorch"));
        assert_eq!(game.check_assets(&Job::new()), []);
        if !is_server {
            let big_torch = BIG_TORCH.parse().unwrap();
            assert_eq!(
                game.item_name(big_torch, "En_Us").unwrap(),
                Some("Big Torch")
            );
            assert_eq!(game.icon(big_torch).unwrap().unwrap().width(), 32);
            let changes = differences(&at(name), together.path()).concat();
            assert!(changes.contains("Flaming Stick") && changes.contains("Zweihänder"));
        }
        drop(game);
        for folder in [together.path(), one_by_one.path()] {
            assert!(checker_accepts(folder));
            assert_eq!(restore(folder, &Job::new()).unwrap(), Restored::Stock);
            assert_eq!(snapshot(folder), snapshot(&at(name)));
        }
    }
    assert!(new_items.iter().all(|item| *item == new_items[0]));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_layout_of_2025_gets_the_steps_that_it_has_fields_for() {
    let types = Registry::open(at("types-2025.json")).unwrap();
    let with = |type_name: &str, fields: Value| {
        let mut value =
            serde_json::to_value(types.find(type_name).unwrap().default_value().unwrap()).unwrap();
        for (name, field) in fields.as_object().unwrap() {
            value[name] = field.clone();
        }
        value
    };
    let donor = Guid::from_name("donor");

    let recipe = with("RecipeInfo", json!({"recipeId": {"value": 6}}));
    let resources = [
        ("ItemInfo", json!({"itemId": {"value": 5}})),
        (
            "ItemRegistryResource",
            json!({"itemRefs": [donor], "dbgNames": ["Donor"]}),
        ),
        (
            "GameKnowledgeResource",
            json!({ "itemKnowledgeIds": [{"value": 5}]}),
        ),
        ("RecipeRegistryResource", json!({"recipes": [recipe]})),
        ("FbUiBundle", json!({})),
    ];
    let resources = resources.map(|(name, fields)| (name, donor, with(name, fields)));
    let folder = tempfile::tempdir().unwrap();
    let mut edit = custom_game(folder.path(), &types, &resources).edit();

    let [new_item, new_recipe] = ["item", "recipe"].map(Guid::from_name);
    edit.copy(&item(donor), new_item, &json!({"debugName": "Copy"}))
        .unwrap();
    let output = json!({"output": [{"itemRef": new_item, "count": 1}]});
    edit.copy_recipe(&json!({}), new_recipe, &output).unwrap();
    assert_eq!(
        only(&edit, "ItemRegistryResource", "dbgNames"),
        json!(["Donor", "Copy"])
    );
    let known = only(&edit, "GameKnowledgeResource", "itemKnowledgeIds[1].value");
    assert_eq!(known, new_item.hash32());
    let recipe = only(&edit, "RecipeRegistryResource", "recipes[1]");
    assert_eq!(recipe["recipeId"]["value"], new_recipe.hash32());
    assert_eq!(recipe["output"][0]["item"]["value"], new_item.hash32());
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_example_tweaks_apply_to_each_stand_in() {
    let tweaks = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/mods/tweaks");
    let mut mods = Mod::open([tweaks]).unwrap();
    mods.set("stack-sizes.ammunition", "true").unwrap();
    for side in ["client", "server", "updated"] {
        let mut edit = standin(side);
        let warnings = edit.apply(&mods, &Job::new()).unwrap();
        assert_eq!(broken_rules(&warnings), [Rule::OverriddenVariable]);
        assert_eq!(edit.conflicts(), []);
        assert_eq!(of_item(&edit, "Wood", "maxStackSize"), 4 * 298);
        assert_eq!(of_item(&edit, "Arrow", "maxStackSize"), 999);
        let recipe = |path| only(&edit, "RecipeRegistryResource", path);
        assert_eq!(
            recipe("recipes[debugName=Recipe_Sword].craftingDuration.value"),
            0
        );
        assert_eq!(
            recipe("recipes[debugName=Recipe_Chest].output[1].count"),
            119
        );
    }
}
