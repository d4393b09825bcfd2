//! What must hold for any values of any types.

use std::path::Path;

use gamearc_kfc::{Archive, Builder, Version};
use gamearc_kfc_game::{Diff, Game, Guid, Job, Mod, Registry, ResourceId, Value};
use gamearc_kfc_resource::registry::Kind;
use gamearc_kfc_resource::view::Data;
use gamearc_kfc_resource::{Document, JsonStyle, Type, View};
use gamearc_samples::Rng;
use gamearc_samples::kfc::{Layout, TORCH, random_registry, random_resource};
use gamearc_samples::testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::json;

use crate::{documents, edit, game, item};

fn id_of(ty: Type<'_>) -> ResourceId {
    ResourceId::new(Guid::from_bytes([1; 16]), ty.hash(), 0)
}

/// A game with one resource of each type, which are `values` in the order of the types.
fn game_of(folder: &Path, registry: &Registry, values: &[Vec<u8>]) -> Game {
    let index = folder.join("a.kfc");
    let mut builder = Builder::create(&index, Version::Kfc2, "", &Job::new()).unwrap();
    for (ty, bytes) in registry.types().zip(values) {
        builder.declare_type(ty.hash(), ty.def().internal_hash);
        builder.add_resource(id_of(ty), bytes).unwrap();
    }
    builder.finish().unwrap();
    Game::new(Archive::open(index).unwrap(), registry.clone())
}

/// Changes a few parts of the value at `path`, so that arrays keep most of their elements and their
/// keys.
fn disturb(value: &mut Value, path: &str, rng: &mut Rng) {
    let view = value.get(path).unwrap();
    let ty = view.ty();
    match view.data().unwrap() {
        Data::Struct(fields) => {
            let names: Vec<_> = fields.map(|(name, _)| format!("{path}.{name}")).collect();
            for name in names {
                disturb(value, name.trim_start_matches('.'), rng);
            }
        }
        Data::Array(elements)
            if ty.kind() == Kind::BlobArray
                && elements.len() > 0
                && elements.ty().def().size > 0 =>
        {
            let element_type = elements.ty();
            let mut elements: Vec<_> = elements
                .map(|element| element.to_value().unwrap())
                .collect();
            let [first, second] = [(); 2].map(|()| rng.below(elements.len()));
            match rng.below(4) {
                0 => elements.swap(first, second),
                1 => drop(elements.remove(first)),
                2 => disturb(&mut elements[first], "", rng),
                _ => {
                    let bytes = random_resource(element_type, rng);
                    elements.insert(
                        first,
                        element_type.view(&bytes).unwrap().to_value().unwrap(),
                    );
                }
            }
            let views: Vec<_> = elements.iter().map(Value::view).collect();
            value.assign_elements(path, &views).unwrap();
        }
        _ if rng.below(3) == 0 => {
            let bytes = random_resource(ty, rng);
            let new = ty.view(&bytes).unwrap().to_value().unwrap();
            value.assign(path, new.view()).unwrap();
        }
        _ => {}
    }
}

fn json_of(view: View<'_>) -> String {
    view.to_json(JsonStyle::Compact).unwrap()
}

/// A step on the tag `id` alone.
fn step_on(id: u32, kind: u8) -> serde_json::Value {
    let tag = json!({"id": id});
    match kind {
        0 => json!({"$where": tag, "weight": {"$multiply": 3}}),
        1 => json!({"$where": tag, "id": id + 100}),
        2 => json!({"$where": tag, "$remove": true}),
        _ => json!({"$from": tag, "id": id + 200, "$after": tag}),
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_diff_applied_as_a_mod_gives_the_second_value(seed: u64, is_similar: bool) {
        let mut rng = Rng::new(seed);
        let registry = random_registry(&mut rng);
        let first: Vec<_> = registry.types().map(|ty| random_resource(ty, &mut rng)).collect();
        let mut second = Vec::new();
        for (ty, bytes) in registry.types().zip(&first) {
            let mut value = ty.view(bytes).unwrap().to_value().unwrap();
            disturb(&mut value, "", &mut rng);
            let unrelated = random_resource(ty, &mut rng);
            second.push(if is_similar { value.to_bytes().unwrap() } else { unrelated });
        }
        let folder = tempfile::tempdir().unwrap();
        let old = game_of(&folder.path().join("old"), &registry, &first);
        let new = game_of(&folder.path().join("new"), &registry, &second);
        let written = folder.path().join("mod");
        let exported = Diff::between(&old, &new, &Job::new()).write_mod(&written, &Job::new());
        prop_assert!(exported.unwrap().faults.is_empty());

        let mut edit = old.edit();
        let applied = edit.apply(&Mod::open([written]).unwrap(), &Job::new());
        prop_assert!(applied.is_ok(), "{}", applied.unwrap_err());
        for (ty, expected) in registry.types().zip(&second) {
            let found = edit.value(&id_of(ty)).unwrap();
            prop_assert_eq!(json_of(found.view()), json_of(ty.view(expected).unwrap()));
            prop_assert_eq!(&found.to_bytes().unwrap(), expected);
        }
    }

    /// A whole document is encoded by the codec alone, unless it is part of an array of documents.
    #[test]
    fn a_whole_document_gives_the_same_bytes_on_both_paths(seed: u64) {
        let mut rng = Rng::new(seed);
        let registry = random_registry(&mut rng);
        let old: Vec<_> = registry.types().map(|ty| random_resource(ty, &mut rng)).collect();
        let folder = tempfile::tempdir().unwrap();
        let mut edits = ["a", "b"].map(|name| game_of(&folder.path().join(name), &registry, &old).edit());
        for ty in registry.types() {
            let new = random_resource(ty, &mut rng);
            let mut text = Vec::new();
            ty.view(&new).unwrap().write_document(id_of(ty), JsonStyle::Compact, &mut text).unwrap();
            let text = String::from_utf8(text).unwrap();
            for (edit, text) in edits.iter_mut().zip([format!("[{text}]"), text]) {
                edit.apply(&documents(&[&text]), &Job::new()).unwrap();
                prop_assert_eq!(&edit.value(&id_of(ty)).unwrap().to_bytes().unwrap(), &new);
            }
        }
    }

    #[test]
    fn plain_fields_beside_a_pattern_merge_as_they_do_into_a_value(seed: u64) {
        let mut rng = Rng::new(seed);
        let registry = random_registry(&mut rng);
        let values: Vec<_> = registry.types().map(|ty| random_resource(ty, &mut rng)).collect();
        let folder = tempfile::tempdir().unwrap();
        let mut edit = game_of(folder.path(), &registry, &values).edit();
        for ty in registry.types().filter(|ty| ty.kind() == Kind::Struct) {
            let bytes = random_resource(ty, &mut rng);
            let mut text = Vec::new();
            let view = ty.view(&bytes).unwrap();
            view.write_document(id_of(ty), JsonStyle::Compact, &mut text).unwrap();
            let mut document = serde_json::from_slice(&text).unwrap();
            drop_some_fields(&mut document, &mut rng);
            let text = document.to_string();

            let mut expected = edit.value(&id_of(ty)).unwrap();
            let merged = expected.merge(&Document::parse(text.as_bytes()).unwrap());
            let header = format!(r#""$guid":"{}","$part":0"#, id_of(ty).guid());
            let selecting = text.replace(&header, r#""$where":{}"#);
            prop_assert_ne!(&selecting, &text);
            let applied = edit.apply(&documents(&[&selecting]), &Job::new());
            prop_assert_eq!(applied.is_ok(), merged.is_ok(), "{}", text);
            let found = edit.value(&id_of(ty)).unwrap();
            prop_assert_eq!(json_of(found.view()), json_of(expected.view()), "{}", text);
        }
    }

    #[test]
    fn edits_to_different_elements_commute(steps in vec((any::<bool>(), 0..4_u8), 1..24)) {
        let folder = game(Layout::Release);
        let tags: Vec<_> = (0..24).map(|id| json!({"id": id, "weight": id})).collect();
        let mut mods = [Vec::new(), Vec::new()];
        for (id, (is_second, kind)) in (0..).zip(steps) {
            mods[usize::from(is_second)].push(step_on(id, kind));
        }
        let results = [[0, 1], [1, 0]].map(|order| {
            let mut edit = edit(folder.path());
            edit.set(&item(TORCH), "tags", &tags).unwrap();
            for number in order {
                edit.merge(&item(TORCH), &json!({"tags": {"$edit": mods[number]}})).unwrap();
            }
            json_of(edit.value(&item(TORCH)).unwrap().view())
        });
        prop_assert_eq!(&results[0], &results[1]);
    }
}

fn drop_some_fields(json: &mut serde_json::Value, rng: &mut Rng) {
    if let Some(object) = json.as_object_mut() {
        object.retain(|key, _| key.starts_with('$') || rng.below(4) > 0);
        for value in object.values_mut() {
            drop_some_fields(value, rng);
        }
    }
}
