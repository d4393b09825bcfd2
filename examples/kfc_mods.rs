//! Lists the mods that are installed in Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::{Game, Installed};

/// Prints the id and version of each installed mod, in the order in which they were applied.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game }, out| {
        match Game::open(game)?.installed()? {
            Installed::Mods(mods) if mods.is_empty() => writeln!(out, "no mods are installed")?,
            Installed::Mods(mods) => {
                for listed in mods {
                    let version = listed.version.unwrap_or_default();
                    let doubt = if listed.is_confirmed {
                        ""
                    } else {
                        "\tunless another tool has undone it"
                    };
                    writeln!(out, "{}\t{version}{doubt}", listed.id)?;
                }
            }
            Installed::Replaced(mods) => {
                let ids: Vec<_> = mods.into_iter().map(|listed| listed.id).collect();
                writeln!(
                    out,
                    "an update or another tool has replaced the archive since these were \
                     applied: {}",
                    ids.join(", ")
                )?;
            }
            _ => writeln!(out, "the game has been patched, but no mods are recorded")?,
        }
        Ok(())
    })
}
