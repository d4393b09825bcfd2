//! Helpers for the tests on the stand-in games, which have the real layouts.

use gamearc_kfc_game::{Edit, Guid, Job, ResourceId, Rule, Warning};
use serde_json::{Value, json};

use crate::corpus::at;
use crate::documents;

/// An edit of `standin/<side>`. It must not be committed.
pub fn standin(side: &str) -> Edit {
    crate::edit(&at(&format!("standin/{side}")))
}

/// Applies each document as a mod of its own.
pub fn try_apply(edit: &mut Edit, all: &[Value]) -> Result<Vec<Warning>, gamearc_kfc_game::Error> {
    let texts: Vec<_> = all.iter().map(Value::to_string).collect();
    let texts: Vec<_> = texts.iter().map(String::as_str).collect();
    edit.apply(&documents(&texts), &Job::new())
}

/// The client after these mods, and their warnings.
pub fn applied(all: &[Value]) -> (Edit, Vec<Warning>) {
    let mut edit = standin("client");
    let warnings = try_apply(&mut edit, all).unwrap_or_else(|error| panic!("{error}"));
    (edit, warnings)
}

/// The client after these mods, which must give no warning.
pub fn quietly(all: &[Value]) -> Edit {
    let (edit, warnings) = applied(all);
    assert_eq!(warnings, []);
    edit
}

/// The stored resource of a type whose `debugName` or `name` is `name`.
pub fn id_named(edit: &Edit, type_name: &str, name: &str) -> ResourceId {
    let mut all = edit
        .game()
        .resources::<Value>(type_name)
        .unwrap()
        .map(Result::unwrap);
    let found = all.find(|(_, value)| value["debugName"] == name || value["name"] == name);
    found.unwrap().0
}

pub fn value_at(edit: &Edit, id: &ResourceId, path: &str) -> Value {
    serde_json::to_value(edit.value(id).unwrap().get(path).unwrap()).unwrap()
}

pub fn of_item(edit: &Edit, name: &str, path: &str) -> Value {
    value_at(edit, &id_named(edit, "ItemInfo", name), path)
}

pub fn id_of(guid: Guid) -> Value {
    json!({"value": guid.hash32()})
}

/// A document that changes the item `name`.
pub fn item_document(name: &str, mut fields: Value) -> Value {
    fields["$type"] = json!("ItemInfo");
    fields["$where"] = json!({"debugName": name});
    fields
}

/// A document with one step on an array of the only resource of a type.
pub fn step(type_name: &str, array: &str, step: &Value) -> Value {
    json!({"$type": type_name, array: {"$edit": [step]}})
}

pub fn recipe_step(changes: &Value) -> Value {
    step("RecipeRegistryResource", "recipes", changes)
}

pub fn broken_rules(warnings: &[Warning]) -> Vec<Rule> {
    let rule = |warning: &Warning| match warning {
        Warning::BrokenRule(broken) => Some(broken.rule),
        _ => None,
    };
    let mut rules: Vec<_> = warnings.iter().filter_map(rule).collect();
    rules.dedup();
    rules
}
