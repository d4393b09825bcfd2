//! Replaces an item's icon in Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::Image;
use gamearc::core::{ImageLimit, fs};
use gamearc::kfc_game::{Game, Guid};

/// Replaces an item's icon with a PNG. `kfc_restore` undoes it.
#[derive(clap::Parser)]
struct Arguments {
    /// The client's folder, or any one of its archive's files
    game: PathBuf,
    /// The item's GUID, as `kfc_items` prints it
    item: Guid,
    /// A picture of any colour type, up to 8192 pixels a side
    png: PathBuf,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game, item, png }, out| {
        let image = Image::from_png_with_limit(&fs::read(png)?, ImageLimit::new(8192))?;
        let mut edit = Game::open(game)?.edit();
        edit.replace_icon(item, &image)?;
        let committed = edit.commit(&cli::progress())?;
        cli::warn(committed.doubt.as_slice());
        cli::warn(&committed.warnings());
        writeln!(out, "{committed}")?;
        Ok(())
    })
}
