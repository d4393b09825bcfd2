//! Writes Enshrouded's resources as JSON.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gamearc::core::text::wording::counted;
use gamearc::kfc::Archive;
use gamearc::kfc_game::Game;
use gamearc::kfc_resource::Registry;

/// Writes each resource to `DIR/<TypeName>/<id>.json`. If a resource fails, it is reported and the
/// export continues.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
    /// The folder to write into, or - for JSON Lines on standard output
    dir: PathBuf,
    /// Only the resources of this type
    #[arg(long = "type", value_name = "NAME")]
    type_name: Option<String>,
    /// Read the types from this JSON file or executable instead of the game's own
    #[arg(long, value_name = "FILE")]
    types: Option<PathBuf>,
}

fn main() -> ExitCode {
    cli::run(|arguments: Arguments, out| {
        let game = match arguments.types {
            Some(types) => Game::new(Archive::open(arguments.game)?, Registry::open(types)?),
            None => Game::open(arguments.game)?,
        };
        let dir = arguments.dir;
        let type_name = arguments.type_name.as_deref();
        if dir == Path::new("-") {
            let exported = game.unpack_lines(out, type_name, &cli::progress())?;
            return cli::fail_on(&exported.faults);
        }
        let exported = game.unpack(&dir, type_name, &cli::progress())?;
        writeln!(
            out,
            "{} written to {}",
            counted(exported.written, "document"),
            dir.display()
        )?;
        cli::fail_on(&exported.faults)
    })
}
