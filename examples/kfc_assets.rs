//! Exports Enshrouded's textures, sounds and text.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc_game::Game;

/// Writes `textures/*.png`, `sounds/*.wav` and `text/<language>.json`. An asset that fails is
/// reported, and the rest goes on.
#[derive(clap::Parser)]
struct Arguments {
    /// The client's folder, or any one of its archive's files
    game: PathBuf,
    /// The folder to write into
    dir: PathBuf,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game, dir }, out| {
        let exported = Game::open(game)?.export_assets(&dir, &cli::progress())?;
        writeln!(
            out,
            "{} files written to {}",
            exported.written,
            dir.display()
        )?;
        cli::fail_on(&exported.faults)
    })
}
