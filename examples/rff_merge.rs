//! Merges mods' partial archives into Blood's own.

use std::path::PathBuf;

use gamearc::rff::Archive;

/// Lays each mod over the base by name and id, and writes the result.
#[derive(clap::Parser)]
struct Arguments {
    /// The game's archive, such as SOUNDS.RFF
    base: PathBuf,
    /// Partial archives; a later one wins
    #[arg(required = true)]
    mods: Vec<PathBuf>,
    /// The archive to write
    #[arg(short, long)]
    output: PathBuf,
}

fn main() -> std::process::ExitCode {
    cli::run(|Arguments { base, mods, output }, _| {
        let mut merged = Archive::open(base)?.edit();
        for path in mods {
            merged.overlay(&Archive::open(path)?)?;
        }
        cli::warn(&merged.save(output)?);
        Ok(())
    })
}
