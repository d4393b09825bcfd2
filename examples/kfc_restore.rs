//! Undoes every patch to Enshrouded.

use std::path::PathBuf;

use gamearc::kfc::{Restored, restore};

/// Makes every file identical to stock again, also after another tool's patch.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { game }, out| {
        let message = match restore(game, &cli::progress())? {
            Restored::NoBackup => {
                "there is no backup, as in a game that was never patched; nothing was changed"
            }
            _ => "the stock files are restored",
        };
        Ok(writeln!(out, "{message}")?)
    })
}
