//! Replaces an item's icon in Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::Image;
use gamearc::kfc_game::{Game, Guid};

/// Replaces an item's icon with a PNG. `kfc_restore` undoes it.
#[derive(clap::Parser)]
struct Arguments {
    /// The client's folder, or any one of its archive's files
    game: PathBuf,
    /// The item's GUID, as `kfc_items` prints it
    item: Guid,
    /// A picture of any size and colour type
    png: PathBuf,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game, item, png }, out| {
        let image = Image::open(png)?;
        let mut edit = Game::open(game)?.edit();
        edit.replace_icon(item, &image)?;
        let committed = edit.commit(&cli::progress())?;
        cli::warn(committed.doubt.as_slice());
        cli::warn(&committed.warnings());
        writeln!(out, "{committed}")?;
        Ok(())
    })
}
