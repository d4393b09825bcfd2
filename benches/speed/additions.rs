//! Mods that add items and recipes, and mods that join them.

use std::path::Path;
use std::time::Duration;

use gamearc::Job;
use gamearc::kfc::restore;
use gamearc::kfc_game::{Game, Mod};
use gamearc_samples::kfc::write_adding_mods;

use crate::files::{copy_game, scratch};
use crate::ratios::{Ratios, Target, timed};

/// The time from opening the stock game to the end of the commit.
fn patch(game: &Path, mods: &Path) -> Duration {
    let job = Job::new();
    let elapsed = timed(|| {
        let mut edit = Game::open(game).unwrap().edit();
        assert_eq!(edit.apply(&Mod::open([mods]).unwrap(), &job).unwrap(), []);
        edit.commit(&job).unwrap()
    });
    restore(game, &job).unwrap();
    elapsed
}

pub fn adding(ratios: &mut Ratios, stock: &Path) {
    let folder = scratch();
    let game = folder.path().join("game");
    copy_game(stock, &game);
    let [one, many, tenfold] = [(1, 1), (50, 10), (50, 100)].map(|(count, items)| {
        let mods = folder.path().join(format!("{count}x{items}"));
        write_adding_mods(&mods, count, items);
        mods
    });
    ratios.compare(
        "50 mods add 500 items and 500 recipes",
        Target::TheTime(20.0),
        || patch(&game, &one),
        || patch(&game, &many),
    );
    ratios.compare(
        "add ten times as many",
        Target::TheTime(15.0),
        || patch(&game, &many),
        || patch(&game, &tenfold),
    );
}

pub fn joining(ratios: &mut Ratios, stock: &Path) {
    const PLAIN: &str = r#"[
        {"$type": "ItemInfo", "$where": {"maxStackSize": 1}},
        {"$type": "RecipeRegistryResource", "recipes": {"$edit": [
            {"$where": {"output": {"$any": {"count": {"$lte": 3}}}},
             "craftingDuration": {"value": 0}}]}}]"#;
    const JOIN: &str = r#"{"$type": "RecipeRegistryResource", "recipes": {"$edit": [
        {"$where": {"output": {"$any": {"itemRef":
            {"$refersTo": {"$type": "ItemInfo", "maxStackSize": 1}}}}},
         "craftingDuration": {"value": 0}}]}}"#;
    let apply = |text: &str| {
        let mut mods = Mod::new();
        mods.add_text("recipes.json", text);
        let mut edit = Game::open(stock).unwrap().edit();
        timed(|| edit.apply(&mods, &Job::new()).unwrap())
    };
    ratios.compare(
        "choose recipes by the item that they make",
        Target::TheTime(3.0),
        || apply(PLAIN),
        || apply(JOIN),
    );
}
