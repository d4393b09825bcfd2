//! Finds the recipes that make and use each of Enshrouded's items.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::Game;

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Named<'a> {
    debug_name: &'a str,
}

#[derive(serde::Deserialize)]
struct RecipeRegistry<'a> {
    #[serde(borrow)]
    recipes: Vec<Named<'a>>,
}

/// Prints each item, and below it the recipes that make it and those that use it.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
}

/// Returns whether a path such as `recipes[12].output[0].itemRef` makes or uses its item, and the
/// position of the recipe.
fn role(path: &str) -> Option<(&'static str, usize)> {
    let (position, field) = path.strip_prefix("recipes[")?.split_once("].")?;
    let role = match field.split_once('[')?.0 {
        "output" => "made by",
        "input" => "used by",
        _ => return None,
    };
    Some((role, position.parse().ok()?))
}

fn main() -> ExitCode {
    cli::run(|Arguments { game }, out| {
        let game = Game::open(game)?;
        let registries = game.resources::<RecipeRegistry>("keen::RecipeRegistryResource")?;
        let registries = registries.collect::<Result<Vec<_>, _>>()?;
        let references = game.references(&cli::progress())?;
        for item in game.resources::<Named>("keen::ItemInfo")? {
            let (id, item) = item?;
            writeln!(out, "{}\t{}", cli::printable(item.debug_name), id.guid())?;
            for (registry_id, registry) in &registries {
                let all = references.to(id.guid());
                let in_registry = all.filter(|found| found.source == *registry_id);
                // A recipe can name one item several times.
                let roles: BTreeSet<_> = in_registry.filter_map(|found| role(found.path)).collect();
                for (role, position) in roles {
                    let recipe = registry.recipes[position].debug_name;
                    writeln!(out, "  {role} {}", cli::printable(recipe))?;
                }
            }
        }
        Ok(())
    })
}
