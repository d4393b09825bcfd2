//! Reads Enshrouded's items into a struct of your own.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::{Game, Guid};

/// Only these fields are read, and the strings are borrowed.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item<'a> {
    debug_name: &'a str,
    name: Guid,
    rarity: String,
    max_stack_size: u16,
}

/// Prints a table of the items, with tabs between the columns.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    #[arg(default_value = "En_Us")]
    language: String,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game, language }, out| {
        let game = Game::open(game)?;
        let has_text = game.languages().is_ok(); // a server has none
        writeln!(out, "guid\tdebug name\tname\trarity\tstack")?;
        for item in game.resources::<Item>("keen::ItemInfo")? {
            let (id, item) = item?;
            let name = if has_text {
                game.translate(item.name, &language)?.unwrap_or("")
            } else {
                ""
            };
            writeln!(
                out,
                "{}\t{:?}\t{name:?}\t{}\t{}",
                id.guid(),
                item.debug_name,
                cli::printable(&item.rarity),
                item.max_stack_size
            )?;
        }
        Ok(())
    })
}
