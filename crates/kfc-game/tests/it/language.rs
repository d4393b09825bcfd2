//! Settings, queries, copies, trees and variables in documents, and the bounds on their cost.

use std::collections::BTreeMap;
use std::fs;

use gamearc_kfc_game::{CancelToken, Edit, Error, Game, Guid, Job, Mod, Warning};
use gamearc_kfc_resource::Limits;
use gamearc_samples::kfc::{SWORD, TORCH, temporary_crafting_game};
use serde_json::{Value, json};

use crate::standin::{id_named, id_of, item_document, recipe_step, standin, try_apply, value_at};
use crate::{documents, edit, item, only};

/// A mod with these files, whose id is `id` unless its manifest gives one.
pub fn package(id: &str, files: &[(&str, Value)]) -> Mod {
    let mut mods = Mod::new();
    let files = files
        .iter()
        .map(|(name, json)| (*name, json.to_string().into_bytes()));
    mods.add_files(id, files).unwrap();
    mods
}

pub fn stacks(edit: &Edit) -> [Value; 2] {
    [TORCH, SWORD].map(|guid| value_at(edit, &item(guid), "maxStackSize"))
}

fn with_settings() -> Mod {
    let settings = json!({
        "factor": {"value": 10, "min": 1, "max": 100},
        "swords": false,
        "mode": {"value": "easy", "options": ["easy", "hard"]},
    });
    let all = json!([
        item_document(
            "Torch",
            json!({"maxStackSize": {"$multiply": {"$setting": "factor"}}})
        ),
        item_document(
            "Sword",
            json!({"$if": {"swords": true, "factor": {"$gte": 5}}, "maxStackSize": {"$setting": "factor"}})
        ),
    ]);
    package(
        "stacks",
        &[
            ("mod.json", json!({"settings": settings})),
            ("all.json", all),
        ],
    )
}

#[test]
fn settings_replace_values_and_decide_conditions() {
    let folder = temporary_crafting_game();
    for (choices, expected) in [
        (&[][..], [200, 1]),
        (&[("stacks.swords", "true")], [200, 10]),
        (
            &[("stacks.swords", "true"), ("stacks.factor", "2")],
            [40, 1],
        ),
    ] {
        let mut mods = with_settings();
        for (name, value) in choices {
            mods.set(name, value).unwrap();
        }
        let mut edit = edit(folder.path());
        assert_eq!(edit.apply(&mods, &Job::new()).unwrap(), []);
        assert_eq!(stacks(&edit), expected);
    }
}

#[test]
fn a_wrong_setting_says_what_is_allowed() {
    for (name, value, allowed) in [
        ("stacks.factor", "101", "100"),
        ("stacks.factor", "many", "100"),
        ("stacks.swords", "2", "true"),
        ("stacks.mode", "medium", "hard"),
        ("stacks.facter", "2", "`factor`"),
        ("stack.factor", "2", "`stacks`"),
    ] {
        let error = with_settings().set(name, value).unwrap_err();
        assert!(error.to_string().contains(allowed), "{error}");
    }
}

#[test]
fn a_condition_can_test_for_another_mod() {
    let folder = temporary_crafting_game();
    let patch = item_document("Torch", json!({"$if": {"$mod": "1"}, "maxStackSize": 7}));
    let other = item_document("Sword", json!({"maxStackSize": 2}));
    for (all, expected) in [(vec![patch.clone()], [20, 1]), (vec![patch, other], [7, 2])] {
        let mut edit = edit(folder.path());
        try_apply(&mut edit, &all).unwrap();
        assert_eq!(stacks(&edit), expected);
    }
}

#[test]
fn patterns_choose_by_alternatives_bounds_and_other_resources() {
    let folder = temporary_crafting_game();
    let is_sword = json!({"$type": "ItemInfo", "debugName": "Sword"});
    for (pattern, expected) in [
        (
            json!({"$or": [{"debugName": "Sword"}, {"debugName": "Axe"}]}),
            [20, 9],
        ),
        (json!({"maxStackSize": {"$gte": 20}}), [9, 1]),
        (json!({"maxStackSize": {"$lte": 20}}), [9, 9]),
        (
            json!({"exchangeOnBroken": {"$refersTo": {"$type": "ItemInfo", "maxStackSize": 20}}}),
            [20, 9],
        ),
        (
            json!({"$usedBy": is_sword, "$not": {"debugName": "Sword"}}),
            [9, 1],
        ),
    ] {
        let mut edit = edit(folder.path());
        let document = json!({"$type": "ItemInfo", "$where": pattern, "maxStackSize": 9});
        try_apply(&mut edit, &[document]).unwrap();
        assert_eq!(stacks(&edit), expected, "{pattern}");
    }
}

#[test]
fn values_come_from_other_fields_and_resources() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let is_sword = json!({"$type": "ItemInfo", "debugName": "Sword"});
    let swap = json!({"maxStackSize": {"$copy": "salvageValue"}, "salvageValue": {"$copy": "maxStackSize", "$add": 1}});
    let count = json!({"$copy": "levelRange[1]", "$in": is_sword, "$multiply": 2});
    let stack = json!({"$new": {"itemRef": {"$refersTo": is_sword}, "count": count}});
    let all = [
        item_document("Torch", swap),
        recipe_step(
            &json!({"$index": 0, "output": {"$edit": [stack, {"$new": {"itemRef": TORCH}}]}}),
        ),
    ];
    assert_eq!(try_apply(&mut edit, &all).unwrap(), []);
    assert_eq!(stacks(&edit)[0], 1);
    assert_eq!(value_at(&edit, &item(TORCH), "salvageValue"), 21);
    let output = only(
        &edit,
        "RecipeRegistryResource",
        "recipes[debugName=Recipe_Torch].output",
    );
    assert_eq!(
        output[1],
        json!({"itemRef": SWORD, "item": id_of(SWORD), "count": 50})
    );
    assert_eq!(
        output[2],
        json!({"itemRef": TORCH, "item": id_of(TORCH), "count": 0})
    );
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_tree_is_changed_at_every_depth() {
    fn counts(group: &Value, all: &mut Vec<[u64; 2]>) {
        for stack in group["stacks"].as_array().unwrap() {
            all.push(["countMin", "countMax"].map(|name| stack[name].as_u64().unwrap()));
        }
        for inner in group["groups"].as_array().unwrap() {
            counts(inner, all);
        }
    }
    let tables = |edit: &Edit| {
        let of_table = |id| {
            let mut all = Vec::new();
            counts(&value_at(edit, &id, "rootGroup"), &mut all);
            all
        };
        let mut tables: Vec<_> = edit
            .game()
            .ids("DefaultInventoryResource")
            .unwrap()
            .map(of_table)
            .collect();
        tables.sort_by_key(Vec::len);
        tables
    };
    let step =
        json!({"$where": {}, "countMax": {"$multiply": 2}, "countMin": {"$copy": "countMax"}});
    let document = json!({
        "$type": "DefaultInventoryResource",
        "$where": {"$usedBy": {"$type": "TemplateResource", "name": {"$glob": "LootContainer_Enemy_*"}}},
        "rootGroup": {"$recurse": "groups", "stacks": {"$edit": [step]}},
    });
    for side in ["client", "server", "updated"] {
        let mut edit = standin(side);
        let mut expected = tables(&edit);
        assert_eq!(expected[1].len(), 4);
        for [least, most] in &mut expected[1] {
            (*least, *most) = (*most, 2 * *most);
        }
        try_apply(&mut edit, std::slice::from_ref(&document)).unwrap();
        assert_eq!(tables(&edit), expected);
    }
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_variable_is_found_by_its_name_wherever_it_is_stored() {
    let document =
        json!({"$type": "ImpactProgram", "$variables": {"Radius::value": {"$multiply": 2}}});
    for (side, offset) in [("client", 0), ("server", 0), ("updated", 16)] {
        let mut edit = standin(side);
        let data = |edit: &Edit| {
            serde_json::from_value::<Vec<u8>>(only(edit, "ImpactProgram", "data")).unwrap()
        };
        let mut expected = data(&edit);
        assert_eq!(expected[offset..offset + 4], 15.0_f32.to_le_bytes());
        expected[offset..offset + 4].copy_from_slice(&30.0_f32.to_le_bytes());
        try_apply(&mut edit, std::slice::from_ref(&document)).unwrap();
        assert_eq!(data(&edit), expected);
        assert!(
            edit.changes(&Job::new())[0]
                .to_string()
                .contains("Radius::value")
        );
    }
}

#[test]
fn a_mistake_has_a_code_a_file_a_line_and_a_path() {
    let folder = temporary_crafting_game();
    for (fields, code, path) in [
        (
            r#""maxStackSize": {"$multiplied": 2}"#,
            "unknown-key",
            "maxStackSize",
        ),
        (
            r#""maxStackSize": {"$copy": "stack"}"#,
            "unsuitable",
            "maxStackSize",
        ),
        (
            r#""maxStackSize": {"$setting": "factor"}"#,
            "bad-setting",
            "$setting",
        ),
        (
            r#""name": {"$refersTo": {"$type": "ItemInfo"}}"#,
            "several-matches",
            "name",
        ),
        (
            r#""name": {"$refersTo": {"$type": "ItemInfo", "debugName": "Axe"}}"#,
            "no-match",
            "name",
        ),
        (
            r#""equipment": {"$recurse": "slot"}"#,
            "unsuitable",
            "equipment",
        ),
    ] {
        let error = edit(folder.path())
            .apply(&crate::item_mod(&[(TORCH, fields)]), &Job::new())
            .unwrap_err();
        let [diagnostic] = &error.diagnostics()[..] else {
            panic!("{error}");
        };
        assert_eq!(
            (&*diagnostic.code, diagnostic.line),
            (code, Some(2)),
            "{error}"
        );
        assert_eq!(diagnostic.file, Some("0.json".into()));
        assert!(
            diagnostic.path.as_ref().unwrap().starts_with(path),
            "{error}"
        );
        assert_eq!(serde_json::to_value(&error).unwrap()[0]["code"], code);
    }
}

#[test]
fn faults_that_are_not_listed_are_counted() {
    let folder = temporary_crafting_game();
    let fields: Vec<_> = (0..60)
        .map(|number| format!("\"field{number}\": 1"))
        .collect();
    let mods = crate::item_mod(&[(TORCH, &fields.join(",\n"))]);
    let error = edit(folder.path()).apply(&mods, &Job::new()).unwrap_err();
    let Error::Rejected(faults) = error else {
        panic!("{error}");
    };
    assert_eq!(faults.len(), 51);
    assert!(matches!(faults[50].innermost(), Error::MoreFaults(10)));
}

#[test]
fn a_missing_element_names_the_mod_that_removed_it() {
    let folder = temporary_crafting_game();
    let sword = json!({"debugName": "Recipe_Sword"});
    let all = [
        json!({"$where": sword, "$remove": true}),
        json!({"$where": sword, "input": []}),
    ];
    let error = try_apply(
        &mut edit(folder.path()),
        &all.map(|step| recipe_step(&step)),
    )
    .unwrap_err();
    assert!(matches!(error.innermost(), Error::NoMatch { removed_by, .. } if removed_by == &["0"]));
}

#[test]
fn nested_queries_and_long_globs_are_refused() {
    let folder = temporary_crafting_game();
    let mut nested = json!({});
    for _ in 0..9 {
        nested["$type"] = json!("ItemInfo");
        nested = json!({"$usedBy": nested});
    }
    let glob = json!({"debugName": {"$glob": "*a".repeat(200)}});
    for (pattern, bound) in [(nested, "8"), (glob, "256")] {
        let document = json!({"$type": "ItemInfo", "$where": pattern, "$optional": true});
        let error = try_apply(&mut edit(folder.path()), &[document]).unwrap_err();
        assert!(error.innermost().to_string().contains(bound), "{error}");
    }
}

#[test]
fn steps_are_refused_as_soon_as_they_pass_the_size_limit() {
    let folder = temporary_crafting_game();
    let game = Game::open(folder.path()).unwrap();
    let limits = Limits::new().size(100_000);
    let registry = game.registry().clone().with_limits(limits);
    let mut edit = Game::new(game.into_archive(), registry).edit();
    let mut steps = vec![json!({"$index": 0, "debugName": "x".repeat(30_000)}).to_string()];
    for number in 0..20 {
        let guid = Guid::from_name(&number.to_string());
        let donor = only(&edit, "RecipeRegistryResource", "recipes[0].recipeId");
        steps.push(json!({"$from": {"recipeId": donor}, "recipeGuid": guid}).to_string());
    }
    let text = format!(
        r#"{{"$type": "RecipeRegistryResource", "recipes": {{"$edit": [{}]}}}}"#,
        steps.join(",\n")
    );
    let error = edit.apply(&documents(&[&text]), &Job::new()).unwrap_err();
    let [diagnostic] = &error.diagnostics()[..] else {
        panic!("{error}");
    };
    assert_eq!((&*diagnostic.code, diagnostic.line), ("too-large", Some(4)));
}

#[test]
fn merging_keeps_an_infinite_float() {
    let folder = temporary_crafting_game();
    let mut edit = edit(folder.path());
    let glow = Some(BTreeMap::from([("x", f32::INFINITY)]));
    edit.merge(&item(TORCH), &BTreeMap::from([("glow", glow)]))
        .unwrap();
    let value = edit.value(&item(TORCH)).unwrap();
    assert!(value.get("glow.x").unwrap().as_f64().unwrap().is_infinite());
}

#[test]
fn a_cancelled_check_says_so() {
    let folder = temporary_crafting_game();
    let token = CancelToken::new();
    token.cancel();
    let cancelled = Job::new().cancel_with(&token);
    let mut edit = edit(folder.path());
    assert_eq!(edit.game().check_assets(&cancelled), [Warning::Cancelled]);
    edit.set(&item(TORCH), "maxStackSize", &3).unwrap();
    assert!(matches!(edit.check(&cancelled).faults(), [fault] if fault.is_cancelled()));
}

#[test]
fn a_mod_can_be_previewed_on_a_game_in_memory() {
    let folder = temporary_crafting_game();
    let files = fs::read_dir(folder.path()).unwrap().map(Result::unwrap);
    let files = files.map(|file| (file.file_name(), fs::read(file.path()).unwrap()));
    let archive = gamearc_kfc::Archive::from_files(files, gamearc_kfc::Options::default()).unwrap();
    let mut edit = Game::from_archive(archive).unwrap().edit();
    assert_eq!(edit.apply(&with_settings(), &Job::new()).unwrap(), []);
    assert_eq!(edit.changes_from_present(&Job::new()).len(), 1);
    assert!(edit.commit(&Job::new()).is_err());
}

#[test]
#[ignore = "needs GAMEARC_CORPUS"]
fn a_query_sees_what_earlier_documents_did() {
    let mut edit = standin("client");
    let wood = id_named(&edit, "ItemInfo", "Wood");
    let reference = json!({"$refersTo": {"$type": "ItemInfo", "debugName": "Timber"}});
    let all = [
        item_document("Wood", json!({"debugName": "Timber"})),
        recipe_step(&json!({"$index": 0, "output": [{"itemRef": reference, "count": 1}]})),
    ];
    try_apply(&mut edit, &all).unwrap();
    assert_eq!(
        only(&edit, "RecipeRegistryResource", "recipes[0].output[0].item"),
        id_of(wood.guid())
    );
}
