//! Writes Enshrouded's resources as JSON.

use std::path::{Path, PathBuf};

use gamearc::kfc::Archive;
use gamearc::kfc_game::Game;
use gamearc::kfc_resource::Registry;

/// Writes each resource to `DIR/<TypeName>/<id>.json`. One that fails is reported, and the rest goes on.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// The folder to write into, or - for JSON Lines on standard output
    dir: PathBuf,
    /// Only the resources of this type
    #[arg(long = "type", value_name = "NAME")]
    type_name: Option<String>,
    /// Take the types from this JSON file or executable, and not from the game's own
    #[arg(long, value_name = "FILE")]
    types: Option<PathBuf>,
}

fn main() -> std::process::ExitCode {
    cli::run(
        |Arguments {
             game,
             dir,
             type_name,
             types,
         },
         out| {
            let game = match types {
                Some(types) => Game::new(Archive::open(game)?, Registry::open(types)?),
                None => Game::open(game)?,
            };
            if dir == Path::new("-") {
                return cli::fail_on(
                    &game
                        .unpack_lines(out, type_name.as_deref(), &cli::progress())?
                        .faults,
                );
            }
            let exported = game.unpack(&dir, type_name.as_deref(), &cli::progress())?;
            writeln!(
                out,
                "{} documents written to {}",
                exported.written,
                dir.display()
            )?;
            cli::fail_on(&exported.faults)
        },
    )
}
