//! A mod that touches everything, beside the smallest patch.

use std::cell::Cell;
use std::path::Path;
use std::time::Duration;

use gamearc::Job;
use gamearc::kfc::{ResourceId, restore};
use gamearc::kfc_game::{Game, Mod};
use gamearc_samples::kfc::recipe_registry;

use crate::files::{copy_game, scratch};
use crate::ratios::{Ratios, Target, timed};

const ITEMS: usize = 4262;
const RECIPES: usize = 3000;

struct Bench<'a> {
    game: &'a Path,
    /// Each patch sets another value, or it would change nothing.
    value: Cell<u32>,
}

impl Bench<'_> {
    fn next_value(&self) -> u32 {
        self.value.replace(self.value.get() + 1)
    }

    /// Gives the stock game `count` recipes.
    fn reset(&self, count: usize) {
        restore(self.game, &Job::new()).unwrap();
        let game = Game::open(self.game).unwrap();
        let ty = game.registry().find("RecipeRegistryResource").unwrap();
        let id = game.ids("RecipeRegistryResource").unwrap().next().unwrap();
        let bytes = ty.serialize(&recipe_registry(count)).unwrap();
        let recipes = ty.view(&bytes).unwrap().to_value().unwrap();
        let mut edit = game.edit();
        edit.put(id, &recipes).unwrap();
        edit.commit(&Job::new()).unwrap();
    }

    fn patch_one(&self, id: &ResourceId) -> Duration {
        timed(|| {
            let mut edit = Game::open(self.game).unwrap().edit();
            edit.set(id, "revision", &self.next_value()).unwrap();
            assert_eq!(edit.commit(&Job::new()).unwrap().resources_written, 1);
        })
    }

    fn change_recipes(&self) -> Mod {
        let value = self.next_value();
        let text = format!(
            r#"{{"$type": "RecipeRegistryResource", "recipes": {{"$edit": [
                {{"$where": {{}}, "craftingDuration": {{"value": {value}}}}}]}}}}"#
        );
        let mut mods = Mod::new();
        mods.add_text("recipes.json", text);
        mods
    }

    fn change_everything(&self) -> Duration {
        let mut mods = self.change_recipes();
        let value = self.next_value();
        let text = format!(r#"{{"$type": "ItemInfo", "$where": {{}}, "salvageValue": {value}}}"#);
        mods.add_text("items.json", text);
        timed(|| {
            let mut edit = Game::open(self.game).unwrap().edit();
            edit.apply(&mods, &Job::new()).unwrap();
            assert_eq!(
                edit.commit(&Job::new()).unwrap().resources_written,
                ITEMS + 1
            );
        })
    }

    /// The mod's own work, without the commit, whose cost is mostly the index.
    fn apply_to_recipes(&self) -> Duration {
        let mods = self.change_recipes();
        let mut edit = Game::open(self.game).unwrap().edit();
        timed(|| edit.apply(&mods, &Job::new()).unwrap())
    }
}

pub fn large_mods(ratios: &mut Ratios, stock: &Path) {
    let folder = scratch();
    let [game, tenfold] = ["game", "tenfold"].map(|name| folder.path().join(name));
    let [bench, tenfold] = [(&game, RECIPES), (&tenfold, 10 * RECIPES)].map(|(game, recipes)| {
        copy_game(stock, game);
        let bench = Bench {
            game,
            value: Cell::new(1 << 30),
        };
        bench.reset(recipes);
        bench
    });

    // The patched resource moves to a tiny chunk, so each run takes one that is still in its place.
    let mut untouched: Vec<_> = Game::open(stock)
        .unwrap()
        .ids("VfxResource")
        .unwrap()
        .collect();
    let mut patch_one = || bench.patch_one(&untouched.pop().unwrap());
    ratios.compare(
        "change every item and recipe, items in every chunk",
        Target::TheTime(5.0),
        &mut patch_one,
        || {
            let elapsed = bench.change_everything();
            bench.reset(RECIPES);
            elapsed
        },
    );
    // A patch stores what it changes side by side.
    bench.change_everything();
    ratios.compare(
        "change every item and recipe, items side by side",
        Target::TheTime(5.0),
        &mut patch_one,
        || bench.change_everything(),
    );
    // Only then have both games the same record of mods to read.
    bench.reset(RECIPES);
    ratios.compare(
        "change ten times the recipes",
        Target::AnyTime,
        || bench.apply_to_recipes(),
        || tenfold.apply_to_recipes(),
    );
}
