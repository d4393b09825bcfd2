//! Patterns, relative numbers and array steps.

use gamearc_kfc_game::{Edit, Job};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};
use serde_json::{Value, json};

use crate::{codes, documents, edit, game, item};

fn field(edit: &Edit, guid: gamearc_kfc_game::Guid, path: &str) -> Value {
    serde_json::to_value(edit.value(&item(guid)).unwrap().get(path).unwrap()).unwrap()
}

#[test]
fn patterns_choose_resources() {
    let folder = game(Layout::Release);
    let torch = [true, false];
    let sword = [false, true];
    for (pattern, expected) in [
        ("{}", [true, true]),
        (
            r#"{"debugName": "Torch", "equipment": {"slot": "hand"}}"#,
            torch,
        ),
        (r#"{"maxStackSize": {"$gt": 1, "$lt": 20.5}}"#, torch),
        (r#"{"maxStackSize": {"$gt": 20}}"#, [false, false]),
        (
            r#"{"equipment": {"gripOffset": {"y": {"$gt": 0.1}}}}"#,
            [false, false],
        ),
        (r#"{"$not": {"rarity": "Common"}}"#, sword),
        (r#"{"debugName": {"$glob": "S?o*"}}"#, sword),
        (r#"{"tags": {"$any": {"id": 6}}}"#, torch),
        (r#"{"tags": []}"#, sword),
        (r#"{"tags": [{"id": 5}, {}]}"#, torch),
        (r#"{"traits": {"$any": "Cursed"}}"#, sword),
        (r#"{"glow": null}"#, sword),
        (r#"{"glow": {"x": 1}}"#, torch),
        (r#"{"effects": {"$any": {"$type": "Light"}}}"#, torch),
        (r#"{"mainEffect": {"$value": {"radius": 4.5}}}"#, torch),
        (
            r#"{"effects": {"$any": {"$type": "Damage", "$value": {"amount": 12}}}}"#,
            [true, true],
        ),
    ] {
        let document = format!(
            r#"{{"$type": "ItemInfo", "$where": {pattern}, "$optional": true, "salvageValue": 99}}"#
        );
        let mut edit = edit(folder.path());
        edit.apply(&documents(&[&document]), &Job::new())
            .expect(pattern);
        let changed = [TORCH, SWORD].map(|guid| field(&edit, guid, "salvageValue") == 99);
        assert_eq!(changed, expected, "{pattern}");
    }
}

#[test]
fn numbers_and_steps_change_the_torch() {
    let folder = game(Layout::Release);
    let tag = |id, weight| json!({"id": id, "weight": weight});
    let five = tag(5, 1.0);
    let six = tag(6, 0.25);
    let cases = [
        (
            "maxStackSize",
            json!({"$multiply": 0.33, "$add": 1}),
            json!(8),
        ),
        (
            "maxStackSize",
            json!({"$multiply": 1e9, "$max": 5000}),
            json!(5000),
        ),
        ("maxStackSize", json!({"$add": -100, "$min": 1}), json!(1)),
        (
            "glow",
            json!({"y": {"$multiply": 3}}),
            json!({"x": 1.0, "y": 1.5, "z": 0.0}),
        ),
        (
            "levelRange",
            json!({"$edit": [{"$index": 1, "$value": {"$add": 4}}]}),
            json!([1, 9]),
        ),
        (
            "levelRange",
            json!({"$edit": [{"$where": 1, "$value": 2}]}),
            json!([2, 5]),
        ),
        (
            "tags",
            json!({"$append": [tag(7, 2.0)]}),
            json!([five, six, tag(7, 2.0)]),
        ),
        (
            "tags",
            json!({"$edit": [{"$where": {"id": 5}, "$remove": true}, {"$index": 0, "id": 8}]}),
            json!([tag(8, 0.25)]),
        ),
        (
            "tags",
            json!({"$edit": [{"$from": {"id": 6}, "id": 7, "$after": {"id": 5}}]}),
            json!([five, tag(7, 0.25), six]),
        ),
        (
            "tags",
            json!({"$edit": [
                {"$new": tag(4, 0.0), "$index": 0},
                {"$where": {}, "weight": {"$add": 1}},
            ]}),
            json!([tag(4, 1.0), tag(5, 2.0), tag(6, 1.25)]),
        ),
        (
            "tags",
            json!({"$edit": [{"$where": {"id": 9}, "$optional": true, "$remove": true}]}),
            json!([five, six]),
        ),
        (
            "effects",
            json!({"$edit": [
                {"$index": 0, "$remove": true},
                {"$where": {"$type": "Damage"}, "$value": {"amount": {"$multiply": 2}}},
            ]}),
            json!([{"$type": "keen::Damage", "$value": {"amount": 24, "label": "slash"}}]),
        ),
    ];
    for (name, change, expected) in cases {
        let mut edit = edit(folder.path());
        edit.merge(&item(TORCH), &json!({name: change})).unwrap();
        assert_eq!(field(&edit, TORCH, name), expected, "{change}");
    }
}

#[test]
fn many_steps_see_each_others_changes() {
    let folder = game(Layout::Release);
    let mut steps = Vec::new();
    for id in 6..40 {
        steps.push(json!({"$from": {"id": id}, "id": 1000, "weight": {"$add": 1}}));
        steps.push(json!({"$where": {"id": 1000}, "id": id + 1}));
        steps.push(json!({"$where": {"id": id}, "$remove": true}));
    }
    let mut edit = edit(folder.path());
    edit.merge(&item(TORCH), &json!({"tags": {"$edit": steps}}))
        .unwrap();
    let expected = json!([{"id": 5, "weight": 1.0}, {"id": 40, "weight": 34.25}]);
    assert_eq!(field(&edit, TORCH, "tags"), expected);
}

#[test]
fn all_faults_are_listed_and_each_once() {
    let folder = game(Layout::Release);
    let mods = documents(&[
        r#"{"$type": "ItemInfo", "$where": {"debugName": "Torh"}, "maxStackSize": 1}"#,
        r#"{"$type": "ItemInfo", "$where": {}, "maxStackSize": {"$add": 70000}}"#,
        r#"{"$type": "ItemInfo", "$where": {"rarty": 1}, "tags": {"$edit": [{}, {"$index": -1}]}}"#,
        r#"{"$type": "ItemInfo", "maxStackSize": 1}"#,
    ]);
    let found = codes(edit(folder.path()).apply(&mods, &Job::new()));
    let expected = [
        "no-match",
        "out-of-range",
        "unknown-field",
        "unsuitable",
        "unsuitable",
        "unsuitable",
    ];
    assert_eq!(found, expected);
}

#[test]
fn nesting_without_end_is_refused() {
    let folder = game(Layout::Release);
    let pattern = format!("{}{{}}{}", r#"{"$not":"#.repeat(5000), "}".repeat(5000));
    let document = format!(r#"{{"$type": "ItemInfo", "$where": {pattern}}}"#);
    let result = edit(folder.path()).apply(&documents(&[&document]), &Job::new());
    assert_eq!(codes(result)[0], "too-deep");
}
