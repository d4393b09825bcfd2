//! Compares two installs of Enshrouded.

use std::path::PathBuf;
use std::process::ExitCode;

use gamearc::core::text::wording::counted;
use gamearc::kfc_game::{Diff, Game};

/// Prints what changed between two games, field by field, or writes it as a mod.
#[derive(clap::Parser)]
struct Arguments {
    /// The old game's folder, or any one of its archive's files. Pass a `.kfc.bak` for the stock
    /// game
    old: PathBuf,
    /// The new game's folder, or any one of its archive's files
    new: PathBuf,
    /// Write the smallest mod that turns the old game into the new
    #[arg(long = "mod", value_name = "DIR")]
    mod_dir: Option<PathBuf>,
}

fn main() -> ExitCode {
    cli::run(|Arguments { old, new, mod_dir }, out| {
        let old = Game::open(old)?;
        let new = Game::open(new)?;
        let diff = Diff::between(&old, &new, &cli::progress());
        if let Some(dir) = mod_dir {
            let exported = diff.write_mod(&dir, &cli::progress())?;
            writeln!(
                out,
                "{} written to {}",
                counted(exported.written, "file"),
                dir.display()
            )?;
            return cli::fail_on(&exported.faults);
        }
        for change in diff.changes() {
            writeln!(out, "{change}")?;
        }
        for hash in diff.added_contents() {
            writeln!(out, "added content {hash}")?;
        }
        for hash in diff.removed_contents() {
            writeln!(out, "removed content {hash}")?;
        }
        Ok(())
    })
}
