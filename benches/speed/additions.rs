//! Mods that add items and recipes, mods that join them, and installing mods again.

use std::fs;
use std::path::Path;
use std::time::Duration;

use gamearc::kfc::restore;
use gamearc::kfc_game::{Game, Mod};
use gamearc::{Image, Job};
use gamearc_samples::Rng;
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

pub fn installing_again(ratios: &mut Ratios, stock: &Path) {
    let folder = scratch();
    let job = Job::new();
    let rebuild = |game: Game, mods: &Mod| {
        let mut edit = game.edit_from_stock().unwrap();
        edit.apply(mods, &job).unwrap();
        edit.commit(&job).unwrap()
    };
    let [plain, textured] = [false, true].map(|has_texture| {
        let [game, mods] =
            ["game", "mods"].map(|name| folder.path().join(format!("{name}-{has_texture}")));
        copy_game(stock, &game);
        write_adding_mods(&mods, 1, 1);
        let opened = Game::open(&game).unwrap();
        if has_texture {
            let texture = opened.ids("RenderTextureResource").unwrap().next().unwrap();
            let mut rng = Rng::new(1);
            let picture = Image::from_fn(2048, 2048, |x, y| {
                [(x / 8) as u8, (y / 8) as u8, rng.below(64) as u8, 255]
            });
            let textures = mods.join("mod00/textures");
            fs::create_dir(&textures).unwrap();
            picture
                .save(textures.join(format!("{}.png", texture.guid())))
                .unwrap();
        }
        rebuild(opened, &Mod::open([mods]).unwrap());
        game
    });
    let again = |folder: &Path| {
        timed(|| {
            let game = Game::open(folder).unwrap();
            let mods = Mod::installed_in(&game).unwrap();
            assert!(rebuild(game, &mods).is_empty());
        })
    };
    ratios.compare(
        "`--again` with an unchanged texture of 2048 pixels a side",
        Target::TheTime(2.0),
        || again(&plain),
        || again(&textured),
    );
}
