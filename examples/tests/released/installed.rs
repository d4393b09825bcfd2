//! The record of installed mods that c30b4dd wrote.
//!
//! Its game `modded` has `cheap-torch`, `faster-crafting` and `big-torch`. The first sets the counts
//! of the torch recipe's input and output, which the record names by position: `input[0]` and
//! `output[0]`.

use std::path::Path;

use gamearc::Job;
use gamearc::kfc::{Restored, restore};
use gamearc::kfc_game::{Game, Installed, Mod, Warning};
use gamearc_samples::testing::snapshot;

use crate::{copy_of, count_differences};

const DEAR_TORCH: &str = r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
    {"$where": {"debugName": "Recipe_Torch"},
     "input": {"$edit": [{"$index": 0, "itemStack": {"count": 4}}]},
     "output": {"$edit": [{"$index": 0, "count": 7}]}}
]}}"#;

const SWORD_BUNDLE: &str = r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
    {"$where": {"debugName": "Recipe_Sword"}, "output": {"$edit": [{"$index": 0, "count": 2}]}}
]}}"#;

fn installed(game: &Path) -> Vec<(String, Option<String>)> {
    let Installed::Mods(mods) = Game::open(game).unwrap().installed().unwrap() else {
        panic!("the record is not current");
    };
    let mods = mods.into_iter();
    mods.map(|listed| (listed.id, listed.version)).collect()
}

fn install(game: &Path, name: &str, document: &str) -> Vec<Warning> {
    let mut documents = Mod::new();
    documents.add_text(name, document);
    let mut edit = Game::open(game).unwrap().edit();
    let warnings = edit.apply(&documents, &Job::new()).unwrap();
    edit.commit(&Job::new()).unwrap();
    warnings
}

#[test]
fn the_record_lists_its_mods() {
    let copy = copy_of("c30b4dd");
    let expected = [
        ("cheap-torch".to_owned(), None),
        ("faster-crafting".to_owned(), None),
        ("big-torch".to_owned(), Some("1.0".to_owned())),
    ];
    assert_eq!(installed(&copy.path().join("modded")), expected);
}

#[test]
fn elements_recorded_by_position_still_conflict() {
    let copy = copy_of("c30b4dd");
    let game = copy.path().join("modded");
    // This also rewrites the record, which must not lose the old paths.
    assert_eq!(install(&game, "sword-bundle.json", SWORD_BUNDLE), []);

    let warnings = install(&game, "dear-torch.json", DEAR_TORCH);
    let [Warning::Conflict { earlier, count, .. }] = &warnings[..] else {
        panic!("{warnings:?}");
    };
    assert_eq!((earlier.as_path(), *count), (Path::new("cheap-torch"), 2));
    assert_eq!(installed(&game).len(), 5);
}

#[test]
fn the_mods_can_be_taken_out() {
    let copy = copy_of("c30b4dd");
    let game = copy.path().join("modded");
    let stock = copy.path().join("stock");
    let mut edit = Game::open(&game).unwrap().edit_from_stock().unwrap();
    edit.apply(&Mod::new(), &Job::new()).unwrap();
    edit.commit(&Job::new()).unwrap();
    assert_eq!(installed(&game), []);
    assert_eq!(count_differences(&stock, &game), 0);

    assert_eq!(restore(&game, &Job::new()).unwrap(), Restored::Stock);
    assert_eq!(snapshot(&game), snapshot(&stock));
}
