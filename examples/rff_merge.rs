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
    cli::run(|Arguments { base, mods, output }, out| {
        let mut merged = Archive::open(base)?.edit();
        for path in mods {
            for done in merged.overlay(&Archive::open(path)?)? {
                let action = done.replaced.map_or("is added".to_owned(), |old| {
                    format!("replaces {}", old.name())
                });
                writeln!(out, "{} {action}", done.entry.name())?;
            }
        }
        cli::warn(&merged.save(output)?);
        Ok(())
    })
}
