//! The game's rules: what mods get repaired, and what other edits are told.

use gamearc_kfc_game::{Diff, Error, Game, Guid, Job, Mod, Rule, Warning};
use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};
use serde_json::{Value, json};

use crate::corpus::{at, copy_of};
use crate::standin::{
    applied, broken_rules, id_named, id_of, item_document, of_item, quietly, recipe_step, standin,
    step, try_apply, value_at,
};
use crate::{edit, item, only};

const NEW: Guid = Guid::from_bytes([0x0c; 16]);
const WARM: u32 = 2_765_924_968;
const SWIFT: u32 = 2_698_852_191;
const POISONED: u32 = 1_318_871_464;

#[test]
fn edits_by_path_stay_literal_and_are_told_which_rules_they_break() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let [recipes, knowledge] = ["RecipeRegistryResource", "GameKnowledgeResource"]
        .map(|name| edit.game().ids(name).unwrap().next().unwrap());
    edit.set(&recipes, "recipes[0].output[0].itemRef", &SWORD)
        .unwrap();
    assert_eq!(
        value_at(&edit, &recipes, "recipes[0].output[0].item"),
        id_of(TORCH)
    );
    let twin = edit
        .value(&recipes)
        .unwrap()
        .get("recipes[1]")
        .unwrap()
        .to_value()
        .unwrap();
    edit.update(&recipes, |value| Ok(value.push("recipes", &twin)?))
        .unwrap();
    edit.update(&knowledge, |value| {
        Ok(value.remove("playerKnowledge.values", 0)?)
    })
    .unwrap();

    let expected = [Rule::IdMatchesGuid, Rule::UniqueId, Rule::HashMap];
    assert_eq!(broken_rules(edit.check(&Job::new()).warnings()), expected);
    assert_eq!(edit.commit(&Job::new()).unwrap().warnings().len(), 3);
    let game = Game::open(folder.path()).unwrap();
    assert_eq!(broken_rules(&game.check_rules(&Job::new())), expected);
}

#[test]
fn a_missing_item_gets_a_warning_until_it_is_added() {
    let folder = temporary_crafting_game();
    let output = recipe_step(&json!({"$index": 0, "output": [{"itemRef": NEW, "count": 1}]}));
    let mut alone = edit(folder.path());
    let warnings = try_apply(&mut alone, std::slice::from_ref(&output)).unwrap();
    assert_eq!(broken_rules(&warnings), [Rule::ItemExists]);

    let copy = json!({"$type": "ItemInfo", "$from": TORCH, "$guid": NEW});
    assert_eq!(
        try_apply(&mut edit(folder.path()), &[output, copy]).unwrap(),
        []
    );

    let mut removed = edit(folder.path());
    removed.remove(&item(TORCH));
    assert!(broken_rules(removed.check(&Job::new()).warnings()).contains(&Rule::ItemExists));
}

#[test]
fn a_removed_recipe_leaves_the_menu() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let kept = only(&edit, "RecipeRegistryResource", "recipes[1].recipeId");
    let removal = recipe_step(&json!({"$index": 0, "$remove": true}));
    assert_eq!(try_apply(&mut edit, &[removal]).unwrap(), []);
    let path = "menu.crafting.recipes.trees[0].groups[0].sets[0].entries";
    assert_eq!(only(&edit, "FbUiBundle", path), json!([kept]));
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_moved_recipe_moves_in_the_menu() {
    let stock = standin("client");
    let of_recipe = |path| only(&stock, "RecipeRegistryResource", path);
    let workshop = of_recipe("recipes[debugName=Recipe_Torch].workshopGuid");
    let id = of_recipe("recipes[debugName=Recipe_Sword].recipeId");
    let changes = json!({"$where": {"debugName": "Recipe_Sword"}, "workshopGuid": workshop});
    let edit = quietly(&[recipe_step(&changes)]);
    let is_listed = [0, 1].map(|tree| {
        let path = format!("menu.crafting.recipes.trees[{tree}].groups[0].sets[0].entries");
        only(&edit, "FbUiBundle", &path)
            .as_array()
            .unwrap()
            .contains(&id)
    });
    assert_eq!(is_listed, [false, true]);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn ids_follow_their_guids() {
    let stock = standin("client");
    let [frost, sharp] =
        ["Perk_Frost", "Perk_Sharp"].map(|name| id_named(&stock, "Perk", name).guid());
    let none = json!({"value": 0});
    for (perks, expected) in [
        (
            json!([frost, null, null, null, null]),
            [id_of(frost), none.clone()],
        ),
        (
            json!({"$edit": [{"$index": 1, "$value": frost}]}),
            [id_of(sharp), id_of(frost)],
        ),
        (
            json!({"$edit": [{"$index": 0, "$value": null}]}),
            [none.clone(), none.clone()],
        ),
    ] {
        let edit = quietly(&[item_document("Sword", json!({"perkReferences": perks}))]);
        assert_eq!(
            of_item(&edit, "Sword", "perkIds").as_array().unwrap()[..2],
            expected
        );
    }

    let ice = id_named(&stock, "ItemInfo", "Spell_Ice").guid();
    let unlock = json!({"$index": 2, "activeSkillUnlockRef": ice});
    let mut edit = quietly(&[step("SkillTreeResource", "nodes", &unlock)]);
    assert_eq!(
        only(&edit, "SkillTreeResource", "nodes[2].activeSkillUnlock"),
        id_of(ice)
    );

    let sword = id_named(&edit, "ItemInfo", "Sword");
    edit.merge(
        &sword,
        &json!({"sequences": {"$edit": [{"$index": 0, "sequence": NEW}]}}),
    )
    .unwrap();
    assert_eq!(
        value_at(&edit, &sword, "sequences[0].sequenceId"),
        id_of(NEW)
    );
}

/// The position that the game's lookup gives for each buff.
fn buff_positions(collection: &Value) -> Vec<u64> {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let map = &collection["buffMap"];
    let buckets = map["entries"].as_array().unwrap();
    let look_up = |buff: &Value| {
        let bucket = &buckets[number(&buff["buffTypeId"]["value"]) % buckets.len()];
        let mut slots = (number(&bucket["start"])..).take(number(&bucket["count"]));
        let slot = slots.find(|&slot| map["keys"][slot] == buff["buffTypeId"]);
        map["values"][slot.unwrap()].as_u64().unwrap()
    };
    let buffs = collection["buffs"].as_array().unwrap();
    assert_eq!(map["keys"].as_array().unwrap().len(), buffs.len());
    buffs.iter().map(look_up).collect()
}

fn buff_step(id: u32, mut changes: Value) -> Value {
    changes["$where"] = json!({"buffTypeId": {"value": id}});
    step("BuffTypeCollectionResource", "buffs", &changes)
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_map_of_buffs_follows_the_buffs() {
    let warm = json!({"buffTypeId": {"value": WARM}});
    let copy = json!({"$from": warm, "$after": warm, "buffTypeId": {"value": 777}});
    for (document, expected) in [
        (buff_step(WARM, json!({"$remove": true})), vec![0, 1]),
        (
            step("BuffTypeCollectionResource", "buffs", &copy),
            vec![0, 1, 2, 3],
        ),
    ] {
        let (edit, _) = applied(&[document]);
        assert_eq!(
            buff_positions(&only(&edit, "BuffTypeCollectionResource", "")),
            expected
        );
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn conflicts_go_by_keys_and_not_by_positions() {
    let first = buff_step(SWIFT, json!({"color": 1}));
    let removal = buff_step(WARM, json!({"$remove": true}));
    for (id, count) in [(SWIFT, 1), (POISONED, 0)] {
        let (edit, _) = applied(&[
            first.clone(),
            removal.clone(),
            buff_step(id, json!({"color": 2})),
        ]);
        assert_eq!(edit.conflicts().len(), count);
    }

    let config = |id: u32, value: u32| {
        let step =
            json!({"$where": {"$value": {"configId": {"value": id}}}, "$value": {"value": value}});
        item_document(
            "Sword",
            json!({"impactValues": {"simple": {"$edit": [step]}}}),
        )
    };
    let (edit, _) = applied(&[config(111, 5), config(222, 7), config(111, 9)]);
    let [conflict] = edit.conflicts() else {
        panic!("{:?}", edit.conflicts());
    };
    assert_eq!([&conflict.earlier.id, &conflict.later.id], ["0", "2"]);
    assert_eq!(of_item(&edit, "Sword", &conflict.path), 9.0);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn each_config_gets_its_own_text() {
    let text = |index: usize| json!({"$index": index, "$value": {"locaTag": {"$text": "Cost"}}});
    for name in ["Sword", "Spell_Ice"] {
        let fields = json!({"impactValues": {"simple": {"$edit": [text(0), text(1)]}}});
        let (edit, _) = applied(&[item_document(name, fields)]);
        let configs = of_item(&edit, name, "impactValues.simple");
        assert_ne!(
            configs[0]["$value"]["locaTag"],
            configs[1]["$value"]["locaTag"]
        );
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_mod_from_a_diff_finds_its_element_after_an_update() {
    const FOCUS: &str = "1236200858";
    let change = json!({"$index": 1, "$value": {"value": 9}});
    let fields = json!({"impactValues": {"simple": {"$edit": [change]}}});
    let folder = copy_of("standin/client");
    let mut patched = edit(folder.path());
    try_apply(&mut patched, &[item_document("Weapon_T1_Mace", fields)]).unwrap();
    patched.commit(&Job::new()).unwrap();
    let [old, new] = [&at("standin/client"), folder.path()].map(|path| Game::open(path).unwrap());
    let made = folder.path().join("mod");
    let diff = Diff::between(&old, &new, &Job::new());
    assert_eq!(diff.write_mod(&made, &Job::new()).unwrap().written, 1);

    let mut updated = standin("updated");
    updated
        .apply(&Mod::open([made]).unwrap(), &Job::new())
        .unwrap();
    let config = of_item(&updated, "Weapon_T1_Mace", "impactValues.simple[2]");
    assert_eq!(config["$value"]["configId"]["value"].to_string(), FOCUS);
    assert_eq!(config["$value"]["value"], 9);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn copied_perks_sequences_and_programs_are_listed() {
    for side in ["client", "server"] {
        for (type_name, list_type, list, own_guid) in [
            ("Perk", "PerkCollectionResource", "perks", None),
            (
                "keen::actor::ActorSequenceResource",
                "ActorSequenceCollectionResource",
                "sequences",
                Some("resourceId"),
            ),
            (
                "ImpactProgram",
                "ImpactRegistryResource",
                "programs",
                Some("programGuid"),
            ),
        ] {
            let mut edit = standin(side);
            let donor = edit.game().ids(type_name).unwrap().next().unwrap();
            edit.copy(&donor, NEW, &json!({})).unwrap();
            let listed = only(&edit, list_type, list);
            assert_eq!(listed.as_array().unwrap().last(), Some(&json!(NEW)));
            let copy = gamearc_kfc_game::ResourceId::new(NEW, donor.type_hash(), 0);
            assert!(own_guid.is_none_or(|path| value_at(&edit, &copy, path) == json!(NEW)));
            assert_eq!(edit.check(&Job::new()).warnings(), []);
        }
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn events_are_sorted_by_time() {
    let events = json!({"$edit": [{"$index": 2, "$value": {"time": {"value": 50}}}]});
    let name = "keen::actor::ActorSequenceResource";
    let subsequences = json!({"$edit": [{"$index": 0, "events": events}]});
    let edit = quietly(&[json!({"$type": name, "$where": {}, "subSequences": subsequences})]);
    let events = only(&edit, name, "subSequences[0].events");
    let times = [0, 1, 2].map(|index| &events[index]["$value"]["time"]["value"]);
    assert_eq!(times, [50, 100_000_000, 200_000_000]);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn two_mods_that_add_one_component_are_both_named() {
    let component = json!({"$type": "InventoryCraftingStock", "$value": {}});
    let document = json!({"$type": "TemplateResource", "$where": {"name": "Chest"}, "components": {"$append": [component]}});
    let (_, warnings) = applied(&[document.clone(), document]);
    let [Warning::BrokenRule(broken)] = &warnings[..] else {
        panic!("{warnings:?}");
    };
    assert_eq!(
        (broken.rule, broken.mods.join(" ")),
        (Rule::UniqueId, "0 1".into())
    );
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn the_skill_tree_must_stay_joined() {
    let removal = json!({"$where": {"id": {"value": 103}}, "$remove": true});
    let (_, warnings) = applied(&[step("SkillTreeResource", "links", &removal)]);
    assert_eq!(broken_rules(&warnings), [Rule::SkillTree]);
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_server_skips_what_only_a_client_has() {
    let [client, server] = ["client", "server"].map(standin);
    let mut scenes = client.game().ids("SceneResource").unwrap();
    let menu_scene = scenes.find(|id| server.value(id).is_err()).unwrap();
    let mut server = standin("server");
    let all = [
        json!({"$type": "SceneResource", "$guid": menu_scene.guid(), "iblIntensity": 2}),
        json!({"$type": "VolumetricFog3Resource", "barrierFogThickness": 0}),
        json!({"$type": "BalancingTable", "playerBaseStamina": 500}),
    ];
    assert_eq!(
        try_apply(&mut server, &all).unwrap(),
        [Warning::SkippedOnServer(2)]
    );
    assert_eq!(only(&server, "BalancingTable", "playerBaseStamina"), 500);
    for mistake in [
        json!({"$type": "BalancingTabel", "playerBaseStamina": 5}),
        json!({"$type": "ItemInfo", "$guid": NEW, "maxStackSize": 5}),
    ] {
        assert!(matches!(
            try_apply(&mut server, &[mistake]),
            Err(Error::Rejected(_))
        ));
    }
}
