//! New items, recipes and templates, and what they are registered in.

use gamearc_kfc_game::{Edit, Error, Game, Guid, Job, Warning};
use gamearc_samples::kfc::{BENCH, CHEST, SWORD, TORCH, temporary_crafting_game};
use serde_json::{Value, json};

use crate::{codes, documents, edit, item, only, patch};

const BIG_TORCH: Guid = Guid::from_bytes([0x0a; 16]);
const RECIPE: Guid = Guid::from_bytes([0x0b; 16]);
pub const BIG_TORCH_MOD: [&str; 2] = [
    r#"{"$type": "ItemInfo", "$from": {"debugName": "Torch"},
        "$guid": "0a0a0a0a-0a0a-0a0a-0a0a-0a0a0a0a0a0a", "debugName": "BigTorch",
        "name": {"$text": {"Keenglish": "Big Torch", "de_de": "Große Fackel"}}}"#,
    r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
        {"$from": {"debugName": "Recipe_Torch"}, "debugName": "Recipe_BigTorch",
         "recipeGuid": "0b0b0b0b-0b0b-0b0b-0b0b-0b0b0b0b0b0b",
         "output": {"$edit": [
           {"$index": 0, "itemRef": "0a0a0a0a-0a0a-0a0a-0a0a-0a0a0a0a0a0a"}]}}]}}"#,
];

fn id(guid: Guid) -> Value {
    json!({"value": guid.hash32()})
}

/// Looks `key` up in a knowledge map as the game does, and asserts that every key is in its
/// bucket.
pub fn look_up(map: &Value, key: u32) -> Option<Value> {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let buckets = map["entries"].as_array().unwrap();
    let mut found = None;
    for (position, stored) in map["keys"].as_array().unwrap().iter().enumerate() {
        let stored_key = number(&stored["id"]["value"]);
        let bucket = &buckets[stored_key & (buckets.len() - 1)];
        let start = number(&bucket["start"]);
        assert!((start..start + number(&bucket["count"])).contains(&position));
        assert_eq!(map["values"][position]["id"], *stored);
        if stored_key == key as usize {
            found = Some(map["values"][position].clone());
        }
    }
    found
}

fn knowledge(edit: &Edit, key: u32) -> Option<Value> {
    look_up(&only(edit, "GameKnowledgeResource", "playerKnowledge"), key)
}

fn menu(edit: &Edit) -> Value {
    only(
        edit,
        "FbUiBundle",
        "menu.crafting.recipes.trees[0].groups[0].sets[0].entries",
    )
}

#[test]
fn a_copied_item_and_recipe_are_registered_everywhere() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    assert_eq!(
        edit.apply(&documents(&BIG_TORCH_MOD), &Job::new()).unwrap(),
        []
    );

    let copy = serde_json::to_value(edit.value(&item(BIG_TORCH)).unwrap()).unwrap();
    assert_eq!(
        [&copy["itemId"], &copy["objectId"]],
        [&id(BIG_TORCH), &json!(BIG_TORCH)]
    );
    assert_eq!(
        only(&edit, "ItemRegistryResource", "itemRefs"),
        json!([TORCH, SWORD, BIG_TORCH])
    );
    assert_eq!(
        only(&edit, "ItemRegistryResource", "dbgNames[2]"),
        "BigTorch"
    );
    assert_eq!(
        knowledge(&edit, BIG_TORCH.hash32()).unwrap()["expectedFlags"],
        TORCH.hash32() % 100
    );

    let recipe = only(&edit, "RecipeRegistryResource", "recipes[2]");
    assert_eq!(recipe["recipeId"], id(RECIPE));
    assert_eq!(
        recipe["completionRequirementQuery"]["knowledgeOrQueryId"],
        id(RECIPE)
    );
    assert_eq!(recipe["output"][0]["item"], id(BIG_TORCH));
    assert!(knowledge(&edit, RECIPE.hash32()).is_some());
    assert_eq!(menu(&edit)[1], id(RECIPE));

    edit.commit(&Job::new()).unwrap();
    let game = Game::open(folder.path()).unwrap();
    assert_eq!(game.icon(BIG_TORCH).unwrap(), game.icon(TORCH).unwrap());
    let names = ["En_Us", "De_De"].map(|language| game.item_name(BIG_TORCH, language).unwrap());
    assert_eq!(names, [Some("Big Torch"), Some("Große Fackel")]);
    // Saves do not hold tags, but servers and clients of any release must agree on them.
    let tag = Guid::from_name(&format!("gamearc/text/{}/name", item(BIG_TORCH)));
    assert_eq!(copy["name"], json!(tag));
    let referrers = game.referrers(BIG_TORCH, &Job::new()).unwrap();
    let mut paths: Vec<_> = referrers.iter().map(|referrer| &*referrer.path).collect();
    paths.sort_unstable();
    assert_eq!(
        paths,
        ["itemRefs[2]", "objectId", "recipes[2].output[0].itemRef"]
    );
}

#[test]
fn a_mods_recipe_without_a_menu_is_reported_once() {
    let folder = temporary_crafting_game();
    let step = json!({
        "$from": {"debugName": "Recipe_Torch"},
        "recipeGuid": RECIPE,
        "workshopGuid": null,
    });
    let document = json!({"$type": "RecipeRegistryResource", "recipes": {"$edit": [step]}});
    let documents = documents(&[&document.to_string()]);
    let warnings = patch(folder.path(), &documents).unwrap();
    let rule = gamearc_kfc_game::Rule::InMenu;
    assert!(
        matches!(&warnings[..], [Warning::BrokenRule(broken)] if broken.rule == rule),
        "{warnings:?}"
    );
}

#[test]
fn ids_follow_their_guids_unless_they_are_given() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let torch = json!({"debugName": "Recipe_Torch"});
    let named = |name| json!({"$text": name});
    let by_hand = json!({
        "debugName": "ByHand", "workshopGuid": null, "recipeName": named("one"),
        "output": [
            {"itemRef": SWORD, "count": 1},
            {"itemRef": SWORD, "item": {"value": 3}, "count": 1},
        ]
    });
    let warnings = edit.copy_recipe(&torch, RECIPE, &by_hand).unwrap();
    assert!(matches!(&warnings[..], [Warning::NotInMenu { recipe, .. }] if recipe == "ByHand"));
    let at_bench =
        json!({"debugName": "AtBench", "workshopGuid": BENCH, "recipeName": named("two")});
    edit.copy_recipe(&json!({"debugName": "ByHand"}), BIG_TORCH, &at_bench)
        .unwrap();

    let recipes = only(&edit, "RecipeRegistryResource", "recipes");
    assert_eq!(
        [
            &recipes[2]["workshopId"]["value"],
            &recipes[3]["workshopId"]["value"]
        ],
        [0, 7]
    );
    assert_eq!(
        [
            &recipes[2]["output"][0]["item"],
            &recipes[2]["output"][1]["item"]
        ],
        [&id(SWORD), &json!({"value": 3})]
    );
    assert_ne!(recipes[2]["recipeName"], recipes[3]["recipeName"]);
    assert_eq!(menu(&edit)[2], id(BIG_TORCH));
}

#[test]
fn a_taken_id_is_a_fault_and_changes_nothing() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let torch = json!({"debugName": "Recipe_Torch"});
    let taken: Guid = serde_json::from_value(only(
        &edit,
        "RecipeRegistryResource",
        "recipes[1].recipeGuid",
    ))
    .unwrap();
    let no_guid = r#"{"$type": "RecipeRegistryResource", "recipes":
        {"$edit": [{"$from": {"debugName": "Recipe_Torch"}}]}}"#;
    for (result, code) in [
        (edit.copy(&item(TORCH), SWORD, &()), "guid-taken"),
        (
            edit.copy(&item(TORCH), BIG_TORCH, &json!({"itemId": id(SWORD)})),
            "id-taken",
        ),
        (edit.copy(&item(TORCH), taken, &()), "id-taken"),
        (edit.copy(&item(TORCH), Guid::NIL, &()), "unsuitable"),
        (edit.copy_recipe(&torch, Guid::NIL, &()), "unsuitable"),
        (edit.copy_recipe(&torch, SWORD, &()), "id-taken"),
        (edit.copy_recipe(&torch, taken, &()), "id-taken"),
        (
            edit.apply(&documents(&[no_guid]), &Job::new()),
            "unsuitable",
        ),
    ] {
        assert_eq!(codes(result), [code]);
    }
    assert!(edit.changes(&Job::new()).is_empty());
}

#[test]
fn a_workshop_holds_at_most_512_recipes() {
    let folder = temporary_crafting_game();
    let copies = |count: u32| {
        let step = |number: u32| {
            let name = number.to_string();
            let guid = Guid::from_name(&name);
            json!({"$from": {"debugName": "Recipe_Torch"}, "recipeGuid": guid, "debugName": name})
        };
        let steps: Vec<_> = (0..count).map(step).collect();
        let document = json!({"$type": "RecipeRegistryResource", "recipes": {"$edit": steps}});
        edit(folder.path()).apply(&documents(&[&document.to_string()]), &Job::new())
    };
    copies(510).unwrap();
    assert_eq!(codes(copies(511)), ["workshop-full"]);
}

#[test]
fn a_copied_template_joins_the_collection() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let chest = edit.game().find("TemplateResource", CHEST).unwrap();
    edit.copy(&chest, RECIPE, &json!({"name": "Crate"}))
        .unwrap();
    assert_eq!(
        only(&edit, "TemplateCollectionResource", "templates[2]"),
        json!(RECIPE)
    );
}

#[test]
fn steps_keep_hash_maps_valid_and_parallel_arrays_in_step() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let key = |number: u32| json!({"id": {"value": number}});
    let map = edit
        .game()
        .ids("GameKnowledgeResource")
        .unwrap()
        .next()
        .unwrap();
    let steps = |steps| json!({"playerKnowledge": {"values": {"$edit": steps}}});
    let changes = json!([
        {"$where": {"id": key(TORCH.hash32())}, "$remove": true},
        {"$where": {"id": key(SWORD.hash32())}, "id": key(9)},
        {"$new": {"id": key(4), "expectedFlags": 1}},
    ]);
    edit.merge(&map, &steps(changes)).unwrap();
    let known = [TORCH.hash32(), SWORD.hash32(), 9, 4].map(|key| knowledge(&edit, key).is_some());
    assert_eq!(known, [false, false, true, true]);
    let twice = edit.merge(&map, &steps(json!([{"$from": {"id": key(4)}}])));
    assert_eq!(codes(twice), ["id-taken"]);

    let registry = edit
        .game()
        .ids("ItemRegistryResource")
        .unwrap()
        .next()
        .unwrap();
    let moved = json!([{"$where": TORCH, "$remove": true}, {"$new": TORCH}]);
    edit.merge(&registry, &json!({"itemRefs": {"$edit": moved}}))
        .unwrap();
    assert_eq!(
        only(&edit, "ItemRegistryResource", "dbgNames"),
        json!(["Sword", "Torch"])
    );
    let Err(Error::Rejected(found)) =
        edit.merge(&registry, &json!({"dbgNames": {"$append": ["x"]}}))
    else {
        panic!("out of step")
    };
    assert!(matches!(found[0].innermost(), Error::NotParallel(_)));
}

#[test]
fn dead_pairs_that_another_tool_left_are_dropped() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let map = edit
        .game()
        .ids("GameKnowledgeResource")
        .unwrap()
        .next()
        .unwrap();
    edit.update(&map, |knowledge| {
        for array in ["playerKnowledge.keys", "playerKnowledge.values"] {
            let dead = knowledge.get(array)?.element(0)?.to_value()?;
            knowledge.push(array, &dead)?;
        }
        Ok(())
    })
    .unwrap();
    edit.copy(&item(TORCH), BIG_TORCH, &()).unwrap();
    assert!(knowledge(&edit, BIG_TORCH.hash32()).is_some());
    assert_eq!(
        only(&edit, "GameKnowledgeResource", "playerKnowledge.keys")
            .as_array()
            .unwrap()
            .len(),
        5
    );
}
