//! Patterns, relative numbers and array steps.

use gamearc_kfc_game::{Edit, Job};
use gamearc_samples::kfc::{Layout, SWORD, TORCH};
use serde_json::{Value, json};

use crate::{documents, edit, faults, game, item, item_mod};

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
fn a_mistake_gets_its_file_line_path_and_remedy() {
    let folder = game(Layout::Release);
    for (fields, message) in [
        (
            r#""maxStackSize": {"$multipy": 2}"#,
            "at `maxStackSize`: `$multipy` does not belong here; did you mean `$multiply`?",
        ),
        (
            r#""maxStackSize": {"$multiply": 9999}"#,
            "at `maxStackSize`: 199980 is out of range; it must be from 0 to 65535",
        ),
        (r#""$were": {}"#, "did you mean `$where`?"),
        (
            r#""$optional": true"#,
            "expected `$where` beside `$optional`",
        ),
        (r#""tags": {"$apend": []}"#, "did you mean `$append`?"),
        (
            r#""tags": {"$edit": [{"$index": 0, "$remov": true}]}"#,
            "at `tags.$edit[0]`: `$remov` does not belong here; did you mean `$remove`?",
        ),
        (
            r#""tags": {"$edit": [{"$index": 0, "$remove": true, "id": 1}]}"#,
            "`id` does not belong here",
        ),
        (
            r#""tags": {"$edit": [{"$index": 0, "$after": {}}]}"#,
            "`$after` does not belong here",
        ),
        (
            r#""tags": {"$edit": [{"id": 1}]}"#,
            "expected a step: an object with `$where`",
        ),
        (
            r#""tags": {"$edit": [{"$index": 2, "id": 1}]}"#,
            "within the array, which has 2 elements, found 2",
        ),
        (
            r#""tags": {"$edit": [{"$where": {"id": 7}, "id": 1}]}"#,
            r#"nothing matches {"id": 7}; the nearest is `id` = 6"#,
        ),
        (
            r#""tags": {"$edit": [{"$where": {"ids": 7}, "$optional": true}]}"#,
            "has no field `ids`; did you mean `id`?",
        ),
        (
            r#""tags": {"$edit": [{"$where": {"id": {"$globb": 7}}}]}"#,
            "did you mean `$glob`?",
        ),
        (
            r#""tags": {"$edit": [{"$from": {}, "id": 1}]}"#,
            "2 values match {} (such as [0], [1]), where just one may",
        ),
        (r#""tags": [{"id": 1}]"#, "lacks `weight`"),
        (
            r#""tags": {"$append": [{"id": 1, "weight": 1, "$remove": true}]}"#,
            "`$remove` does not belong here",
        ),
        (r#""levelRange": {"$append": [1]}"#, "exactly 2 elements"),
        (
            r#""glow": {"$multiply": 2}"#,
            r#"as in {"x": {"$multiply": ...}}"#,
        ),
        (r#""name": {"$txt": "a"}"#, "did you mean `$text`?"),
        (
            r#""mainEffect": {"$value": {"radios": 1}}"#,
            "did you mean `radius`?",
        ),
    ] {
        let mut edit = edit(folder.path());
        let found = faults(edit.apply(
            &item_mod(&[(SWORD, r#""rarity": "Epic""#), (TORCH, fields)]),
            &Job::new(),
        ));
        assert!(
            found.len() == 1
                && found[0].starts_with("1.json, line 2")
                && found[0].contains(message),
            "{fields}: {found:?}"
        );
        assert!(edit.changes(&Job::new()).is_empty());
    }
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
    let found = faults(edit(folder.path()).apply(&mods, &Job::new()));
    assert_eq!(found.len(), 6, "{found:#?}");
    assert!(found[0].ends_with(r#"the nearest is `debugName` = "Torch""#));
    assert!(found[1].ends_with("(2 failed in this way)"));
    assert!(found[5].contains("the game has 2 resources of this type"));
}

#[test]
fn nesting_without_end_is_refused() {
    let folder = game(Layout::Release);
    let pattern = format!("{}{{}}{}", r#"{"$not":"#.repeat(5000), "}".repeat(5000));
    let document = format!(r#"{{"$type": "ItemInfo", "$where": {pattern}}}"#);
    let found = faults(edit(folder.path()).apply(&documents(&[&document]), &Job::new()));
    assert!(found[0].contains("nest more than 128 deep"), "{found:?}");
}
