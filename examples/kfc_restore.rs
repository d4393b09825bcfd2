//! Undoes every patch to Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::kfc::{Doubt, Restored, restore_with_warnings};
use gamearc::kfc_game::saves_at_risk;

/// Restores the game's stock (unmodified) files, even after another tool's patch.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's folder, or any one of its archive's files
    game: PathBuf,
}

fn main() -> ExitCode {
    cli::run(|Arguments { game }, out| {
        let at_risk = saves_at_risk(&game);
        let (restored, warnings) = restore_with_warnings(game, &cli::progress())?;
        cli::warn(&warnings);
        cli::warn(at_risk.as_slice());
        match restored {
            Restored::Stock => writeln!(out, "the stock files were restored")?,
            Restored::InDoubt(Doubt::NoBackup) => cli::warn(&[Doubt::NoBackup]),
            Restored::InDoubt(doubt) => {
                writeln!(out, "the backup was restored")?;
                cli::warn(&[doubt]);
            }
            _ => writeln!(
                out,
                "there is no backup and no sign of a patch; nothing was changed"
            )?,
        }
        Ok(())
    })
}
